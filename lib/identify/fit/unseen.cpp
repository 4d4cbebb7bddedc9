#include "identify/fit/unseen.hpp"

#include <bit>

#include "linalg/convolution.hpp"
#include "model/system/resolvent.hpp"

namespace imrep {
namespace {

using arma::uword;

// The energy spectrum of an input's moves, at angles half an octave apart. That of a step is flat.
arma::vec move_spectrum(const FitData& data, uword input, const arma::vec& angles) {
  constexpr uword most_rows = 1U << 17U;
  const double quarter_octave = std::pow(2, 0.25);
  arma::vec density(angles.n_elem, arma::fill::zeros);
  for (const Record& segment : data.segments()) {
    const uword rows = segment.clock.size();
    const uword stride = (rows - 1) / most_rows + 1;  // of a longer one, the liveliest excerpt
    arma::vec moves;
    for (uword part = 0; part < stride; ++part) {
      arma::vec excerpt = arma::diff(
          segment.inputs.col(input).subvec(part * rows / stride, (part + 1) * rows / stride - 1));
      if (part == 0 || arma::norm(excerpt) > arma::norm(moves)) {
        moves = std::move(excerpt);
      }
    }
    const uword fading = moves.n_elem / 20 + 1;  // the last moves are hardly answered
    moves.tail(fading) %= arma::linspace(1, 0, fading);
    const uword padded = std::bit_ceil(std::max<uword>(moves.n_elem, 16));
    const arma::cx_vec spectrum = spectra_of(moves, padded);
    const double ratio = segment.clock.step() / data.grid_step();
    for (uword i = 0; i < angles.n_elem; ++i) {
      const double angle = angles[i] * ratio;
      const auto bin = [&](double at) {
        return std::min<uword>(std::lround(at * padded / (2 * arma::datum::pi)), padded / 2);
      };
      const double power = arma::mean(arma::square(
          arma::abs(spectrum.subvec(bin(angle / quarter_octave), bin(angle * quarter_octave)))));
      density[i] += angle < arma::datum::pi ? power / ratio : 0;
    }
  }
  return density;
}

}  // namespace

void add_unseen(Model& model, const FitData& data, const Fit& fit, const Units& units) {
  constexpr double width = 0.1;   // of a resonance, relative to its frequency
  constexpr double faint = 0.01;  // of the power of the input's strongest moves
  constexpr double reach = 0.7;   // of the last response that was excited, per standard error
  const auto count = static_cast<uword>(2 * std::log2(data.longest() / data.grid_step() + 2));
  const arma::vec angles =
      arma::datum::pi * arma::exp2((arma::regspace(0, count - 1) + 0.5 - count) / 2);
  const arma::vec frequencies = angles / (data.grid_step() * units.time);
  const Resolvent resolvent(model.system);
  arma::cube sizes(data.outputs(), data.inputs(), count);
  for (uword i = 0; i < count; ++i) {
    sizes.slice(i) = arma::abs(resolvent.transfer_matrix({0, frequencies[i]}));
  }
  arma::cube unseen(arma::size(sizes), arma::fill::zeros);
  for (uword j = 0; j < data.inputs(); ++j) {
    const arma::vec moves = move_spectrum(data, j, angles);
    const arma::vec energy =
        width * angles % moves / arma::square(2 * arma::sin(angles / 2)) / arma::datum::pi;
    const arma::uvec excited = arma::find(moves >= faint * moves.max());
    const uword edge = excited.max();
    for (uword output = 0; output < data.outputs(); ++output) {
      const Cascade filter = fit.plant.structure.disturbance[output].cascade();
      arma::vec error = arma::sqrt(fit.variance[output] / energy) * units.output_scale[output] /
                        units.input_scale[j];
      for (uword i = 0; i < count; ++i) {
        error[i] /= std::abs(inverse_response(filter, std::polar(1.0, -angles[i])));
      }
      for (uword i = edge + 1; i < count; ++i) {
        unseen(output, j, i) = std::fmin(error[i], reach * sizes(output, j, edge));
      }
    }
  }
  if (!unseen.is_zero()) {
    model.band.frequencies = frequencies;
    model.band.unseen = std::move(unseen);
  }
}

}  // namespace imrep
