#include "model/image/prediction.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/error.hpp"
#include "signal/record/spline.hpp"

namespace imrep {
namespace {

using arma::uword;

// Odd, with some orders to spare for accuracy, as far as the points allow.
uword smooth_degree_for(uword needed, uword points) {
  require(points > needed, Status::insufficient_data, "derivative ", needed,
          " of the latent signal is needed, which takes ", needed + 1, " points; there are ",
          points);
  require(needed <= largest_spline_degree, Status::limit_exceeded, "derivative ", needed,
          " of the latent signal is needed, past a spline's limit of ", largest_spline_degree);
  return std::min({(needed + 3) | 1U, points - 1, largest_spline_degree});
}

arma::uvec thinned_rows(uword rows, uword stride) {
  const uword kept = (rows - 1) / stride + 1;
  return arma::conv_to<arma::uvec>::from(arma::round(arma::linspace(0, rows - 1, kept)));
}

// How far the samples that were left out lie from the spline through the others. The two ends,
// where a spline magnifies noise most, do not count.
double thinning_error(const arma::vec& times, const arma::vec& values, uword stride, uword degree) {
  const arma::uvec rows = thinned_rows(times.n_elem, stride);
  const arma::vec misses = Spline(times(rows), values(rows), degree)(times) - values;
  const uword margin = stride * degree / 2;
  return arma::abs(misses.subvec(margin, misses.n_elem - 1 - margin)).max();
}

// While thinning hardly raises the error, that error is rounding or noise rather than signal.
Spline thinned_spline(const arma::vec& times, const arma::vec& values, uword degree) {
  const auto leaves_enough = [&](uword stride) { return times.n_elem / stride > 2 * degree + 2; };
  uword stride = 1;
  if (leaves_enough(4)) {
    const double allowed =
        std::min(3 * thinning_error(times, values, 2, degree), 0.02 * arma::range(values));
    for (uword next = 4;
         leaves_enough(next) && thinning_error(times, values, next, degree) <= allowed;
         next += next / 2) {
      stride = next;
    }
  }
  const arma::uvec rows = thinned_rows(times.n_elem, stride);
  return {times(rows), values(rows), degree};
}

LatentSignal latent_between(double first, double last, std::vector<Spline> splines) {
  return [=, splines = std::move(splines)](const arma::vec& times, uword derivative) {
    arma::mat values(times.n_elem, 0);
    for (const Spline& spline : splines) {
      values = arma::join_rows(values, spline(times, derivative));
    }
    const double rounding = 1e-12 * std::max(last - first, 1e-3 * std::abs(last));
    values.rows(arma::find(times < first - rounding || times > last + rounding))
        .fill(arma::datum::nan);
    return values;
  };
}

}  // namespace

LatentSignal sinusoidal_latent(arma::vec frequencies, arma::mat amplitudes, arma::mat phases) {
  return [frequencies = std::move(frequencies), amplitudes = std::move(amplitudes),
          phases = std::move(phases)](const arma::vec& times, uword derivative) {
    arma::mat values(times.n_elem, amplitudes.n_cols, arma::fill::zeros);
    const double sign = derivative % 4 < 2 ? 1 : -1;
    for (const uword term : arma::uvec(arma::find(amplitudes))) {
      const double frequency = frequencies[term % amplitudes.n_rows];
      const double size = sign * amplitudes[term] * std::pow(frequency, derivative);
      double* column = values.colptr(term / amplitudes.n_rows);
      for (uword k = 0; k < times.n_elem; ++k) {
        const double angle = frequency * times[k] + phases[term];
        column[k] += size * (derivative % 2 == 0 ? std::sin(angle) : std::cos(angle));
      }
    }
    require(values.is_finite(), Status::numerical_failure, "derivative ", derivative,
            " of the latent signal overflows");
    return values;
  };
}

LatentSignal spline_latent(const arma::vec& times, const arma::mat& values, uword needed,
                           uword degree) {
  require(degree == 0 || degree >= needed, Status::invalid_argument, "a spline of degree ", degree,
          " is too rough: derivative ", needed, " of the latent signal is needed");
  const Spline spline(times, values, degree > 0 ? degree : smooth_degree_for(needed, times.n_elem));
  return latent_between(times.front(), times.back(), {spline});
}

LatentSignal sampled_latent(const arma::vec& times, const arma::mat& values, uword needed) {
  const uword degree = smooth_degree_for(needed, times.n_elem);
  std::vector<Spline> splines;
  for (uword j = 0; j < values.n_cols; ++j) {
    splines.push_back(thinned_spline(times, values.col(j), degree));
  }
  return latent_between(times.front(), times.back(), std::move(splines));
}

arma::mat apply_image(const arma::cube& polynomial, const arma::vec& leads,
                      const LatentSignal& latent, const arma::vec& times, uword derivatives) {
  const uword rows = polynomial.n_rows;
  arma::mat result(times.n_elem, rows * (derivatives + 1), arma::fill::zeros);
  for (const double lead : arma::vec(arma::unique(leads))) {
    const arma::uvec chosen = arma::find(leads == lead);
    for (uword order = 0; order < polynomial.n_slices + derivatives; ++order) {
      const arma::mat values = latent(times + lead, order);
      const uword lowest = order - std::min(order, polynomial.n_slices - 1);
      for (uword derivative = lowest; derivative <= std::min(order, derivatives); ++derivative) {
        const arma::mat coefficient(polynomial.slice_memptr(order - derivative), rows,
                                    polynomial.n_cols);
        result.cols(chosen + derivative * rows) += values * coefficient.rows(chosen).t();
      }
    }
  }
  require(!result.has_inf(), Status::numerical_failure, "the trajectory overflows");
  return result;
}

arma::mat predict_signals(const Model& model, const LatentSignal& latent, const arma::vec& times,
                          uword derivatives) {
  const arma::vec leads = arma::join_cols(model.input_delay, arma::zeros(model.system.outputs()));
  arma::mat signals = apply_image(model.image, leads, latent, times, derivatives);
  signals.head_cols(leads.n_elem).each_row() +=
      arma::join_cols(model.input_offset, model.output_offset).t();
  return signals;
}

void apply_image_to_jet(const arma::cube& polynomial, const double* latent, uword ld_latent,
                        uword derivatives, double* result, uword ld_result) {
  for (uword derivative = 0; derivative <= derivatives; ++derivative) {
    double* column = result + derivative * ld_result;
    std::fill_n(column, polynomial.n_rows, 0.0);
    for (uword k = 0; k < polynomial.n_slices; ++k) {
      for (uword j = 0; j < polynomial.n_cols; ++j) {
        const double value = latent[j + (k + derivative) * ld_latent];
        for (uword i = 0; i < polynomial.n_rows; ++i) {
          column[i] += polynomial.at(i, j, k) * value;
        }
      }
    }
  }
}

}  // namespace imrep
