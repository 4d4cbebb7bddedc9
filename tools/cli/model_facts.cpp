#include "model_facts.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace imrep::cli {
namespace {

std::vector<Root> roots_in(const Matrix& parts, std::int64_t count) {
  std::vector<Root> roots;
  for (std::int64_t k = 0; k < count; ++k) {
    roots.push_back({{parts(k, 0), parts(k, 1)}, parts(k, 2), parts(k, 3)});
  }
  return roots;
}

std::vector<Candidate> candidates_by_score(const imrep_model* model) {
  std::int64_t count = 0;
  check(imrep_model_candidate_count(model, &count));
  std::vector<Candidate> candidates(count);
  for (std::int64_t k = 0; k < count; ++k) {
    Candidate& c = candidates[k];
    std::int32_t chosen = 0;
    check(imrep_model_candidate(model, k, &c.order, nullptr, nullptr, nullptr, nullptr, &c.fit,
                                &c.score, &chosen));
    c.chosen = chosen != 0;
  }
  const auto rank = [](const Candidate& c) {
    return std::tuple(!c.chosen, std::isnan(c.score), c.score);
  };
  std::stable_sort(candidates.begin(), candidates.end(),
                   [&](const Candidate& a, const Candidate& b) { return rank(a) < rank(b); });
  return candidates;
}

}  // namespace

std::vector<Root> pole_roots_of(const imrep_model* model) {
  std::int64_t n = 0;
  check(imrep_model_sizes(model, &n, nullptr, nullptr, nullptr));
  Matrix parts(n, 4);
  check(
      imrep_model_poles(model, parts.column(0), parts.column(1), parts.column(2), parts.column(3)));
  return roots_in(parts, n);
}

ModelFacts::ModelFacts(const imrep_model* model)
    : handle(model),
      inputs(input_names(model)),
      outputs(output_names(model)),
      warnings(warnings_of(model, imrep_model_warning_count, imrep_model_warning)) {
  check(imrep_model_sizes(model, &n, &m, &p, nullptr));
  std::int32_t verdict = 0;
  check(imrep_model_verdict(model, &verdict, nullptr, nullptr, nullptr));
  reliable = verdict != 0;
  const char* unit = nullptr;
  for (std::int64_t channel = 0; channel < m + p; ++channel) {
    check(imrep_model_unit(model, channel, &unit));
    units.emplace_back(unit);
  }
  check(imrep_model_time_unit(model, &unit));
  time_unit = unit;
  poles = pole_roots_of(model);
  Matrix parts(n, 4);
  std::fill(parts.values.begin(), parts.values.end(), std::numeric_limits<double>::quiet_NaN());
  std::int64_t zero_count = 0;
  check(imrep_model_zeros(model, &zero_count, parts.column(0), parts.column(1)));
  zeros = roots_in(parts, zero_count);

  gain = gain_error = pair_delay = pair_delay_error = Matrix(p, m);
  check(imrep_model_gain(model, gain.data(), gain.ld(), gain_error.data(), gain_error.ld()));
  delay = delay_error = input_offset = std::vector<double>(m);
  output_offset = fit = noise = std::vector<double>(p);
  check(imrep_model_delays(model, delay.data(), delay_error.data()));
  paths.resize(p * m);
  check(imrep_model_pair_delays(model, pair_delay.data(), pair_delay.ld(), pair_delay_error.data(),
                                pair_delay_error.ld(), paths.data(), p));
  check(imrep_model_offsets(model, input_offset.data(), output_offset.data()));
  check(imrep_model_hold(model, &hold));
  check(imrep_model_disturbance(model, &disturbance_step, nullptr, 0, nullptr, 0, nullptr, 0,
                                nullptr, 0));

  const char* method_name = nullptr;
  const char* automatic_names = nullptr;
  check(imrep_model_origin(model, &method_name, &automatic_names, &samples, &sample_time, nullptr,
                           fit.data(), noise.data()));
  method = method_name;
  automatic = automatic_names;
  candidates = candidates_by_score(model);
}

double ModelFacts::longest_delay() const {
  return std::ranges::max(pair_delay.values);
}

bool ModelFacts::has_pair_delays() const {
  for (std::int64_t k = 0; k < p * m; ++k) {
    if (pair_delay.values[k] != delay[k / p]) {
      return true;
    }
  }
  return false;
}

double ModelFacts::memory() const {
  double slowest = 0;
  for (const Root& pole : poles) {
    slowest = std::max(slowest, 1 / pole.frequency());
  }
  return longest_delay() + 4 * slowest;
}

TextRows ModelFacts::table(const char* name) const {
  const char* lines = nullptr;
  check(imrep_model_summary_table(handle, name, &lines));
  TextRows rows{{""}};
  for (const char letter : std::string_view(lines)) {
    if (letter == '\n') {
      rows.push_back({""});
    } else if (letter == '\t') {
      rows.back().emplace_back();
    } else {
      rows.back().back() += letter;
    }
  }
  rows.pop_back();
  return rows;
}

}  // namespace imrep::cli
