// With x the logarithm of a scaled entry's square, the scales minimise the sum of exp(x) - x over
// the entries that are not zero. That is convex and has a minimum for every pattern of zeros, and a
// tiny entry pulls on it with bounded force, unlike on Ward's sum of x^2. Ward's scales are the
// starting point, which makes the result independent of the units even before it has converged.
#include "pencil/balance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "linalg/dense.hpp"

namespace imrep {
namespace {

constexpr double rounding_noise = 1e-14;
constexpr double harmless_exponent_range = 4;
constexpr double largest_scale_exponent = 480;  // so that a product of two scales is finite

// The unknowns are the base-2 exponents of the rows, of the columns, and of E and A as wholes.
struct PencilEntry {
  std::array<std::uint32_t, 3> unknowns;
  float exponent;

  double sum(const arma::vec& x) const { return x[unknowns[0]] + x[unknowns[1]] + x[unknowns[2]]; }
};

struct EntryList {
  std::vector<PencilEntry> entries;
  arma::vec counts;  // of the entries under each unknown, or 1 where there is none

  template <class Term>
  arma::vec totals(Term&& term) const {
    arma::vec sums(counts.n_elem, arma::fill::zeros);
    for (const PencilEntry& entry : entries) {
      const double value = term(entry);
      for (const std::uint32_t unknown : entry.unknowns) {
        sums[unknown] += value;
      }
    }
    return sums;
  }
};

// Calls visit(entry, unknowns) for every entry that is not zero.
template <class Visit>
void for_each_entry(Pencil& pencil, Visit&& visit) {
  const auto rows = static_cast<std::uint32_t>(pencil.rows());
  const auto columns = static_cast<std::uint32_t>(pencil.columns());
  std::uint32_t whole = rows + columns;
  for (arma::mat* matrix : {&pencil.e, &pencil.a}) {
    for (std::uint32_t j = 0; j < columns; ++j) {
      for (std::uint32_t i = 0; i < rows; ++i) {
        if (matrix->at(i, j) != 0) {
          visit(matrix->at(i, j), std::array{i, rows + j, whole});
        }
      }
    }
    ++whole;
  }
}

EntryList list_entries(Pencil& pencil) {
  EntryList list{{}, arma::vec(pencil.rows() + pencil.columns() + 2)};
  for_each_entry(pencil, [&](double value, const auto& unknowns) {
    list.entries.push_back({unknowns, static_cast<float>(std::log2(std::abs(value)))});
  });
  list.counts = arma::clamp(list.totals([](const PencilEntry&) { return 1; }), 1, arma::datum::inf);
  return list;
}

// Least squares on the exponents (Ward, 1981), by conjugate gradients.
arma::vec ward_exponents(const EntryList& list) {
  arma::vec x(list.counts.n_elem, arma::fill::zeros);
  arma::vec residual = list.totals([](const PencilEntry& entry) { return -entry.exponent; });
  arma::vec direction = residual / list.counts;
  double size = arma::dot(residual, direction);
  for (uword step = 0; step < 2 * x.n_elem && size > 1e-6; ++step) {
    const arma::vec image = list.totals([&](const auto& entry) { return entry.sum(direction); });
    const double length = size / arma::dot(direction, image);
    x += length * direction;
    residual -= length * image;
    const double previous = std::exchange(size, arma::dot(residual, residual / list.counts));
    direction = residual / list.counts + size / previous * direction;
  }
  return x;
}

// Sinkhorn's iteration: the rows, the columns and the two wholes get a mean square of 1 in turn.
arma::vec balancing_exponents(const EntryList& list) {
  arma::vec x = ward_exponents(list);
  std::vector<double> squares;
  squares.reserve(list.entries.size());
  for (const PencilEntry& entry : list.entries) {
    squares.push_back(std::exp2(std::clamp(2 * (entry.exponent + entry.sum(x)), -900.0, 900.0)));
  }
  constexpr int most_sweeps = 200;
  double change = 1;
  for (int sweep = 0; sweep < most_sweeps && change > 0.02; ++sweep) {
    change = 0;
    for (std::size_t kind = 0; kind < 3; ++kind) {
      arma::vec factors(x.n_elem, arma::fill::zeros);
      for (std::size_t k = 0; k < squares.size(); ++k) {
        factors[list.entries[k].unknowns[kind]] += squares[k];
      }
      for (uword i = 0; i < x.n_elem; ++i) {
        factors[i] = factors[i] > 1e-290 ? list.counts[i] / factors[i] : 1;
        const double step = std::log2(factors[i]) / 2;
        x[i] += step;
        change = std::max(change, std::abs(step));
      }
      for (std::size_t k = 0; k < squares.size(); ++k) {
        squares[k] *= factors[list.entries[k].unknowns[kind]];
      }
    }
  }
  return x;
}

// The largest entry under each unknown. Those of rows and columns are relative to their matrix.
struct EntrySizes {
  arma::vec largest;
  double smallest = 1;  // relative to its matrix; 0 if there is a zero

  explicit EntrySizes(const Pencil& pencil) : largest(pencil.rows() + pencil.columns() + 2) {
    const uword lines = pencil.rows() + pencil.columns();
    uword whole = lines;
    for (const arma::mat* matrix : {&pencil.e, &pencil.a}) {
      arma::vec own(lines, arma::fill::zeros);
      arma::vec least(pencil.rows(), arma::fill::value(arma::datum::inf));
      for (uword j = 0; j < pencil.columns(); ++j) {
        double of_column = 0;
        for (uword i = 0; i < pencil.rows(); ++i) {
          const double size = std::abs(matrix->at(i, j));
          own[i] = std::max(own[i], size);
          least[i] = std::min(least[i], size);
          of_column = std::max(of_column, size);
        }
        own[pencil.rows() + j] = of_column;
      }
      largest[whole] = std::max(own.max(), std::numeric_limits<double>::min());
      smallest = std::min(smallest, least.min() / largest[whole]);
      largest.head(lines) = arma::max(largest.head(lines), own / largest[whole]);
      ++whole;
    }
  }
};

struct Suspect {
  double* value;
  std::array<std::uint32_t, 3> unknowns;
};

struct Suspects {
  std::vector<Suspect> entries;
  bool stand_apart = true;  // the other entries are well scaled, so units do not explain these
};

Suspects find_suspects(Pencil& pencil, const arma::vec& largest, double noise) {
  // Where a row and a column of noise cross, their other entries give them away.
  std::vector<bool> noisy(largest.n_elem, false);
  const auto faint = [&](double value, const auto& at) {
    return std::abs(value) / largest[at[2]] <= noise * std::max(largest[at[0]], largest[at[1]]);
  };
  for_each_entry(pencil, [&](double value, const auto& at) {
    for (const std::uint32_t line : {at[0], at[1]}) {
      noisy[line] = noisy[line] || (largest[line] <= noise && faint(value, at));
    }
  });
  Suspects suspects;
  const double well_scaled = std::sqrt(noise);
  for_each_entry(pencil, [&](double& value, const auto& at) {
    if (faint(value, at) || noisy[at[0]] || noisy[at[1]]) {
      suspects.entries.push_back({&value, at});
    } else if (std::abs(value) / largest[at[2]] < well_scaled) {
      suspects.stand_apart = false;
    }
  });
  return suspects;
}

// Clears the suspects that are still below `level` once scaled, and counts them.
uword clear_suspects(const Suspects& suspects, const arma::vec& x, double level) {
  uword cleared = 0;
  for (const auto& [value, unknowns] : suspects.entries) {
    if (*value != 0 &&
        std::log2(std::abs(*value)) + PencilEntry{unknowns, 0}.sum(x) < std::log2(level)) {
      *value = 0;
      ++cleared;
    }
  }
  return cleared;
}

// Centred on 1, and all 1 where they would gain little or leave the range of double.
arma::vec scales_of(const arma::vec& exponents, const arma::vec& largest) {
  arma::vec scales(exponents.n_elem, arma::fill::ones);
  const arma::uvec used = arma::find(largest > 0);
  const arma::vec x = exponents(used);
  if (!x.is_empty() && x.is_finite() && arma::range(x) > harmless_exponent_range &&
      arma::range(x) < 2 * largest_scale_exponent) {
    scales(used) = arma::exp2(arma::round(x - (x.min() + x.max()) / 2));
  }
  return scales;
}

}  // namespace

BalancedPencil unbalanced(Pencil pencil) {
  arma::vec rows(pencil.rows(), arma::fill::ones);
  arma::vec columns(pencil.columns(), arma::fill::ones);
  return {std::move(pencil), std::move(rows), std::move(columns)};
}

BalancedPencil balance(Pencil pencil, std::optional<double> noise) {
  BalancedPencil result = unbalanced(std::move(pencil));
  Pencil& scaled = result.pencil;
  if (scaled.a.is_empty()) {
    return result;
  }
  const uword rows = scaled.rows();
  const uword columns = scaled.columns();
  const double level = noise.value_or(rounding_noise);
  const EntrySizes sizes(scaled);
  if (sizes.smallest > std::max(level, rounding_noise) &&
      sizes.largest.head(rows + columns).min() > std::exp2(-harmless_exponent_range)) {
    return result;
  }
  const Suspects suspects = find_suspects(scaled, sizes.largest, level);
  arma::vec x(sizes.largest.n_elem, arma::fill::zeros);
  if (suspects.stand_apart) {
    result.cleared = clear_suspects(suspects, x, arma::datum::inf);
  }
  constexpr int most_rounds = 8;
  for (int round = 1;; ++round) {
    x = balancing_exponents(list_entries(scaled));
    const uword cleared =
        round < most_rounds
            ? clear_suspects(suspects, x, std::max(level, std::min(std::sqrt(level), 1e-7)))
            : 0;
    if (cleared == 0) {
      break;
    }
    result.cleared += cleared;
  }
  const arma::vec largest = EntrySizes(scaled).largest;
  const arma::vec row_scales = scales_of(x.head(rows), largest.head(rows));
  const arma::vec column_scales =
      scales_of(x.subvec(rows, rows + columns - 1), largest.subvec(rows, rows + columns - 1));
  const arma::mat factors = row_scales * column_scales.t();
  Pencil candidate{scaled.e % factors, scaled.a % factors};
  if (candidate.e.is_finite() && candidate.a.is_finite()) {
    return {std::move(candidate), row_scales, column_scales, result.cleared};
  }
  return result;
}

}  // namespace imrep
