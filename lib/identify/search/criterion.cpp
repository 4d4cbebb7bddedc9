#include "identify/search/criterion.hpp"

#include <algorithm>

#include "identify/fit/mode_evidence.hpp"

namespace imrep {
namespace {

constexpr double per_parameter = 2;

// A dead time on one output reaches the user as states, so it must beat that many of them.
constexpr double states_per_lag = 2;

}  // namespace

Criterion::Criterion(const FitData& data, Hold likely_hold)
    : data_(&data), likely_hold_(likely_hold), choice_(std::log(data.samples())) {}

double Criterion::state_penalty() const {
  return per_parameter * (data_->inputs() + data_->outputs()) + choice_;
}

double Criterion::lasting_penalty(double decay) const {
  constexpr double few_decays = 4;
  return 3 * choice_ / (1 + std::pow(decay * data_->longest() / few_decays, 4));
}

double Criterion::drive_threshold(const Section& section) const {
  return per_parameter * (data_->inputs() + 1) + choice_ +
         section.size * (misfit_ + lasting_penalty(section.sigma));
}

// A spare factor costs the plant little precision, where a missing one biases it: half a choice.
double Criterion::disturbance_penalty() const {
  return 2 * per_parameter + choice_ / 2;
}

// Occam's factor: a parameter that the data fix more sharply has matched more of them by chance.
// That is so for a mode that outlasts the record, and for one that lies where the disturbance is
// said to be weak. Without it, modes would take a band of the noise out, and a notch the credit.
// A strong disturbance blurs a lasting mode again; else two slow lags would undercut an integrator.
double Criterion::sharpness_penalty(const Mode& mode, const Structure& structure) const {
  constexpr double most_relief = 0.7;  // a plant that settles still wins a tie
  const double decay = std::abs(mode.pole.real());
  // Inside the unit circle, a logarithm is the mean over the mode's band.
  const std::complex<double> lag = std::exp(
      -data_->grid_step() * std::complex<double>(decay + 1 / data_->longest(), mode.pole.imag()));
  double quiet = 0;
  double loud = 0;
  for (const ArmaModel& disturbance : structure.disturbance) {
    const double weakness = std::log(std::norm(inverse_response(disturbance.cascade(), lag)));
    quiet += std::max(weakness, 0.0);
    loud += std::max(-weakness, 0.0);
  }
  const double parameters = data_->inputs() + data_->outputs() + 1.0;
  const double lasting = lasting_penalty(decay);
  const double relief = std::min(loud / data_->outputs() / lasting_penalty(0), most_relief);
  return mode.states() * (parameters * quiet / data_->outputs() + (1 - relief) * lasting);
}

// A state must explain more than the evident nonlinearity does. And no plant is linear to a
// hundredth of its swing, so a residual that small is misfit too, above all if it has colour.
void Criterion::allow_for_misfit(const Fit& fit, bool has_disturbance, bool evident) {
  constexpr double noticeable_share = 0.05;  // it widens a band of prediction by a fortieth
  constexpr double linear_variance = 0.01 * 0.01;
  constexpr double convincing = 100;  // a growing mode follows a disturbance best of all
  const double samples = arma::mean(data_->present());
  if (has_disturbance) {
    const double variance = evident ? 0 : arma::mean(free_run_variance(*data_, fit));
    const double slight = noticeable_share * (fit.plant.structure.white() ? 1 : 3) /
                          (1 + std::pow(variance / linear_variance, 3));
    misfit_ = samples * std::max(std::min(nonlinear_share(*data_, fit), noticeable_share), slight);
  } else {
    // Whatever colour is left then speaks for more states, on each of the few outputs that see one.
    misfit_ = samples * noticeable_share / 2 * std::min<arma::uword>(data_->outputs(), 3);
  }
  instability_ = 4 * misfit_ + std::min(2 * noticeable_share * samples, convincing);
}

// Innovations are mostly fast, and say little for a mode that users would see at once. Under
// misfit, halving the variance of the free run pays for two states, unless it was small already.
double Criterion::score(const Fit& fit) const {
  const double free_run =
      misfit_ > 1 ? arma::mean(arma::log2(free_run_variance(*data_, fit) + good_free_run)) : 0;
  return fit.cost + penalty(fit) + 2 * misfit_ * free_run;
}

double Criterion::mode_penalty(const Mode& mode, const Structure& structure) const {
  return mode.states() * (state_penalty() + misfit_) + sharpness_penalty(mode, structure);
}

double Criterion::penalty(const Fit& fit) const {
  const ModalPlant& plant = fit.plant;
  const Structure& structure = plant.structure;
  const double order = plant.order();
  const double free_starts = std::ranges::count(structure.at_rest, false);
  const double levels = structure.at_rest.size() - std::max(free_starts, 1.0);
  double penalty = free_starts > 0 && order > 0 ? 2 * choice_ : 0;
  penalty += per_parameter * (order * free_starts + levels * data_->outputs());
  double parameters = order * (data_->inputs() + data_->outputs() + free_starts);
  for (const ArmaModel& disturbance : structure.disturbance) {
    penalty += disturbance.complexity() * disturbance_penalty();
    parameters += disturbance.parameters();
  }
  // Hurvich and Tsai's correction for few samples, five times over: on a short record, spare states
  // absorb the very colour that would expose them.
  const double values = arma::accu(data_->present());
  penalty += 5 * per_parameter * parameters * parameters / std::max(values - parameters, 1.0);
  // A sample that is left unpredicted costs one standard deviation of a sample's share.
  penalty += values - arma::accu(fit.counts);
  // Those outputs may hold the only step of the record, and with it all that a state explains.
  penalty += structure.blind_time > 0 && free_starts > 0 ? choice_ + 2 * misfit_ : 0;
  penalty += structure.feedthrough ? per_parameter * plant.d.n_elem + choice_ + misfit_ / 2 : 0;
  for (arma::uword j = 0; j < structure.delay.n_elem; ++j) {
    penalty += structure.delay[j] == 0
                   ? 0
                   : choice_ + per_parameter * (structure.delay_is_free[j] ? 1 : 0) + misfit_;
  }
  penalty += arma::accu(structure.output_lag > 0) * states_per_lag * state_penalty();
  penalty += structure.hold == likely_hold_ ? 0 : choice_;
  const Modes modes = modes_of(plant);
  penalty += is_unstable(modes) ? 2 * choice_ + instability_ : 0;
  for (const Mode& mode : modes) {
    penalty += mode_penalty(mode, structure);
  }
  penalty -= significant * arma::accu(structure.vanishing_markov);
  return penalty - significant * std::ranges::count_if(plant.sections, &Section::pinned);
}

}  // namespace imrep
