#include "identify/fit/period.hpp"

#include <algorithm>
#include <bit>

#include "linalg/convolution.hpp"

namespace imrep {
namespace {

using arma::uword;

// The first rows of the segments, one after another.
arma::mat end_to_end(const FitData& data, arma::mat Record::*side, uword rows) {
  arma::mat signals(rows, (data.segments()[0].*side).n_cols);
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    const arma::mat& own = data.segments()[segment].*side;
    if (const uword first = data.first_row(segment); first < rows) {
      const uword count = std::min(own.n_rows, rows - first);
      signals.rows(first, first + count - 1) = own.head_rows(count);
    }
  }
  return signals;
}

// Whether a shift by so many rows leaves nine tenths of the variance as it is.
bool repeats_after(const arma::mat& signals, uword lag) {
  const uword rows = signals.n_rows - lag;
  const arma::mat change = signals.tail_rows(rows) - signals.head_rows(rows);
  const arma::vec known = change(arma::find_finite(change));
  return !known.is_empty() && arma::mean(arma::square(known)) / 2 < 0.1;
}

}  // namespace

// The candidate is the highest peak of the inputs' autocorrelation, once that has passed zero.
uword period_of(const FitData& data) {
  constexpr uword most_rows = 1U << 17U;
  if (data.evaluator() != nullptr) {
    return 0;
  }
  const uword rows = std::min(data.samples(), most_rows);
  const uword lags = rows * 3 / 5;
  arma::mat inputs = end_to_end(data, &Record::inputs, rows);
  inputs.each_row() -= arma::mean(inputs);
  const arma::cx_mat spectra = spectra_of(inputs, std::bit_ceil(rows + lags));
  const arma::vec correlation = signals_of(arma::sum(spectra % arma::conj(spectra), 1));
  const double* end = correlation.begin() + lags;
  const double* dip = std::find_if(correlation.begin(), end, [](double x) { return x < 0; });
  const uword lag = std::max_element(dip, end) - correlation.begin();
  return lag < lags && repeats_after(inputs, lag) &&
                 repeats_after(end_to_end(data, &Record::outputs, rows), lag)
             ? lag
             : 0;
}

}  // namespace imrep
