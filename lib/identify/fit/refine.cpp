#include "identify/fit/refine.hpp"

#include <algorithm>

#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

double rate_of(const Section& section, const FitData& data) {
  return std::abs(section.sigma) + std::sqrt(std::abs(section.delta)) + 1 / data.longest();
}

// A change of the parameter over which the output is still roughly linear in it.
double natural_scale(const FitData& data, const ModalPlant& plant, const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::delay) {
    double fastest = 20 / data.longest();
    for (const Section& section : plant.sections) {
      fastest = std::max(fastest, rate_of(section, data));
    }
    return data.step() + 0.5 / fastest;
  }
  if (parameter.kind == Parameter::Kind::c) {
    const Section& section = *std::find_if(
        plant.sections.rbegin(), plant.sections.rend(),
        [&](const Section& candidate) { return candidate.first <= parameter.column; });
    return section.size == 2 && parameter.column == section.first ? 1 / rate_of(section, data) : 1;
  }
  const Section& section = plant.sections[parameter.row];
  const double radius = std::sqrt(std::abs(section.delta));
  const double reach = 0.8 * std::abs(section.sigma) + 0.1 * radius + 1 / data.longest();
  return parameter.kind == Parameter::Kind::sigma ? reach : reach * (reach + 2 * radius);
}

// Whether the parameter sits on a bound that `push` would carry it across.
bool is_blocked(const FitData& data, const ModalPlant& plant, const Parameter& parameter,
                double push) {
  const Structure& structure = plant.structure;
  if (parameter.kind == Parameter::Kind::delay) {
    return push < 0 && structure.delay[parameter.row] <= 0;
  }
  if (parameter.kind == Parameter::Kind::c) {
    return false;
  }
  const Section& section = plant.sections[parameter.row];
  if (parameter.kind == Parameter::Kind::delta) {
    return push < 0 && -section.delta * data.step() * data.step() > 3.138 * 3.138;
  }
  return push < 0 ? section.sigma <= -fastest_decay / data.step()
                  : !structure.may_be_unstable && section.sigma >= -structure.least_decay;
}

// cost(step) = cost - 2 gradient' step + step' hessian step, in units of the natural scales.
class LocalModel {
 public:
  LocalModel(const FitData& data, const Fit& fit) {
    const SignalLayout layout(fit.plant, true);
    const ParameterSet parameters = free_parameters(fit.plant, layout);
    NormalEquations equations =
        normal_equations(parameters, layout, moments_of(data, fit.plant, layout), 1 / fit.variance);
    eliminate_leading(equations.system, equations.size, parameters.linear);
    arma::vec gradient = equations.gradient();
    std::vector<uword> active;
    std::vector<double> scales;
    for (uword k = 0; k < parameters.nonlinear(); ++k) {
      const Parameter& parameter = parameters.shared_at(parameters.linear + k);
      if (parameter.kind == Parameter::Kind::sigma) {
        gradient[k] -= growth_cost_slope(data, fit.plant.sections[parameter.row]) / 2;
      }
      if (!is_blocked(data, fit.plant, parameter, gradient[k])) {
        active.push_back(k);
        moving_.push_back(parameter);
        scales.push_back(natural_scale(data, fit.plant, parameter));
      }
    }
    scales_ = scales;
    const arma::uvec rows(active);
    axes_ = symmetric_eigen(equations.system(rows, rows) % (scales_ * scales_.t()));
    axes_.values = arma::abs(axes_.values) + 1e-9;
    gradient_ = axes_.vectors.t() * (gradient(rows) % scales_);
  }

  // The best step of at most that length, in the coordinates of the Hessian's axes.
  arma::vec step_within(double radius) const {
    double damping = 0;
    arma::vec step = gradient_ / axes_.values;
    // Newton's method on 1 / |step|, which is nearly linear in the damping.
    for (int round = 0; round < 30 && arma::norm(step) > 1.05 * radius; ++round) {
      const double length = arma::norm(step);
      damping += (length / radius - 1) * length * length /
                 arma::dot(step, step / (axes_.values + damping));
      step = gradient_ / (axes_.values + damping);
    }
    return step;
  }

  double predicted_gain(const arma::vec& step) const {
    return arma::dot(step, 2 * gradient_ - axes_.values % step);
  }

  ModalPlant moved(const FitData& data, ModalPlant plant, const arma::vec& step) const {
    const arma::vec change = scales_ % (axes_.vectors * step);
    for (uword k = 0; k < moving_.size(); ++k) {
      value_of(plant, moving_[k]) += change[k];
    }
    plant.structure.delay.clamp(0, arma::datum::inf);
    ModalPlant regrouped = plant_with(modes_of(plant), plant.structure, data);
    // The old linear parameters leave a small residual, from which the new ones follow accurately.
    if (std::equal(plant.sections.begin(), plant.sections.end(), regrouped.sections.begin(),
                   regrouped.sections.end(), [](const Section& x, const Section& y) {
                     return x.size == y.size && x.pivot == y.pivot && !x.slow && !y.slow;
                   })) {
      regrouped.b = plant.b;
      regrouped.d = plant.d;
      regrouped.offset = plant.offset;
      regrouped.starts = plant.starts;
    }
    return regrouped;
  }

 private:
  std::vector<Parameter> moving_;
  arma::vec scales_;
  SymmetricEigen axes_;
  arma::vec gradient_;
};

}  // namespace

void Refinement::advance(const RefineLimits& limits) {
  constexpr double largest_radius = 2;
  constexpr double smallest_radius = 1e-7;
  for (int count = 0; count < limits.steps && !finished_; ++count) {
    const LocalModel model(*data_, fit_);
    const double hope = model.predicted_gain(model.step_within(largest_radius));
    if (fit_.cost - 2 * hope - 5 * limits.tolerance > limits.rival_cost) {
      finished_ = true;
      return;
    }
    double gain = 0;
    while (gain <= 0) {
      const arma::vec step = model.step_within(radius_);
      const double predicted = model.predicted_gain(step);
      if (!(predicted > limits.tolerance) || radius_ < smallest_radius) {
        finished_ = true;
        return;
      }
      Fit trial = fit_linear(*data_, model.moved(*data_, fit_.plant, step), fit_.variance);
      gain = fit_.cost - trial.cost;
      if (gain < 0.25 * predicted) {
        radius_ = arma::norm(step) * (gain > 0 ? 0.5 : 0.25);
      } else if (gain > 0.6 * predicted) {
        radius_ = std::min(std::max(radius_, 2 * arma::norm(step)), largest_radius);
      }
      if (gain > 0) {
        fit_ = std::move(trial);
      }
    }
    // Converged, or not past the rival even after a dozen more steps like this one.
    finished_ = (gain < limits.tolerance && hope < 10 * limits.tolerance) ||
                fit_.cost - 12 * gain > limits.rival_cost;
  }
}

}  // namespace imrep
