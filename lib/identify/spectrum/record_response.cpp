#include "identify/spectrum/record_response.hpp"

#include <algorithm>
#include <bit>
#include <numbers>

#include "linalg/convolution.hpp"
#include "linalg/dense.hpp"
#include "signal/gramian/uniform_pieces.hpp"

namespace imrep {
namespace {

// Over the bins near one frequency: the Gram matrix of [U, U offset, Y].
struct BinSums {
  arma::cx_mat gram;
  double bins = 0;  // weighted by how independent they are
};

void add_bins(const arma::mat& moves, uword m, const arma::vec& angles,
              std::vector<BinSums>& sums) {
  constexpr double share = 0.04;  // of a frequency, to each side
  const uword padded = std::bit_ceil(std::max<uword>(moves.n_rows, 16));
  const arma::cx_mat spectra = spectra_of(moves, padded);
  const double crowding = 1.0 * padded / moves.n_rows;
  for (uword i = 0; i < angles.n_elem; ++i) {
    const double centre = angles[i] * padded / (2 * std::numbers::pi);
    const double reach = std::max(share * centre, (m + 1.5) * crowding);
    if (centre >= reach && 2 * centre < padded) {
      const auto first = static_cast<uword>(std::ceil(centre - reach));
      const uword last = std::min(static_cast<uword>(centre + reach), padded / 2);
      const arma::cx_mat near = spectra.rows(first, last);
      const arma::vec offsets = arma::regspace(first, last) / centre - 1;
      arma::cx_mat rows = near;
      rows.insert_cols(m, arma::cx_mat(arma::diagmat(offsets) * near.head_cols(m)));
      sums[i].gram += rows.t() * rows;
      sums[i].bins += rows.n_rows / crowding;
    }
  }
}

// A held input lags its samples by half a step, and a linear one loses a little of its size.
std::complex<double> gain_of_hold(Hold hold, double angle) {
  const double sinc = std::sin(angle / 2) / (angle / 2);
  return hold == Hold::zoh ? std::polar(sinc, -angle / 2) : hold == Hold::foh ? sinc * sinc : 1.0;
}

// A tenth at each end.
arma::vec end_taper(uword rows) {
  const arma::vec place = (arma::regspace(0, rows - 1) + 0.5) / rows;
  const arma::vec inside = arma::clamp(10 * arma::min(place, 1 - place), 0, 1);
  return arma::square(arma::sin(std::numbers::pi / 2 * inside));
}

// Fills one row of the result, where these sums tell more than it holds.
void regress_bins(const BinSums& sums, uword m, std::complex<double> held, uword row,
                  EstimatedResponse& result) {
  const arma::cx_mat& gram = sums.gram;
  if (sums.bins < 2.0 * m + 1 || !gram.is_finite()) {
    return;
  }
  const uword p = gram.n_rows - 2 * m;
  arma::cx_mat inputs = gram.submat(0, 0, 2 * m - 1, 2 * m - 1);
  const arma::vec power = arma::real(inputs.diag());
  inputs.diag() += arma::conv_to<arma::cx_vec>::from(1e-12 * power + 1e-300);
  const arma::cx_mat inverse = solve(inputs, arma::cx_mat(arma::size(inputs), arma::fill::eye));
  for (uword output = 0; output < p; ++output) {
    const uword own = 2 * m + output;
    const arma::cx_vec cross = gram.col(own).head(2 * m);
    const arma::cx_vec gains = inverse * cross;
    const double variance =
        std::abs(gram(own, own) - arma::cdot(cross, gains)) / (sums.bins - 2 * m);
    for (uword j = 0; j < m; ++j) {
      const double error = std::sqrt(variance * std::abs(inverse(j, j)));
      if (power[j] > 0 && !(error >= result.errors(row, output + j * p))) {
        result.values(row, output + j * p) = gains[j] / held;
        result.errors(row, output + j * p) = error;
      }
    }
  }
}

}  // namespace

EstimatedResponse estimated_response(const Dataset& data, Hold hold, const arma::vec& frequencies) {
  constexpr uword most_rows = 1U << 17U;  // of one transform
  const uword m = data.input_names.size();
  const uword p = data.output_names.size();
  const UniformPieces uniform = uniform_pieces(data, hold);
  const arma::vec angles = frequencies * uniform.step;
  const double nan = arma::datum::nan;
  EstimatedResponse result{arma::cx_mat(angles.n_elem, p * m), arma::mat(angles.n_elem, p * m)};
  result.values.fill({nan, nan});
  result.errors.fill(nan);
  // A taper keeps the ends of a lively record from leaking, but would lose a step at its start.
  for (const bool tapered : {false, true}) {
    std::vector<BinSums> sums(angles.n_elem, {arma::zeros<arma::cx_mat>(2 * m + p, 2 * m + p)});
    for (const Record& piece : uniform.pieces) {
      for (uword first = 0; first + 1 < piece.clock.size(); first += most_rows) {
        const uword last = std::min(first + most_rows, piece.clock.size() - 1);
        arma::mat moves = arma::diff(
            arma::join_rows(piece.inputs.rows(first, last), piece.outputs.rows(first, last)));
        if (tapered) {
          moves.each_col() %= end_taper(moves.n_rows);
        }
        add_bins(moves, m, angles, sums);
      }
    }
    for (uword i = 0; i < angles.n_elem; ++i) {
      regress_bins(sums[i], m, gain_of_hold(hold, angles[i]), i, result);
    }
  }
  return result;
}

}  // namespace imrep
