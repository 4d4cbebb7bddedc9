#include "identify/search/pilot.hpp"

#include <algorithm>

#include "identify/fit/evaluator.hpp"
#include "identify/fit/misfit.hpp"
#include "identify/search/input_clues.hpp"

namespace imrep {
namespace {

using arma::uword;

// No plant is linear to a fiftieth of its swing. States beyond the first few may be following that.
constexpr double usual_nonlinearity = 0.02;
constexpr uword first_few = 3;

}  // namespace

void Pilot::judge(const std::optional<Entry>& entry) {
  if (!entry) {
    return;
  }
  const double variance = arma::mean(arma::log(entry->fit.variance));
  const double coloured =
      data_.evaluator() != nullptr ? variance : octave_cost(data_, entry->fit.plant);
  const double cost = entry->score + arma::accu(entry->fit.counts) * (coloured - variance);
  // A plant that is slow beside its record has few samples too, but leaves far less than a drift.
  constexpr double leap = 8;
  const double fall = std::exp(least_variance_ - variance);
  if (!best_ || cost + price_of_more_states(*entry) < least_cost_ || fall > leap) {
    least_cost_ = fall > leap ? std::min(least_cost_, cost) : cost;
    best_ = entry;
    if (!adds_only_misfit(*entry)) {
      anchor_ = entry->order();
      anchor_variance_ = arma::mean(entry->fit.variance);
    }
  }
  falling_ = fall > 2 ? entry->order() : falling_;
  least_variance_ = std::min(least_variance_, variance);
}

// A missing mode may spoil the octaves of fits whose variance is falling fast all the same.
// Shared modes get the first few orders to beat the inputs' own.
bool Pilot::may_gain_beyond(uword order) const {
  const Evaluator* other = data_.evaluator();
  const bool far_off = best_ && other != nullptr && other->leaves_much(best_->fit);
  return !best_ || order < falling_ + order_patience ||
         (order < anchor_ + (far_off ? Budget::thorough_order : order_patience) &&
          (order < Budget::thorough_order || !has_own_paths(modes_of(best_->fit.plant))));
}

// Even 32 equal modes take a hundredth off the variance for each state. Of a record's residual that
// is under a twentieth of its swing, more is asked: the floor of misfit would undo less.
double Pilot::price_of_more_states(const Entry& entry) const {
  const bool slight = data_.evaluator() == nullptr && arma::mean(entry.fit.variance) < 0.05 * 0.05;
  const double more = 1.0 * std::max(entry.order(), Budget::thorough_order) -
                      std::max(best_->order(), Budget::thorough_order);
  return more * (slight && more > 0 ? 0.025 : 0.008) * arma::accu(data_.present());
}

bool Pilot::adds_only_misfit(const Entry& entry) const {
  return data_.evaluator() == nullptr && entry.order() > first_few &&
         anchor_variance_ - arma::mean(entry.fit.variance) < std::pow(usual_nonlinearity, 2) &&
         !misfit_spectra(octaves_of(data_, entry.fit.plant)).is_zero();
}

// A generous fit can follow a misfit down to the noise, the more so where the inputs make few
// moves. Where there is a sign of either, the states that add only so little are left out of it.
// The few harmonics of a repeated test are so easily mimicked that there a twentieth is little.
arma::mat misfit_by(const CandidatePool& pool, Entry& generous) {
  constexpr double moves_per_state = 5;
  const FitData& data = pool.data();
  const Octaves octaves = octaves_of(data, generous.fit.plant);
  arma::mat spectra = misfit_spectra(octaves);
  const bool absorbs = !spectra.is_zero() || moves_in(data) < moves_per_state * generous.order();
  for (uword order = first_few; absorbs && order < generous.order(); ++order) {
    const double slight = octaves.repeats > 1 && order == first_few ? 0.05 : usual_nonlinearity;
    const std::optional<Entry> lower = pool.leader(order);
    if (lower && arma::mean(lower->fit.variance - generous.fit.variance) < slight * slight) {
      generous = *lower;
      return misfit_spectra(octaves_of(data, lower->fit.plant));
    }
  }
  return spectra;
}

}  // namespace imrep
