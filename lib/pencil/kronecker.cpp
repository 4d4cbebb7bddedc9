// A staircase magnifies rounding from stair to stair, by up to |eigenvalue|^(length of a chain), so
// no fixed tolerance suits both long chains and small but real couplings. The default therefore
// reduces two probes beside the pencil: copies with every entry changed in its last digits. A
// singular value that a change of the size of the tolerance would move by more than its own size is
// not determined by the data, and counts as zero.
#include "pencil/kronecker.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/random.hpp"
#include "linalg/dense.hpp"
#include "linalg/schur.hpp"
#include "pencil/noise.hpp"
#include "pencil/reducer.hpp"

namespace imrep {
namespace {

constexpr double default_rank_tolerance = 1e-12;
constexpr double largest_rank_threshold = 1e-4;  // whatever the probes say
constexpr int probe_count = 2;                   // one alone may stay put by chance
constexpr double probe_gain = 100;        // so that a change in the rounding alone counts as well
constexpr uword always_probed_size = 64;  // larger pencils, only after a value under:
constexpr double value_worth_probing = 1e-5;
constexpr double close_call_margin = 100;
constexpr double rounding_noise = 1e-14;
constexpr double half_precision = 1.5e-8;

// Zeros stay: they may keep a slow part of the pencil exactly apart from a fast one.
arma::mat perturbed(arma::mat a, Random& random) {
  for (double& entry : a) {
    entry += entry * default_rank_tolerance / probe_gain * random.uniform(-1, 1);
  }
  return a;
}

// Reduces a pencil and its probes in step, with the ranks that the pencil's values decide.
class StructureSearch {
 public:
  StructureSearch(const Pencil& pencil, const PencilSettings& settings, int probes)
      : tolerance_(settings.tolerance.value_or(default_rank_tolerance)),
        progress_(settings.progress) {
    reducers_.reserve(probes + 1);
    reducers_.emplace_back(pencil, false);
    Random random(1);
    for (int k = 0; k < probes; ++k) {
      reducers_.emplace_back(Pencil{perturbed(pencil.e, random), perturbed(pencil.a, random)},
                             false);
    }
    const arma::vec values =
        reducers_[0].e_values(std::max(value_worth_probing, close_call_margin * tolerance_));
    const uword rank = decide(values, arma::zeros(values.n_elem));
    for (Reducer& reducer : reducers_) {
      reducer.cut_e(rank);
    }
    climb(right_indices);
    for (Reducer& reducer : reducers_) {
      reducer.mirror_remainder();
    }
    climb(left_indices);
  }

  Pencil regular_part() const { return reducers_[0].remainder(); }

  Indices right_indices;
  Indices left_indices;
  Indices infinite_blocks;
  std::vector<RankCut> cuts;
  std::vector<double> doubts;  // per cut, how far the probes moved the value kept

 private:
  void climb(Indices& indices) {
    for (uword level = 0; reducers_[0].width() > 0; ++level) {
      const uword width = reducers_[0].width();
      progress_.report(reducers_[0].progress(), "staircase");
      const uword ending = cut(&Reducer::d_values, &Reducer::cut_d);
      const uword going_on = cut(&Reducer::b_values, &Reducer::cut_b);
      infinite_blocks.insert(infinite_blocks.end(), ending, level + 1);
      indices.insert(indices.end(), width - ending - going_on, level);
    }
  }

  uword cut(arma::vec (Reducer::*measure)(), void (Reducer::*apply)(uword)) {
    const arma::vec values = (reducers_[0].*measure)();
    arma::vec moved(values.n_elem, arma::fill::zeros);
    for (std::size_t k = 1; k < reducers_.size(); ++k) {
      moved = arma::max(moved, probe_gain * arma::abs((reducers_[k].*measure)() - values));
    }
    const uword rank = decide(values, moved);
    for (Reducer& reducer : reducers_) {
      (reducer.*apply)(rank);
    }
    return rank;
  }

  uword decide(const arma::vec& values, const arma::vec& moved) {
    if (values.is_empty()) {
      return 0;
    }
    RankCut cut;
    double doubt = 0;
    for (; cut.rank < values.n_elem; ++cut.rank) {
      cut.threshold = std::max(tolerance_, std::min(moved(cut.rank), largest_rank_threshold));
      if (values(cut.rank) <= cut.threshold) {
        cut.dropped = values(cut.rank);
        break;
      }
      cut.kept = values(cut.rank);
      doubt = moved(cut.rank);
    }
    if (cut.rank > 0) {
      cut.threshold = std::min(cut.threshold, std::nextafter(cut.kept, 0.0));
    }
    cuts.push_back(cut);
    doubts.push_back(doubt);
    return cut.rank;
  }

  double tolerance_;
  Progress progress_;
  std::vector<Reducer> reducers_;
};

StructureSearch search_structure(const Pencil& pencil, const PencilSettings& settings) {
  if (settings.tolerance || std::min(pencil.rows(), pencil.columns()) > always_probed_size) {
    StructureSearch plain(pencil, settings, 0);
    const auto small = [](const RankCut& cut) {
      return cut.rank > 0 && cut.kept < value_worth_probing;
    };
    // The first cut is that of E, which nothing has magnified.
    if (settings.tolerance || std::none_of(plain.cuts.begin() + 1, plain.cuts.end(), small)) {
      return plain;
    }
  }
  return {pencil, settings, probe_count};
}

// Only the first is reported: later cuts depend on it.
void warn_of_close_call(const StructureSearch& search, const PencilSettings& settings,
                        Warnings& warnings) {
  // Data written with eight digits or more should not pass for a generic pencil in silence.
  const double clear =
      settings.tolerance ? close_call_margin * *settings.tolerance : half_precision;
  for (std::size_t i = 0; i < search.cuts.size(); ++i) {
    const RankCut& cut = search.cuts[i];
    const bool barely_kept =
        cut.rank > 0 && cut.kept < std::max(clear, close_call_margin * search.doubts[i]);
    if (barely_kept || cut.dropped > cut.threshold / close_call_margin) {
      warnings.push_back(
          {"close_call",
           text("rank cut ", i + 1, " is a close call: a singular value of ",
                to_text(barely_kept ? cut.kept : cut.dropped, 2), " was ",
                barely_kept ? "kept" : "taken as zero", " at a threshold of ",
                to_text(cut.threshold, 2),
                ". A pencil nearby has another structure; set the tolerance to the relative "
                "accuracy of your data.")});
      return;
    }
  }
}

// By QZ. E is invertible, but may be so nearly singular that QZ takes it for singular.
arma::cx_vec regular_eigenvalues(Pencil regular, Warnings& warnings) {
  arma::cx_vec values(regular.rows());
  if (values.is_empty()) {
    return values;
  }
  const double least_beta = arma::datum::eps * arma::norm(regular.e, "fro");
  const auto [alpha, beta] = generalised_eigenvalues(std::move(regular.e), std::move(regular.a));
  for (uword i = 0; i < values.n_elem; ++i) {
    // The second of a pair has a beta of its own, and would differ in the last bits.
    values(i) = i > 0 && alpha(i).imag() < 0 ? std::conj(values(i - 1))
                                             : alpha(i) / (beta(i) != 0 ? beta(i) : least_beta);
  }
  require(values.is_finite(), Status::numerical_failure, "an eigenvalue overflows");
  if (arma::any(beta == 0)) {
    warnings.push_back({"close_call",
                        "an eigenvalue is too large to tell from infinity, and its value means "
                        "nothing; raise the tolerance to count it as infinite."});
  }
  std::sort(values.begin(), values.end(), [](const auto& x, const auto& y) {
    return std::pair(x.real(), x.imag()) < std::pair(y.real(), y.imag());
  });
  return values;
}

}  // namespace

KroneckerStructure structure_of_balanced(BalancedPencil balanced, const PencilSettings& settings) {
  KroneckerStructure result;
  result.balanced = std::move(balanced);
  StructureSearch search = search_structure(result.balanced.pencil, settings);
  warn_of_close_call(search, settings, result.warnings);
  result.finite_eigenvalues = regular_eigenvalues(search.regular_part(), result.warnings);
  result.right_indices = std::move(search.right_indices);
  result.left_indices = std::move(search.left_indices);
  result.infinite_blocks = std::move(search.infinite_blocks);
  result.cuts = std::move(search.cuts);
  return result;
}

KroneckerStructure kronecker_structure(Pencil pencil, const PencilSettings& settings) {
  if (!settings.balance) {
    return structure_of_balanced(unbalanced(std::move(pencil)), settings);
  }
  const EntrySizes sizes(pencil);
  std::optional<ClearedPencil> cleared =
      without_noise(pencil, sizes, settings.tolerance.value_or(rounding_noise));
  KroneckerStructure given = structure_of_balanced(balance(std::move(pencil), sizes), settings);
  if (!cleared) {
    return given;
  }
  KroneckerStructure clean = structure_of_balanced(balance(std::move(cleared->pencil)), settings);
  const bool same = clean.right_indices == given.right_indices &&
                    clean.left_indices == given.left_indices &&
                    clean.infinite_blocks == given.infinite_blocks;
  if (same && !cleared->guessed) {
    return std::move(given.warnings.empty() ? given : clean);
  }
  if (same) {
    given.warnings.push_back(
        {"close_call",
         "some entries are no more than rounding errors in any units, and the units are too far "
         "apart to tell which. If they stand for zeros, set them to zero: the structure may "
         "change."});
    return given;
  }
  clean.warnings.push_back(
      {"negligible_entries",
       "some entries are so small beside the others that they were taken for "
       "noise and set to zero, which changes the structure. If they are exact, "
       "rescale their rows or columns, or set the tolerance below them."});
  return clean;
}

}  // namespace imrep
