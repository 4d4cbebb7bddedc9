#include "experiment/experiment.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/error.hpp"

namespace imrep {

using arma::uword;

Experiment spline_experiment(const ExcitationShape& shape, uword degree, std::optional<uword> knots,
                             bool limit) {
  const uword count = knots.value_or(
      std::max({degree + 1, std::min(14 * shape.inputs, shape.samples), shape.samples / 20}));
  Experiment experiment{random_splines(shape, degree, count),
                        text("random splines of degree ", degree, " through ", count, " knots"),
                        {}};
  const double peak = arma::abs(experiment.inputs).max();
  if (limit) {
    scale_to_unit_peak(experiment.inputs);
  }
  if (peak > 2) {
    experiment.warnings.push_back(
        {"overshoot",
         text("near its ends a spline reaches ", to_text(peak, 2), " times the amplitude",
              limit ? ", so all of it was scaled down" : "", "; a lower degree overshoots less")});
  }
  return experiment;
}

Experiment multisine_experiment(const ExcitationShape& shape, double step,
                                std::optional<double> lowest, std::optional<double> highest,
                                std::optional<uword> lines) {
  const uword period = shape.samples - 1;
  const double fundamental = 2 * std::numbers::pi / (period * step);
  require(std::max(lowest.value_or(0), highest.value_or(0)) * step < std::numbers::pi,
          Status::invalid_option, "the band must end below the Nyquist frequency of ",
          std::numbers::pi / step, " radians per unit of time");
  const auto first =
      static_cast<uword>(std::max(1.0, std::ceil(lowest.value_or(0) / fundamental - 1e-9)));
  const uword roomy =
      std::max({period / 20, 2 * first, first + lines.value_or(10) * shape.inputs - 1});
  const uword last = std::min((period - 1) / 2,
                              highest ? static_cast<uword>(*highest / fundamental + 1e-9) : roomy);
  const uword count =
      lines.value_or(last < first ? 0 : std::min<uword>(40, (last - first + 1) / shape.inputs));
  return {multisines(shape, first, last, count),
          text("multisines of ", count, count == 1 ? " line" : " lines", " within ",
               to_text(first * fundamental, 4), " to ", to_text(last * fundamental, 4),
               " rad per unit of time"),
          {}};
}

Experiment binary_experiment(const ExcitationShape& shape, double step,
                             std::optional<double> bit_time, std::optional<uword> stages) {
  const uword steps = shape.samples - 1;
  const uword one_period = stages ? steps / ((uword{1} << *stages) - 1)
                                  : std::min<uword>(10, steps / (63 * shape.inputs));
  const double held = bit_time ? std::round(*bit_time / step) : std::max<uword>(1, one_period);
  require(held >= 1 && held <= steps, Status::invalid_option,
          "option bit_time must lie between the sample time and the duration");
  const auto bit_steps = static_cast<uword>(held);
  // With one period for all inputs together, none repeats a part of another.
  const uword bits = shape.inputs * ((steps + bit_steps - 1) / bit_steps);
  const uword length =
      stages.value_or(std::clamp<uword>(std::bit_width(bits), 2, most_register_stages));
  return {binary_sequences(shape, length, bit_steps),
          text("maximum-length binary sequences of ", length, " stages, each bit held for ",
               to_text(bit_steps * step)),
          {}};
}

}  // namespace imrep
