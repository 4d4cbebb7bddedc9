#include "model/file/summary_tables.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/text.hpp"
#include "model/system/analysis.hpp"
#include "model/system/form_parameters.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/output_plants.hpp"

namespace imrep::summary {
namespace {

using arma::uword;
using format::Row;
using format::Signs;
using format::Table;

constexpr int digits_of_a_time = 13;  // seconds since 1970, to the millisecond

const std::string& channel_name(const Model& model, uword channel) {
  const uword m = model.system.inputs();
  return channel < m ? model.input_names[channel] : model.output_names[channel - m];
}

// "u1 0.5, u2 0"; the name is left out where there is only one.
template <class Describe>
std::string per_channel(const Row& names, const Describe& describe) {
  Row parts;
  for (std::size_t k = 0; k < names.size(); ++k) {
    parts.push_back(text(names.size() > 1 ? names[k] + " " : "", describe(k)));
  }
  return format::list(parts);
}

Row headings_by_input(const Model& model, const std::string& title) {
  Row headings{title};
  headings.insert(headings.end(), model.input_names.begin(), model.input_names.end());
  return headings;
}

std::string operating_point(const Model& model) {
  arma::vec levels = arma::join_cols(model.input_offset, model.output_offset);
  for (uword j = 0; j < model.curves.size(); ++j) {
    const InputCurve& curve = model.curves[j];
    levels[j] = input_for(curve, levels[j], levels[j]);
    if (!curve.empty() && std::abs(levels[j]) < 1e-12 * arma::range(curve.input)) {
      levels[j] = 0;  // the inverse has rounded it
    }
  }
  Row parts;
  for (uword k = 0; k < levels.n_elem; ++k) {
    // A signal about a large level, such as 101300 Pa, lives in the last digits.
    parts.push_back(text(channel_name(model, k), " = ",
                         to_text(levels[k] + 0.0, std::abs(levels[k]) < 1e3 ? 5 : 8),
                         model.units.of(k).empty() ? "" : " ", model.units.of(k)));
  }
  return format::list(parts);
}

std::string order_in_words(const Model& model) {
  const uword order = model.system.order();
  const uword own = undelayed_system(model).order();
  return own < order ? text(own, "; ", order, " with Pade states for the pairs' dead times")
                     : text(order);
}

// A row for each output.
template <class Describe>
Table table_of_pairs(const Model& model, const std::string& title, const Describe& describe) {
  Table rows{headings_by_input(model, title)};
  for (uword i = 0; i < model.system.outputs(); ++i) {
    rows.push_back({"  " + model.output_names[i]});
    for (uword j = 0; j < model.system.inputs(); ++j) {
      rows.back().push_back(describe(i, j));
    }
  }
  return rows;
}

Table form_of_output(const Model& model, uword output, const Signs& signs) {
  Table rows{{model.origin.form.form == "integrating" ? "  gain (rate of the output)" : "  gain"},
             {"  time constant"},
             {"  second time constant"},
             {"  angular frequency"},
             {"  damping"},
             {"  dead time"}};
  for (uword j = 0; j < model.system.inputs(); ++j) {
    const bool path = has_path(model, output, j);
    const auto [values, errors] = form_parameters_of(model, output, j);
    for (uword k = 0; k < values.n_elem; ++k) {
      // Two real lags say more than their frequency and damping.
      const std::string_view parameter = form_parameter_names.at(k);
      const bool spare = (parameter == "frequency" || parameter == "damping") && values[1] > 0;
      rows[k].push_back(path && !spare    ? format::estimate(values[k], errors[k], signs)
                        : !path && k == 0 ? "no path"
                                          : "-");
    }
  }
  std::erase_if(rows, [](const Row& row) {
    return std::all_of(row.begin() + 1, row.end(), [](const auto& cell) { return cell == "-"; });
  });
  return rows;
}

std::string disturbance_in_words(const Model& model) {
  const Disturbance& disturbance = model.disturbance;
  return text(disturbance.a.is_empty() ? "white" : text("order ", disturbance.a.n_rows),
              "; one-step error (rms) ", per_channel(model.output_names, [&](uword i) {
                return to_text(std::sqrt(disturbance.covariance(i, i)), 3);
              }));
}

std::string start_in_words(const std::vector<bool>& at_rest) {
  Row resting;
  for (std::size_t k = 0; k < at_rest.size(); ++k) {
    if (at_rest[k]) {
      resting.push_back(text(k + 1));
    }
  }
  if (resting.empty() || resting.size() == at_rest.size()) {
    return resting.empty() ? "fitted" : "at rest";
  }
  return text("at rest in record", resting.size() > 1 ? "s " : " ", format::list(resting),
              "; otherwise fitted");
}

void add_origin_rows(const Model& model, Table& rows) {
  const Origin& origin = model.origin;
  if (!origin.at_rest.empty()) {
    rows.push_back({"Initial state", start_in_words(origin.at_rest)});
  }
  if (const arma::vec& range = origin.frequency_range; !range.is_empty()) {
    rows.push_back({"Method", text(origin.method, ", on ", origin.samples, " frequencies from ",
                                   format::number(range[0]), " to ", format::number(range[1]),
                                   " rad/", model.units.time.empty() ? "unit" : model.units.time)});
  } else if (!origin.method.empty()) {
    rows.push_back(
        {"Method", text(origin.method, ", on ", origin.samples, " samples ",
                        format::number(origin.sample_time), model.units.time.empty() ? "" : " ",
                        model.units.time, " apart",
                        origin.window > 0 ? ", window " + format::number(origin.window) : "")});
  }
  if (!origin.automatic.empty()) {
    rows.push_back({"Chosen automatically", format::list(origin.automatic)});
  }
}

Row root_row(std::complex<double> root, const Signs& signs) {
  const double frequency = std::abs(root);
  return {"  " + format::root(root, signs), format::number(frequency),
          frequency > 0 ? to_text(0.0 - root.real() / frequency, 3) : "-"};
}

std::string times_of(const BadSamples& bad) {
  const std::string date = format::date(bad.start);
  return text(to_text(bad.start, digits_of_a_time),
              bad.count > 1 ? " to " + to_text(bad.end, digits_of_a_time) : "",
              date.empty() ? "" : " (" + date + ")");
}

std::string treatment_of(const BadSamples& bad, const Signs& signs) {
  if (bad.period > 0) {
    return text("one in ", to_text(bad.period, 3), " kept");
  }
  if (bad.shift != 0) {
    return "corrected by " + format::estimate(-bad.shift, 0, signs);
  }
  return bad.substitute ? "replaced by " + format::estimate(*bad.substitute, 0, signs) : "left out";
}

}  // namespace

Table verdict(const Model& model, const Signs& /*signs*/) {
  const auto& [code, reason, advice] = model.verdict;
  return {Row{model.verdict.reliable()
                  ? "Reliable."
                  : text("Not reliable: ", reason, ". What to do: ", advice, ".")}};
}

Table overview(const Model& model, const Signs& signs) {
  const Origin& origin = model.origin;
  Table rows{{"Order", order_in_words(model)}};
  const auto add_known = [&](const char* title, const arma::vec& values, auto describe) {
    if (std::any_of(values.begin(), values.end(), [](double v) { return !std::isnan(v); })) {
      rows.push_back(
          {title, per_channel(model.output_names, [&](uword i) { return describe(values[i]); })});
    }
  };
  add_known("Fit", origin.fit, format::percent);
  if (const FormCost& cost = origin.form; !cost.form.empty()) {
    rows.push_back({"Cost of the form", text("the free model has order ", cost.free_order, ", fit ",
                                             format::percent(cost.free_fit), " and a score ",
                                             cost.score > 0 ? "better" : "worse", " by ",
                                             format::number(std::abs(cost.score)))});
  }
  add_known("Residual (rms)", origin.noise, [](double rms) { return to_text(rms, 3); });
  if (model.disturbance.sample_time > 0) {
    rows.push_back({"Disturbance", disturbance_in_words(model)});
  }
  if (model.system.d.n_elem == 1) {
    rows.push_back({"Gain", gain(model, signs)[1][1]});
  }
  if (!has_pair_delays(model)) {
    const arma::vec delay_errors = delay_errors_of(model);
    rows.push_back({"Dead time", per_channel(model.input_names, [&](uword j) {
                      return format::estimate(model.input_delay[j], delay_errors[j], signs);
                    })});
  }
  if (const std::size_t rivals = model.band.rivals.size(); rivals > 0) {
    rows.push_back({"Rivals", text(rivals, " that the data allow too; the errors include them")});
  }
  if (model.running) {
    rows.push_back(
        {"Running controller", text("kp ", format::estimate(model.running->kp, 0, signs), ", ki ",
                                    format::estimate(model.running->ki, 0, signs))});
  }
  rows.push_back({"Operating point", operating_point(model)});
  rows.push_back({"Hold", text(name_of(model.hold))});
  add_origin_rows(model, rows);
  return rows;
}

Table form(const Model& model, const Signs& signs) {
  const std::string& name = model.origin.form.form;
  if (name.empty()) {
    return {};
  }
  Table rows;
  const uword p = model.system.outputs();
  for (uword i = 0; i < p; ++i) {
    rows.push_back(
        headings_by_input(model, text("Form ", name, p > 1 ? " of " + model.output_names[i] : "")));
    const Table own = form_of_output(model, i, signs);
    rows.insert(rows.end(), own.begin(), own.end());
  }
  return rows;
}

Table image(const Model& model, const Signs& signs) {
  const uword m = model.system.inputs();
  Table rows{{"M(s)"}};
  for (uword j = 0; j < m; ++j) {
    rows[0].push_back(m > 1 ? text("l", j + 1) : "l");
  }
  std::vector<double> coefficients(model.image.n_slices);
  for (uword i = 0; i < model.image.n_rows; ++i) {
    rows.push_back({channel_name(model, i)});
    for (uword j = 0; j < m; ++j) {
      for (uword k = 0; k < coefficients.size(); ++k) {
        coefficients[k] = model.image(i, j, k);
      }
      rows.back().push_back(format::polynomial(coefficients, signs));
    }
  }
  return rows;
}

Table poles(const Model& model, const Signs& signs) {
  const auto [values, real_errors, imaginary_errors] = plant_poles_of(model);
  if (values.is_empty()) {
    return {};
  }
  Table rows{{"Poles", "angular frequency", "damping", "time constant", "standard error"}};
  for (uword k = 0; k < values.n_elem; ++k) {
    const std::complex<double> pole = values[k];
    if (pole.imag() >= 0) {
      std::string error = format::standard_error(real_errors[k]);
      error += pole.imag() > 0 ? text(", ", format::standard_error(imaginary_errors[k]), "j") : "";
      rows.push_back(root_row(pole, signs));
      rows.back().push_back(pole.real() < 0 ? format::number(-1 / pole.real()) : "-");
      rows.back().push_back(real_errors[k] >= 0 ? error : "-");
    }
  }
  if (has_pair_delays(model)) {
    return rows;  // such a plant has zeros without end, and those of the Padé states are not them
  }
  const arma::cx_vec zeros = zeros_of(model.system);
  rows.push_back({zeros.is_empty() ? "No finite zeros" : "Zeros"});
  for (const std::complex<double> zero : zeros) {
    if (zero.imag() >= 0) {
      rows.push_back(root_row(zero, signs));
    }
  }
  return rows;
}

Table gain(const Model& model, const Signs& signs) {
  const Gain steady = gain_of(model);
  return table_of_pairs(model, "Gain", [&](uword i, uword j) {
    return format::estimate(steady.values(i, j), steady.errors(i, j), signs);
  });
}

Table delay(const Model& model, const Signs& signs) {
  if (!has_pair_delays(model)) {
    return {};
  }
  const PairDelays delays = pair_delays_of(model);
  return table_of_pairs(model, "Dead time", [&](uword i, uword j) {
    return has_path(model, i, j) ? format::estimate(delays.values(i, j), delays.errors(i, j), signs)
                                 : "no path";
  });
}

Table relative_gain(const Model& model, const Signs& signs) {
  const arma::mat& d = model.system.d;
  const arma::mat shares = d.is_square() && d.n_elem > 1 ? relative_gains_of(model) : arma::mat();
  if (shares.is_empty()) {
    return {};
  }
  return table_of_pairs(model, "Relative gain", [&](uword i, uword j) {
    return format::estimate(std::round(100 * shares(i, j)) / 100 + 0.0, 0, signs);
  });
}

Table bad_samples(const Model& model, const Signs& signs) {
  const std::vector<BadSamples>& runs = model.origin.bad_samples;
  if (runs.empty()) {
    return {};
  }
  const bool several =
      model.origin.at_rest.size() > 1 ||
      std::ranges::any_of(runs, [](const BadSamples& bad) { return bad.record > 0; });
  Table rows{{"channel", "kind", "time", "samples", "reading", "treatment"}};
  for (const BadSamples& bad : runs) {
    rows.push_back(
        {text(channel_name(model, bad.channel), several ? text(" in record ", bad.record + 1) : ""),
         bad.kind, times_of(bad), text(bad.count), format::estimate(bad.value, 0, signs),
         treatment_of(bad, signs)});
  }
  return rows;
}

Table candidates(const Model& model, const Signs& /*signs*/) {
  const std::vector<Candidate>& tried = model.origin.candidates;
  if (tried.empty()) {
    return {};
  }
  std::vector<std::tuple<bool, double, std::size_t>> ranks;
  ranks.reserve(tried.size());
  for (const Candidate& candidate : tried) {
    ranks.emplace_back(!candidate.chosen, std::fmin(candidate.score, arma::datum::inf),
                       ranks.size());
  }
  std::ranges::sort(ranks);
  Table rows{{"order", "hold", "feedthrough", "dead time", "fit", "score", ""}};
  for (const auto& rank : ranks) {
    const Candidate& candidate = tried[std::get<std::size_t>(rank)];
    Row delays;
    for (const double delay : candidate.input_delay) {
      delays.push_back(to_text(delay + 0.0, 3));
    }
    rows.push_back({text(candidate.order), text(name_of(candidate.hold)),
                    candidate.feedthrough ? "yes" : "no", format::list(delays),
                    format::percent(candidate.fit), format::number(candidate.score),
                    candidate.chosen ? "chosen" : ""});
  }
  return rows;
}

}  // namespace imrep::summary
