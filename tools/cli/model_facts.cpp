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

std::vector<Candidate> candidates_by_score(const imrep_model* model, std::int64_t m) {
  std::int64_t count = 0;
  check(imrep_model_candidate_count(model, &count));
  std::vector<Candidate> candidates(count);
  for (std::int64_t k = 0; k < count; ++k) {
    Candidate& c = candidates[k];
    c.delay.resize(m);
    std::int32_t feedthrough = 0;
    std::int32_t chosen = 0;
    check(imrep_model_candidate(model, k, &c.order, &c.hold, &feedthrough, c.delay.data(),
                                &c.window, &c.fit, &c.score, &chosen));
    c.feedthrough = feedthrough != 0;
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

ModelFacts::ModelFacts(const imrep_model* model)
    : inputs(input_names(model)),
      outputs(output_names(model)),
      warnings(warnings_of(model, imrep_model_warning_count, imrep_model_warning)) {
  std::int64_t degree = 0;
  check(imrep_model_sizes(model, &n, &m, &p, &degree));
  image = Matrix(m + p, (degree + 1) * m);
  check(imrep_model_image(model, image.data(), image.ld()));

  Matrix parts(n, 4);
  check(
      imrep_model_poles(model, parts.column(0), parts.column(1), parts.column(2), parts.column(3)));
  poles = roots_in(parts, n);
  std::fill(parts.values.begin(), parts.values.end(), std::numeric_limits<double>::quiet_NaN());
  std::int64_t zero_count = 0;
  check(imrep_model_zeros(model, &zero_count, parts.column(0), parts.column(1)));
  zeros = roots_in(parts, zero_count);

  gain = gain_error = Matrix(p, m);
  check(imrep_model_gain(model, gain.data(), gain.ld(), gain_error.data(), gain_error.ld()));
  delay = delay_error = input_offset = std::vector<double>(m);
  output_offset = fit = noise = std::vector<double>(p);
  check(imrep_model_delays(model, delay.data(), delay_error.data()));
  check(imrep_model_offsets(model, input_offset.data(), output_offset.data()));
  check(imrep_model_hold(model, &hold));

  const char* method_name = nullptr;
  const char* automatic_names = nullptr;
  check(imrep_model_origin(model, &method_name, &automatic_names, &samples, &sample_time, &window,
                           fit.data(), noise.data()));
  method = method_name;
  automatic = automatic_names;
  candidates = candidates_by_score(model, m);
}

std::vector<double> ModelFacts::image_entry(std::int64_t row, std::int64_t column) const {
  std::vector<double> coefficients;
  for (std::int64_t j = column; j < image.columns; j += m) {
    coefficients.push_back(image(row, j));
  }
  return coefficients;
}

}  // namespace imrep::cli
