#include "identify/shape/outputs.hpp"

#include <algorithm>
#include <functional>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/search/input_clues.hpp"
#include "identify/shape/shared_disturbance.hpp"
#include "linalg/dense.hpp"
#include "model/image/joined_outputs.hpp"
#include "model/image/realisation.hpp"

namespace imrep {
namespace {

using arma::uword;

// Of each input, from its earliest to its latest output; what is not finite does not count.
double widest_spread(const arma::mat& delays) {
  double widest = 0;
  for (uword j = 0; j < delays.n_cols; ++j) {
    const arma::vec column = delays.col(j);
    const arma::vec known = column(arma::find_finite(column));
    widest = std::max(widest, known.is_empty() ? 0 : arma::range(known));
  }
  return widest;
}

bool knows_of_pairs(const IdentifySettings& settings) {
  const PairKnowledge& pairs = settings.pairs;
  return settings.form != Form::free || arma::accu(pairs.path == 0) > 0 ||
         widest_spread(pairs.least_delay) > 0 || widest_spread(pairs.most_delay) > 0;
}

class OutputSearch {
 public:
  OutputSearch(const Dataset& data, const IdentifySettings& settings,
               const std::vector<InputCurve>& curves)
      : data_(data), settings_(settings), curves_(curves) {}

  Finding together(Depth depth, const Finding* earlier) const {
    return search_for_plant(data_, reporting(0, 1), depth, curves_, earlier);
  }

  // All take the hold of the first. It ends early once the outputs so far are `hopeless`.
  Finding apart(Depth depth, const Finding* earlier,
                const std::function<bool(const Finding&)>& hopeless = {}) const {
    const uword p = data_.output_names.size();
    Finding finding;
    finding.units = units_of(data_, settings_.offset);
    finding.units.curves = curves_;
    for (uword i = 0; i < p && !(hopeless && hopeless(finding)); ++i) {
      IdentifySettings settings = reporting(1.0 * i / p, (i + 1.0) / p);
      PairKnowledge& pairs = settings.pairs;
      for (arma::mat* known : {&pairs.sign, &pairs.path, &pairs.least_delay, &pairs.most_delay}) {
        *known = known->is_empty() ? arma::mat() : arma::mat(known->row(i));
      }
      settings.hold = i > 0 ? finding.parts[0].winner.structure().hold : settings.hold;
      const Finding& own = finding.parts.emplace_back(
          search_for_plant(data_of_part(data_, finding, i), settings, depth, curves_,
                           earlier != nullptr ? &earlier->parts[i] : nullptr));
      finding.costs.insert_rows(finding.costs.n_rows, own.costs);
      finding.deviations.insert_rows(finding.deviations.n_rows, own.deviations);
      finding.penalty += own.penalty;
      finding.unexplained = std::max(finding.unexplained, own.unexplained);
    }
    return finding;
  }

  // Gives the finding of outputs apart its model. Only the last needs states for its dead times.
  Finding joined(Finding finding, Depth depth) const {
    if (depth == Depth::step) {
      return finding;
    }
    std::vector<Model> models;
    std::ranges::transform(finding.parts, std::back_inserter(models), &Finding::model);
    Model& model = finding.model = joined_outputs(
        models, data_, depth == Depth::whole ? settings_.max_order : 0, settings_.lambda);
    model.curves = curves_;
    model.origin = models[0].origin;
    model.origin.candidates.clear();
    for (uword i = 0; i < models.size(); ++i) {
      for (const Warning& warning : models[i].warnings) {
        add_warning(model, warning.code.c_str(), warning.message);
      }
      model.verdict = model.verdict.reliable() ? models[i].verdict : model.verdict;
      if (const FormCost& form = models[i].origin.form; i > 0) {
        model.origin.form.free_order += form.free_order;
        model.origin.form.free_fit += (form.free_fit - model.origin.form.free_fit) / (i + 1);
        model.origin.form.score += form.score;
      }
    }
    return finding;
  }

  Finding combined(const arma::mat& combinations, Depth depth, const Finding* earlier) const {
    Finding finding;
    finding.units = units_of(data_, settings_.offset);
    finding.units.curves = curves_;
    finding.combinations = combinations;
    IdentifySettings settings = reporting(0, 1);
    settings.combined = true;
    const Finding& part = finding.parts.emplace_back(
        search_for_plant(data_of_part(data_, finding, 0), settings, depth, curves_,
                         earlier != nullptr ? earlier->parts.data() : nullptr));
    if (depth == Depth::step) {
      return finding;
    }
    Model& model = finding.model = with_outputs_restored(part.model, combinations);
    if (depth == Depth::whole) {
      std::erase_if(model.warnings,
                    [](const Warning& warning) { return warning.code == "inaccurate_image"; });
      model.image = image_of(model.system, settings_.lambda, &model.warnings);
    }
    finding.costs = part.costs - 2 * arma::mean(arma::log(singular_values(combinations)));
    finding.deviations = arma::sqrt(model.disturbance.covariance.diag());
    finding.unexplained = part.unexplained;
    finding.penalty =
        part.penalty + Criterion::per_parameter * (combinations.n_elem - combinations.n_cols) / 2;
    return finding;
  }

  // With the credit for the correlation of the innovations, which the costs leave out.
  double score_of(const Finding& finding) const {
    const Model& model = finding.parts.empty() ? finding.model : finding.parts[0].model;
    const arma::vec spread = arma::sqrt(model.disturbance.covariance.diag());
    const arma::vec variances =
        symmetric_eigen(model.disturbance.covariance / (spread * spread.t())).values;
    return finding.cost_on(data_) + finding.penalty +
           total_samples(data_) * arma::accu(arma::log(variances + 1e-4));
  }

 private:
  IdentifySettings reporting(double first, double last) const {
    IdentifySettings settings = settings_;
    settings.progress = progress_.part(first, last);
    return settings;
  }

  const Dataset& data_;
  const IdentifySettings& settings_;
  const std::vector<InputCurve>& curves_;
  Progress progress_ = settings_.progress.part(0, 1);  // so that a second search reports no less
};

double onset_spread_of(const Dataset& data) {
  const Dataset segments = dimensionless_segments(data, units_of(data, true));
  const auto longest = std::ranges::max_element(
      segments.records, {}, [](const Record& segment) { return segment.clock.size(); });
  return longest == segments.records.end() ? 0 : widest_spread(response_onsets(*longest));
}

// By how much lags and dead times for each pair score better; 0 if they do not. Nor do they where
// their disturbances take what the inputs drive, or where they need far more states.
double lead_of_paths(const OutputSearch& search, const Finding& together, uword highest_order) {
  const auto hopeless = [&](const Finding& paths) {
    uword order = 0;
    for (const Finding& part : paths.parts) {
      order += part.winner.order();
    }
    return paths.unexplained > 1.5 * together.unexplained ||
           order > std::min(highest_order,
                            2 * together.winner.order() + together.model.system.inputs());
  };
  Finding floors;  // scores compare only under one floor of misfit
  for (uword i = 0; i < together.costs.n_elem; ++i) {
    floors.parts.emplace_back().misfit =
        together.misfit.is_empty() ? arma::mat() : arma::mat(together.misfit.col(i));
  }
  const Finding paths = search.apart(Depth::paths, &floors, hopeless);
  double lead = together.winner.score;
  for (const Finding& part : paths.parts) {
    lead -= part.winner.score;
  }
  return hopeless(paths) ? 0 : std::max(lead, 0.0);
}

}  // namespace

Dataset data_of_part(const Dataset& data, const Finding& finding, uword part) {
  if (!finding.combinations.is_empty()) {
    return with_outputs_combined(data, finding.combinations);
  }
  Dataset single{data.input_names, {data.output_names[part]}, {}};
  for (const Record& record : data.records) {
    single.records.push_back({record.clock, record.inputs, record.outputs.col(part), record.start});
  }
  return single;
}

Finding search_outputs(const Dataset& data, const IdentifySettings& settings, Depth depth,
                       const std::vector<InputCurve>& curves, const Finding* earlier) {
  constexpr double few_values = 5e4;  // a second search is then quick
  constexpr double plain_spread = 4;  // steps; a pole or two stand in for less
  const uword p = data.output_names.size();
  const OutputSearch search(data, settings, curves);
  if (earlier != nullptr && !earlier->combinations.is_empty()) {
    return search.combined(earlier->combinations, depth, earlier);
  }
  if (p > 1 && (knows_of_pairs(settings) || (earlier != nullptr && !earlier->parts.empty()))) {
    require(!knows_of_pairs(settings) || (!settings.order && !settings.max_order),
            Status::invalid_option,
            "what is known of single pairs gives each output its own states; leave out order and "
            "max_order");
    return search.joined(search.apart(depth, earlier), depth);
  }
  Finding together = search.together(depth, earlier);
  if (p == 1 || earlier != nullptr || depth != Depth::whole) {
    return together;
  }
  const bool small = 1.0 * total_samples(data) * p * data.input_names.size() < few_values;
  const bool may_part =
      !settings.order && !settings.delay && (small || onset_spread_of(data) >= plain_spread);
  const double lead =
      may_part
          ? lead_of_paths(search, together, settings.max_order.value_or(limits::identified_order))
          : 0;
  const arma::mat combinations =
      small && settings.pairs.sign.is_empty() && !together.winner.structure().white()
          ? separating_combinations(together.model, data)
          : arma::mat();
  if (!combinations.is_empty()) {
    Finding combined = search.combined(combinations, depth, nullptr);
    if (search.score_of(combined) < search.score_of(together) - lead) {
      return combined;
    }
  }
  return lead > 0 ? search.joined(search.apart(depth, nullptr), depth) : together;
}

}  // namespace imrep
