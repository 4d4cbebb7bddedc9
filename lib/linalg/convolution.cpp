#include "linalg/convolution.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "linalg/lanes.hpp"

namespace imrep {
namespace {

using arma::uword;

// A complex vector with its parts apart, so that each lane holds an entry.
struct SplitVector {
  double* real;
  double* imaginary;
};

SplitVector split_vector(arma::mat& pairs, uword index = 0) {
  return {pairs.colptr(2 * index), pairs.colptr(2 * index + 1)};
}

// Radix-2 transforms in place. The forward one decimates in frequency and the inverse in time, so
// neither has to undo the bit reversal.
template <std::size_t Width>
struct FourierLoops {
  struct Complex {
    typename LanesOfWidth<Width>::Type real, imaginary;

    [[gnu::always_inline]] Complex operator+(const Complex& z) const {
      return {real + z.real, imaginary + z.imaginary};
    }
    [[gnu::always_inline]] Complex operator-(const Complex& z) const {
      return {real - z.real, imaginary - z.imaginary};
    }
    [[gnu::always_inline]] Complex operator*(const Complex& z) const {
      return {real * z.real - imaginary * z.imaginary, real * z.imaginary + imaginary * z.real};
    }
    [[gnu::always_inline]] Complex conjugate() const { return {real, -imaginary}; }
  };

  [[gnu::always_inline]] static Complex load(SplitVector x, uword i) {
    return {load_lanes<Width>(x.real + i).lanes, load_lanes<Width>(x.imaginary + i).lanes};
  }

  [[gnu::always_inline]] static void store(SplitVector x, uword i, const Complex& z) {
    const auto real = z.real;
    const auto imaginary = z.imaginary;
    store_lanes<Width>(real, x.real + i);
    store_lanes<Width>(imaginary, x.imaginary + i);
  }

  // The butterflies between entries `half` apart, in vectors that are no longer than that.
  template <bool Inverse>
  [[gnu::always_inline]] static void stage(SplitVector x, SplitVector twiddles, uword size,
                                           uword half) {
    if constexpr (Width > 1) {
      if (half < Width) {
        return FourierLoops<Width / 2>::template stage<Inverse>(x, twiddles, size, half);
      }
    }
    for (uword first = 0; first < size; first += 2 * half) {
      for (uword j = 0; j < half; j += Width) {
        const Complex twiddle = load(twiddles, half + j);
        const Complex a = load(x, first + j);
        const Complex given = load(x, first + half + j);
        const Complex b = Inverse ? given * twiddle.conjugate() : given;
        store(x, first + j, a + b);
        store(x, first + half + j, Inverse ? a - b : (a - b) * twiddle);
      }
    }
  }

  // Replaces x by its spectrum.
  [[gnu::always_inline]] static void run(SplitVector x, SplitVector twiddles, uword size) {
    for (uword half = size / 2; half > 0; half /= 2) {
      stage<false>(x, twiddles, size, half);
    }
  }

  // From two spectra, `size` times the circular correlation of their signals.
  [[gnu::always_inline]] static void run(SplitVector signal, SplitVector filter, SplitVector result,
                                         SplitVector twiddles, uword size) {
    for (uword i = 0; i < size; i += Width) {
      store(result, i, load(signal, i) * load(filter, i).conjugate());
    }
    for (uword half = 1; half < size; half *= 2) {
      stage<true>(result, twiddles, size, half);
    }
  }
};

// Columns that lie a multiple of a page apart would evict each other from the cache.
constexpr uword fourier_column_skew = 72;

// Entry h + j is exp(-i pi j / h). Each is a product of two from short tables.
arma::mat twiddles_for(uword size) {
  arma::mat twiddles(size + fourier_column_skew, 2);
  const uword top = size / 2;
  const uword fine = std::bit_ceil(static_cast<uword>(std::sqrt(top)));
  const auto turn = [&](uword j) { return std::polar(1.0, -std::numbers::pi * j / top); };
  std::vector<std::complex<double>> small_turns;
  std::complex<double> large_turn;
  for (uword j = 0; j < top; ++j) {
    if (j < fine) {
      small_turns.push_back(turn(j));
    }
    const uword rest = j & (fine - 1);
    large_turn = rest == 0 ? turn(j) : large_turn;
    const std::complex<double> twiddle = large_turn * small_turns[rest];
    twiddles.at(top + j, 0) = twiddle.real();
    twiddles.at(top + j, 1) = twiddle.imag();
  }
  for (uword i = top; i-- > 1;) {
    twiddles.at(i, 0) = twiddles.at(2 * i, 0);
    twiddles.at(i, 1) = twiddles.at(2 * i, 1);
  }
  return twiddles;
}

// `load` fills the zeroed input of a column, and `store` receives each entry of its transform.
template <class Load, class Store>
void transform_columns(uword size, uword columns, const Load& load, const Store& store) {
  require(std::has_single_bit(size), Status::internal_error, "a transform of length ", size);
  arma::mat twiddles = twiddles_for(size);
  std::vector<uword> reversed(size);
  for (uword k = 1; k < size; ++k) {
    reversed[k] = reversed[k / 2] / 2 + k % 2 * (size / 2);
  }
  run_tasks(columns, [&](std::size_t column) {
    arma::mat parts(arma::size(twiddles), arma::fill::zeros);
    const SplitVector x = split_vector(parts);
    load(column, x);
    run_on_widest<FourierLoops>(x, split_vector(twiddles), size);
    for (uword k = 0; k < size; ++k) {
      store(k, column, std::complex(x.real[reversed[k]], x.imaginary[reversed[k]]));
    }
  });
}

}  // namespace

arma::cx_mat spectra_of(const arma::mat& signals, uword size) {
  require(signals.n_rows <= size, Status::internal_error, "a signal is longer than its transform");
  arma::cx_mat spectra(size, signals.n_cols, arma::fill::none);
  transform_columns(
      size, signals.n_cols,
      [&](uword column, SplitVector x) {
        std::copy_n(signals.colptr(column), signals.n_rows, x.real);
      },
      [&](uword k, uword column, std::complex<double> value) { spectra.at(k, column) = value; });
  return spectra;
}

// The inverse transform is the conjugate of that of the conjugate.
arma::mat signals_of(const arma::cx_mat& spectra) {
  const uword size = spectra.n_rows;
  arma::mat signals(arma::size(spectra), arma::fill::none);
  transform_columns(
      size, spectra.n_cols,
      [&](uword column, SplitVector x) {
        for (uword k = 0; k < size; ++k) {
          x.real[k] = spectra.at(k, column).real() / size;
          x.imaginary[k] = -spectra.at(k, column).imag() / size;
        }
      },
      [&](uword k, uword column, std::complex<double> value) {
        signals.at(k, column) = value.real();
      });
  return signals;
}

// At least two thirds of a block are then new samples.
uword OverlapSave::size_for(uword taps) {
  constexpr uword shortest = 64;
  return std::bit_ceil(std::max(3 * taps, shortest));
}

OverlapSave::OverlapSave(const arma::mat& taps)
    : taps_(taps.n_rows),
      size_(size_for(taps_)),
      twiddles_(twiddles_for(size_)),
      filters_(twiddles_.n_rows, 2 * taps.n_cols),
      spectrum_(arma::size(twiddles_)),
      product_(arma::size(twiddles_)) {
  for (uword k = 0; k < taps.n_cols; ++k) {
    std::transform(taps.begin_col(k), taps.end_col(k), filters_.colptr(2 * k),
                   [&](double tap) { return tap / size_; });
    run_on_widest<FourierLoops>(split_vector(filters_, k), split_vector(twiddles_), size_);
  }
}

bool OverlapSave::pays_for(uword windows) const {
  constexpr uword products_per_entry_and_stage = 8;  // that the plain sums form in the same time
  return windows * taps_ > products_per_entry_and_stage * size_ * std::bit_width(size_);
}

// The taps are real, so one block goes into the real part and the next into the imaginary part.
void OverlapSave::apply(const double* signal, uword stride, uword windows, double* out,
                        uword out_stride) {
  const uword samples = (windows - 1) * stride + taps_;
  const uword second = capacity() / 2;
  for (uword part = 0; part < 2; ++part) {
    const uword first = std::min(part * second, samples);
    std::fill(std::copy_n(signal + first, std::min(size_, samples - first), spectrum_.colptr(part)),
              spectrum_.end_col(part), 0);
  }
  run_on_widest<FourierLoops>(split_vector(spectrum_), split_vector(twiddles_), size_);
  const SplitVector product = split_vector(product_);
  for (uword k = 0; 2 * k < filters_.n_cols; ++k) {
    run_on_widest<FourierLoops>(split_vector(spectrum_), split_vector(filters_, k), product,
                                split_vector(twiddles_), size_);
    for (uword i = 0, at = 0; i < windows; ++i, at += stride) {
      out[i + k * out_stride] = at < second ? product.real[at] : product.imaginary[at - second];
    }
  }
}

arma::mat convolve_inside(const arma::vec& signal, const arma::mat& taps) {
  const uword length = taps.n_rows;
  arma::mat result(signal.n_elem < length ? 0 : signal.n_elem - length + 1, taps.n_cols);
  constexpr uword longest_direct_sum = 256;
  if (std::min(length, result.n_rows) <= longest_direct_sum) {
    for (uword k = 0; k < taps.n_cols; ++k) {
      const arma::vec oldest_first = arma::reverse(taps.col(k));
      for (uword i = 0; i < result.n_rows; ++i) {
        result.at(i, k) =
            std::transform_reduce(oldest_first.begin(), oldest_first.end(), &signal[i], 0.0);
      }
    }
    return result;
  }
  OverlapSave filters(arma::flipud(taps));
  for (uword first = 0; first < result.n_rows; first += filters.capacity()) {
    filters.apply(&signal[first], 1, std::min(filters.capacity(), result.n_rows - first),
                  result.memptr() + first, result.n_rows);
  }
  return result;
}

}  // namespace imrep
