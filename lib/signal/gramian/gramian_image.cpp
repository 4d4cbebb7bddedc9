#include "signal/gramian/gramian_image.hpp"

#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

// The centred, whitened jets of consecutive channels, a column each, with channels of unit size.
arma::mat unit_jets(const Gramian& gramian, uword first_column, uword channels) {
  const uword levels = gramian.design().levels;
  const arma::mat& r = gramian.factor();
  arma::mat jets = r.submat(1, first_column, arma::size(r.n_rows - 1, levels * channels)) *
                   whitening(gramian, levels, arma::ones(channels)).t();
  for (uword j = 0; j < channels; ++j) {
    const arma::uvec columns = j + channels * arma::regspace<arma::uvec>(0, levels - 1);
    const double size = arma::norm(jets.cols(columns), "fro");
    jets.cols(columns) /= size > 0 ? size : 1;
  }
  return jets;
}

}  // namespace

arma::vec jet_units(const Gramian& gramian, double step) {
  arma::vec powers(gramian.design().levels);
  for (uword k = 0; k < powers.n_elem; ++k) {
    powers[k] = std::pow(gramian.design().window * step / 2, k);
  }
  require(std::isnormal(powers.back() * powers.back()), Status::numerical_failure,
          "in this unit of time the highest derivatives are outside the range of double precision");
  return arma::join_cols(arma::repelem(powers, gramian.inputs(), 1),
                         arma::repelem(powers, gramian.outputs(), 1));
}

arma::mat gramian_matrix(const Gramian& gramian, double step, bool centred) {
  const arma::mat& r = gramian.factor();
  arma::mat jets = r.submat(centred ? 1 : 0, 1, r.n_rows - 1, r.n_cols - 1);
  jets.each_row() /= jet_units(gramian, step).t();
  arma::mat matrix = gramian.design().stride * step * jets.t() * jets;
  require_finite(matrix, "the Gramian in the units of the data");
  return matrix;
}

arma::vec summed_over_levels(const arma::vec& values, uword outputs) {
  return arma::sum(arma::reshape(values, outputs, values.n_elem / outputs), 1);
}

arma::mat whitening(const Gramian& gramian, uword levels, const arma::vec& scales) {
  // Forward substitution keeps the exact zeros, and is indifferent to the scale of each level.
  const arma::mat& noise = gramian.noise_factor();
  arma::mat inverse(levels, levels, arma::fill::eye);
  for (uword k = 0; k < levels; ++k) {
    for (uword j = 0; j <= k; ++j) {
      for (uword i = j; i < k; ++i) {
        inverse.at(k, j) -= noise.at(i, k) * inverse.at(i, j);
      }
      inverse.at(k, j) /= noise.at(k, k);
    }
  }
  return arma::kron(inverse, arma::diagmat(1 / scales));
}

arma::mat unexplained_outputs(const Gramian& gramian, uword levels, bool offset) {
  const arma::mat& r = gramian.factor();
  const uword first_output = gramian.output_column(0, 0);
  const uword size = levels * gramian.outputs();
  const arma::span rows(0, first_output + size - 1);
  const arma::span outputs(first_output, first_output + size - 1);
  if (offset) {
    // The factor is triangular, so its first rows already belong to these regressors.
    const arma::span rest(gramian.input_column(levels, 0), first_output + size - 1);
    return triangular_factor(r(rest, outputs)).t();
  }
  const arma::span inputs(1, levels * gramian.inputs());
  const arma::mat joint = triangular_factor(arma::join_rows(r(rows, inputs), r(rows, outputs)));
  return joint.submat(inputs.b, inputs.b, arma::size(size, size)).t();
}

// The inverse of signal plus noise is dominated by the noise, so its diagonal gives each output's.
arma::vec output_noise_scales(const Gramian& gramian, bool offset) {
  const uword levels = gramian.design().levels;
  const uword outputs = gramian.outputs();
  arma::vec sizes = channel_scales(gramian).tail(outputs);
  if (outputs == 1) {
    return sizes;
  }
  const Svd svd =
      thin_svd(whitening(gramian, levels, sizes) * unexplained_outputs(gramian, levels, offset));
  if (!(svd.s[0] > 0)) {
    return sizes;
  }
  const arma::vec precision = 1 / (arma::square(svd.s / svd.s[0]) + 1e-20);
  const arma::vec noise =
      1 / arma::sqrt(summed_over_levels(arma::square(svd.u) * precision, outputs));
  // An output that repeats another seems free of noise; it must not drown all the rest.
  constexpr double widest_ratio = 100;
  return sizes % arma::clamp(noise / noise.max(), 1 / widest_ratio, 1);
}

arma::vec channel_scales(const Gramian& gramian) {
  const arma::mat& r = gramian.factor();
  const uword inputs = gramian.inputs();
  arma::vec scales(inputs + gramian.outputs());
  for (uword j = 0; j < scales.n_elem; ++j) {
    const uword column =
        j < inputs ? gramian.input_column(0, j) : gramian.output_column(0, j - inputs);
    const double spread = arma::norm(r.col(column).tail(r.n_rows - 1));
    scales[j] = spread > 0 && r(0, 0) > 0 ? spread / r(0, 0) : 1;
  }
  return scales;
}

arma::vec jet_spectrum(const Gramian& gramian) {
  return singular_values(
      arma::join_rows(unit_jets(gramian, gramian.input_column(0, 0), gramian.inputs()),
                      unit_jets(gramian, gramian.output_column(0, 0), gramian.outputs())));
}

double input_roughness(const Gramian& gramian) {
  const arma::mat& r = gramian.factor();
  const auto size = [&](uword level, uword input) {
    return arma::norm(r.col(gramian.input_column(level, input)).tail(r.n_rows - 1)) /
           arma::norm(gramian.noise_factor().col(level));
  };
  double roughness = 0;
  for (uword j = 0; j < gramian.inputs(); ++j) {
    roughness = std::fmax(roughness, size(gramian.design().levels - 1, j) / size(0, j));
  }
  return roughness;
}

uword excitation_order(const Gramian& gramian, double tolerance) {
  const uword inputs = gramian.inputs();
  const arma::mat& r = gramian.factor();
  double rounding = 0;
  for (uword j = 1; j <= inputs; ++j) {
    const double spread = arma::norm(r.col(j).tail(r.n_rows - 1));
    if (spread == 0) {
      return 0;
    }
    rounding = std::max(
        rounding, 1e3 * std::numeric_limits<double>::epsilon() * arma::norm(r.col(j)) / spread);
  }
  const arma::mat jets = unit_jets(gramian, gramian.input_column(0, 0), inputs);
  uword order = 0;
  for (; order < gramian.design().levels; ++order) {
    const arma::vec values = singular_values(jets.head_cols((order + 1) * inputs));
    if (!(values.back() > std::max(tolerance, rounding) * values.front())) {
      break;
    }
  }
  return order;
}

void require_excitation(const Gramian& gramian) {
  const uword levels = gramian.design().levels;
  const uword excited = excitation_order(gramian);
  require(excited == levels, Status::insufficient_data,
          "the input is persistently exciting only of order ", excited, ", not ", levels);
}

arma::mat jet_image(const Gramian& gramian, uword order) {
  const uword levels = gramian.design().levels;
  const uword free = levels * gramian.inputs();
  const arma::mat& r = gramian.factor();
  require_excitation(gramian);
  const arma::mat rest = unexplained_outputs(gramian, levels, true);
  const Svd svd = thin_svd(whitening(gramian, levels, output_noise_scales(gramian, true)) * rest);
  arma::mat basis;  // assigned, since a constructor that runs out of memory would leak
  basis = arma::join_rows(r.submat(1, 1, free, r.n_cols - 1).t(),
                          arma::join_cols(arma::zeros(free, order), rest * svd.v.head_cols(order)));
  const arma::vec scales = channel_scales(gramian);
  const arma::vec sizes = arma::join_cols(arma::repmat(scales.head(gramian.inputs()), levels, 1),
                                          arma::repmat(scales.tail(gramian.outputs()), levels, 1));
  basis = thin_qr(basis.each_col() / sizes).q;
  return basis.each_col() % sizes;
}

}  // namespace imrep
