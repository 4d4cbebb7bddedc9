// The exponent of an entry is that of its row, plus that of its column, plus that of its matrix,
// less a depth if it is noise. Tukey's median polish finds the first three, but only up to whole
// depths, since it takes whichever level holds the majority of a line. Each line then moves by a
// depth where that leaves fewer entries outside the two levels, or else brings its unit closer to
// the others'.
#include "pencil/noise_floor.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "pencil/entry_list.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr int floor_sweeps = 8;         // either kind settles in three or four
constexpr double least_floor_gap = 10;  // in bits, between the lowest datum and the highest noise

// Never a mean of two values, which could lie between the levels.
double low_quantile(std::vector<double> values, double share = 0.5) {
  const auto chosen = values.begin() + static_cast<std::ptrdiff_t>(share * (values.size() - 1));
  std::ranges::nth_element(values, chosen);
  return *chosen;
}

// A row, a column, or E or A as a whole.
struct EntryLine {
  std::vector<std::uint32_t> entries;
  double scale = 0;  // the exponent that its entries were raised by
};

double usual_scale_of(const std::vector<EntryLine>& kind) {
  std::vector<double> scales(kind.size());
  std::ranges::transform(kind, scales.begin(), &EntryLine::scale);
  return low_quantile(std::move(scales));
}

class NoiseFloor {
 public:
  // A is without zeros, or else E.
  NoiseFloor(const Pencil& pencil, bool full_a) : list_(pencil) {
    const std::array<uword, 3> first{0, pencil.rows(), pencil.rows() + pencil.columns()};
    lines_ = {std::vector<EntryLine>(pencil.rows()), std::vector<EntryLine>(pencil.columns()),
              std::vector<EntryLine>(2)};
    for (const PencilEntry& entry : list_.entries) {
      for (std::size_t kind = 0; kind < 3; ++kind) {
        EntryLine& line = lines_[kind][entry.unknowns[kind] - first[kind]];
        line.entries.push_back(static_cast<std::uint32_t>(heights_.size()));
      }
      heights_.push_back(entry.exponent);
    }
    for (std::vector<EntryLine>& kind : lines_) {
      std::erase_if(kind, [](const EntryLine& line) { return line.entries.empty(); });
      // One row and one column of that matrix come to zero, and so all else to whole depths.
      for (EntryLine& line : kind) {
        raise(line, -heights_[full_a ? line.entries.back() : line.entries.front()]);
      }
    }
  }

  // Puts the data near 0 and the noise near -depth. False unless there are two such levels.
  bool separate(double share, double least_depth) {
    polish(share);
    std::vector<double> far;
    for (const double height : heights_) {
      if (std::abs(height) > least_depth) {
        far.push_back(std::abs(height));
      }
    }
    if (far.empty()) {
      return false;
    }
    depth_ = low_quantile(std::move(far));
    for (int sweep = 0; sweep < floor_sweeps; ++sweep) {
      for (EntryLine& matrix : lines_[2]) {
        settle(matrix, arma::datum::inf);  // as high as it goes: no matrix is all noise
      }
      settle_all(lines_[0]);
      settle_all(lines_[1]);
    }
    return std::ranges::none_of(heights_, [&](double height) {
      return std::abs(height + depth_ / 2) < least_floor_gap / 2;
    });
  }

  // The entries outside the two levels, and then how far apart the units are.
  std::pair<std::ptrdiff_t, double> implausibility() const {
    double spread = 0;
    for (const std::vector<EntryLine>& kind : {lines_[0], lines_[1]}) {
      const double usual = usual_scale_of(kind);
      for (const EntryLine& line : kind) {
        spread += std::abs(line.scale - usual);
      }
    }
    return {std::ranges::count_if(heights_, [&](double height) { return strays(height); }), spread};
  }

  template <class Visit>
  void for_each_noise(const Visit& visit) const {
    for (std::size_t k = 0; k < heights_.size(); ++k) {
      if (heights_[k] < -depth_ / 2) {
        visit(list_.entries[k]);
      }
    }
  }

 private:
  bool strays(double height) const { return std::abs(height + depth_ / 2) > depth_; }

  void raise(EntryLine& line, double by) {
    line.scale += by;
    for (const std::uint32_t k : line.entries) {
      heights_[k] += by;
    }
  }

  void polish(double share) {
    for (int sweep = 0; sweep < floor_sweeps; ++sweep) {
      for (std::vector<EntryLine>& kind : lines_) {
        for (EntryLine& line : kind) {
          std::vector<double> heights(line.entries.size());
          std::ranges::transform(line.entries, heights.begin(),
                                 [&](std::uint32_t k) { return heights_[k]; });
          raise(line, -low_quantile(std::move(heights), share));
        }
      }
    }
  }

  void settle(EntryLine& line, double usual_scale) {
    const auto cost = [&](double by) {
      return std::pair(std::ranges::count_if(
                           line.entries, [&](std::uint32_t k) { return strays(heights_[k] + by); }),
                       std::abs(line.scale + by - usual_scale));
    };
    const std::array moves{depth_, 0.0, -depth_};
    raise(line, *std::ranges::min_element(moves, {}, cost));
  }

  void settle_all(std::vector<EntryLine>& kind) {
    const double usual = usual_scale_of(kind);
    for (EntryLine& line : kind) {
      settle(line, usual);
    }
  }

  EntryList list_;
  std::array<std::vector<EntryLine>, 3> lines_;
  std::vector<double> heights_;  // the exponent of each entry in the units found so far
  double depth_ = 0;
};

}  // namespace

std::optional<Pencil> without_noise_floor(const Pencil& pencil, double top) {
  const std::array full{arma::all(pencil.e.as_col()), arma::all(pencil.a.as_col())};
  if (!full[0] && !full[1]) {
    return std::nullopt;
  }
  // A line that is half noise misleads the median, so the polish also follows each level.
  const NoiseFloor start(pencil, full[1]);
  std::optional<NoiseFloor> floor;
  for (const double share : {0.5, 0.2, 0.8}) {
    NoiseFloor trial = start;
    if (trial.separate(share, std::max(-std::log2(top), 2 * least_floor_gap)) &&
        (!floor || trial.implausibility() < floor->implausibility())) {
      floor = std::move(trial);
    }
  }
  if (!floor) {
    return std::nullopt;
  }
  Pencil cleared = pencil;
  bool any = false;
  floor->for_each_noise([&](const PencilEntry& entry) {
    const auto [row, column, whole] = entry.unknowns;
    if (const uword matrix = whole - pencil.rows() - pencil.columns(); full[matrix]) {
      (matrix == 0 ? cleared.e : cleared.a)(row, column - pencil.rows()) = 0;
      any = true;
    }
  });
  return any ? std::optional(std::move(cleared)) : std::nullopt;
}

}  // namespace imrep
