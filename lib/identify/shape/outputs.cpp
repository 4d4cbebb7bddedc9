#include "identify/shape/outputs.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/search/input_clues.hpp"
#include "model/image/joined_outputs.hpp"
#include "model/system/output_plants.hpp"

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

  Finding together(Depth depth, const Finding* earlier) {
    return search_for_plant(data_, reporting(0, 1), depth, curves_, earlier);
  }

  // All take the hold of the first.
  Finding apart(Depth depth, const Finding* earlier) {
    const uword p = data_.output_names.size();
    Finding finding;
    finding.units = units_of(data_, settings_.offset);
    finding.units.curves = curves_;
    finding.costs.set_size(p);
    finding.deviations.set_size(p);
    for (uword i = 0; i < p; ++i) {
      IdentifySettings settings = reporting(1.0 * i / p, (i + 1.0) / p);
      PairKnowledge& pairs = settings.pairs;
      for (arma::mat* known : {&pairs.sign, &pairs.path, &pairs.least_delay, &pairs.most_delay}) {
        *known = known->is_empty() ? arma::mat() : arma::mat(known->row(i));
      }
      settings.hold = i > 0 ? finding.outputs[0].model.hold : settings.hold;
      const Finding& own = finding.outputs.emplace_back(
          search_for_plant(one_output(data_, i), settings, depth, curves_,
                           earlier != nullptr ? &earlier->outputs[i] : nullptr));
      finding.costs[i] = own.costs[0];
      finding.deviations[i] = own.deviations[0];
      finding.penalty += own.penalty;
    }
    return finding;
  }

  // Gives the finding of outputs apart its model. Only the last needs states for its dead times.
  Finding joined(Finding finding, Depth depth) const {
    std::vector<Model> models;
    std::ranges::transform(finding.outputs, std::back_inserter(models), &Finding::model);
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

  double score_of(const Finding& finding) const { return finding.cost_on(data_) + finding.penalty; }

 private:
  // A search that follows another reports no less.
  IdentifySettings reporting(double first, double last) {
    IdentifySettings settings = settings_;
    settings.progress.wants_to_cancel = [this, first, last](double fraction, const char* stage) {
      progress_ = std::max(progress_, std::lerp(first, last, fraction));
      settings_.progress.report(progress_, stage);
      return false;
    };
    return settings;
  }

  const Dataset& data_;
  const IdentifySettings& settings_;
  const std::vector<InputCurve>& curves_;
  double progress_ = 0;
};

// In steps, between the outputs that an input reaches.
double delay_spread_of(const Finding& apart) {
  arma::mat delays(apart.outputs.size(), apart.units.input_scale.n_elem);
  for (uword i = 0; i < delays.n_rows; ++i) {
    const Model& model = apart.outputs[i].model;
    for (uword j = 0; j < delays.n_cols; ++j) {
      delays(i, j) = has_path(model, 0, j) ? model.input_delay[j] : arma::datum::inf;
    }
  }
  return widest_spread(delays) / apart.units.time;
}

double onset_spread_of(const Dataset& data) {
  const Dataset segments = dimensionless_segments(data, units_of(data, true));
  const auto longest = std::ranges::max_element(
      segments.records, {}, [](const Record& segment) { return segment.clock.size(); });
  return longest == segments.records.end() ? 0 : widest_spread(response_onsets(*longest));
}

}  // namespace

Dataset one_output(const Dataset& data, uword output) {
  Dataset single{data.input_names, {data.output_names[output]}, {}};
  for (const Record& record : data.records) {
    single.records.push_back({record.clock, record.inputs, record.outputs.col(output), record.start});
  }
  return single;
}

Finding search_outputs(const Dataset& data, const IdentifySettings& settings, Depth depth,
                       const std::vector<InputCurve>& curves, const Finding* earlier) {
  constexpr double plain_spread = 4;  // steps; a pole or two stand in for less
  constexpr uword few_outputs = 4;
  const uword p = data.output_names.size();
  OutputSearch search(data, settings, curves);
  if (p > 1 && (knows_of_pairs(settings) || (earlier != nullptr && !earlier->outputs.empty()))) {
    require(!knows_of_pairs(settings) || (!settings.order && !settings.max_order),
            Status::invalid_option,
            "what is known of single pairs gives each output its own states; leave out order and "
            "max_order");
    return search.joined(search.apart(depth, earlier), depth);
  }
  if (p == 1 || earlier != nullptr || settings.order || settings.delay) {
    return search.together(depth, earlier);
  }
  const auto fits_limit = [&](const Finding& apart) {
    uword order = 0;
    for (const Finding& output : apart.outputs) {
      order += output.winner.order();
    }
    return order <= settings.max_order.value_or(order);
  };
  std::optional<Finding> apart;
  if (onset_spread_of(data) >= plain_spread) {
    apart = search.apart(depth, nullptr);
    if (delay_spread_of(*apart) >= plain_spread && fits_limit(*apart)) {
      return search.joined(std::move(*apart), depth);
    }
  }
  Finding together = search.together(depth, nullptr);
  if (!apart && depth == Depth::whole && p <= few_outputs) {
    const Finding sketch = search.apart(Depth::paths, nullptr);
    if (getenv("K_trace")) fprintf(stderr, "SKETCH %.1f vs %.1f spread %.1f\n", search.score_of(sketch), search.score_of(together), delay_spread_of(sketch));
    if (search.score_of(sketch) < search.score_of(together) + together.penalty) {
      apart = search.apart(depth, nullptr);
    }
  }
  if (apart && getenv("K_trace")) fprintf(stderr, "APART %.1f vs %.1f spread %.1f\n", search.score_of(*apart), search.score_of(together), delay_spread_of(*apart));
  return apart && fits_limit(*apart) && search.score_of(*apart) < search.score_of(together)
             ? search.joined(std::move(*apart), depth)
             : together;
}

}  // namespace imrep
