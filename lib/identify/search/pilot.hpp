// The fit under white noise by whose residual the floor of misfit is set.
#pragma once

#include "identify/search/candidate_pool.hpp"

namespace imrep {

// A pair of poles shows only two orders on.
inline constexpr arma::uword order_patience = 2;

// No disturbance can hide a missing mode from fits under white noise, but a disturbance buys them
// state after state. So they are judged by the cost of their residual's octaves, in which a drift
// has few samples.
class Pilot {
 public:
  explicit Pilot(const FitData& data) : data_(data) {}

  void judge(const std::optional<Entry>& entry);
  const std::optional<Entry>& best() const { return best_; }
  bool may_gain_beyond(arma::uword order) const;

 private:
  double price_of_more_states(const Entry& entry) const;
  bool adds_only_misfit(const Entry& entry) const;

  const FitData& data_;
  std::optional<Entry> best_;
  double least_cost_ = arma::datum::inf;
  double least_variance_ = arma::datum::inf;  // its logarithm
  arma::uword falling_ = 0;                   // the last order that halved the variance
  arma::uword anchor_ = 0;                    // of the last best fit that added more than misfit
  double anchor_variance_ = arma::datum::inf;
};

// The spectra of the floor. A plainer fit of the pool may take the generous one's place.
arma::mat misfit_by(const CandidatePool& pool, Entry& generous);

}  // namespace imrep
