// A measured frequency response as the data of the default method's fit and search.
#pragma once

#include "identify/checks/settings.hpp"
#include "identify/fit/evaluator.hpp"
#include "identify/fit/linear_fit.hpp"
#include "identify/fit/signal_moments.hpp"
#include "identify/spectrum/noise_profile.hpp"
#include "identify/spectrum/phase_delay.hpp"
#include "identify/spectrum/weighted_response.hpp"

namespace imrep {

class ResponseEvaluator final : public Evaluator {
 public:
  // Every pair has points. Their weights start from their scatter.
  ResponseEvaluator(const MeasuredResponse& measured, arma::uword outputs,
                    const IdentifySettings& settings, bool unstable_starts);

  const Units& units() const { return units_; }
  const WeightedResponse& response() const { return response_; }
  const arma::vec& counts() const { return counts_; }  // of real values, per output

  double highest() const { return grid_.back(); }  // frequency

  // The length of a record that resolves as much as the points do.
  double duration() const { return duration_; }

  // Takes the noise and the misfit from what that plant leaves. Costs from before this do not
  // compare with those after it. Returns the root mean square change of the weights' logarithms.
  double reweigh(const ModalPlant& plant);

  // Per output, the variance of the weighted errors, whose response has the mean square 1; and that
  // part of it which neighbouring points have in common.
  struct ErrorSizes {
    arma::vec variance;
    arma::vec misfit;
  };
  ErrorSizes error_sizes(const ModalPlant& plant) const;

  // With unstable poles mirrored; with `unstable`, also as they are.
  std::vector<Start> jet_starts(arma::uword order, const Structure& structure, bool unstable) const;

  SignalMoments moments(const ModalPlant& plant, const SignalLayout& layout) const override;
  arma::mat residuals(const ModalPlant& plant) const override;
  Modes peaks(const Fit& fit, arma::uword count) const override;
  bool leaves_much(const Fit& fit) const override;
  double decays_of(std::complex<double> pole) const override;
  std::vector<Start> starts(arma::uword order, const Structure& structure) const override {
    return jet_starts(order, structure, unstable_starts_);
  }

 private:
  void set_scales(const std::vector<NoiseProfile>& profiles);
  std::vector<arma::vec> trial_delays(arma::uword order, const arma::vec& present) const;

  const IdentifySettings* settings_;
  bool unstable_starts_;
  Units units_;
  WeightedResponse response_;
  std::vector<PhaseDelay> delays_;  // per input
  arma::vec grid_;
  arma::vec counts_;
  arma::vec noise_variance_;  // that the weighted errors should have
  arma::vec floors_;  // per output, the variance that the likelihood adds to the errors' own
  double duration_ = 0;
};

}  // namespace imrep
