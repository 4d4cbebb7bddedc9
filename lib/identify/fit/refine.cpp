#include "identify/fit/refine.hpp"

#include <algorithm>

#include "identify/fit/arrow_equations.hpp"
#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"
#include "optimise/trust_region.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double largest_radius = 2;
constexpr double smallest_radius = 1e-7;

double rate_of(const Section& section, const FitData& data) {
  return std::abs(section.sigma) + std::sqrt(std::abs(section.delta)) + 1 / data.longest();
}

// A change of the parameter over which the output is still roughly linear in it.
double natural_scale(const FitData& data, const ModalPlant& plant, const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::disturbance) {
    return 1;
  }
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
  if (parameter.kind == Parameter::Kind::disturbance) {
    return structure.disturbance[parameter.row].presses_on_bound(parameter.column, push);
  }
  if (parameter.kind == Parameter::Kind::delay) {
    const uword j = parameter.row;
    return push < 0 ? structure.delay[j] <= structure.least_delay[j]
                    : structure.delay[j] >= structure.most_delay[j];
  }
  if (parameter.kind == Parameter::Kind::c) {
    return false;
  }
  const Section& section = plant.sections[parameter.row];
  if (parameter.kind == Parameter::Kind::delta) {
    return push < 0 && std::sqrt(-section.delta) * data.output_step() > 0.9999 * highest_frequency;
  }
  return push < 0 ? section.sigma <= -fastest_decay / data.step()
                  : !structure.may_be_unstable && section.sigma >= -structure.least_decay;
}

// The cost's slope that the innovations do not show: that of the log determinants.
double determinant_slope(const FitData& data, const ModalPlant& plant, const SignalMoments& moments,
                         const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::sigma) {
    return growth_cost_slope(data, plant.sections[parameter.row]);
  }
  return parameter.kind == Parameter::Kind::disturbance
             ? moments.log_determinant_slopes[parameter.row][parameter.column]
             : 0;
}

// The Gauss-Newton model of the cost, in units of the natural scales.
class LocalModel {
 public:
  LocalModel(const FitData& data, const Fit& fit) {
    const SignalLayout layout(fit.plant, true);
    const ParameterSet parameters = free_parameters(fit.plant, layout);
    const SignalMoments moments = moments_of(data, fit.plant, layout, parameters);
    // Adds the determinants' share to the gradient. The scale is zero if the parameter must stay.
    const auto scale_of = [&](uword k, uword unknown, double& gradient) {
      const Parameter& parameter = parameters.list[k];
      gradient -= determinant_slope(data, fit.plant, moments, parameter) / 2;
      if (is_blocked(data, fit.plant, parameter, gradient)) {
        return 0.0;
      }
      moving_.push_back({parameter, unknown, natural_scale(data, fit.plant, parameter)});
      return moving_.back().scale;
    };
    const uword first_nonlinear = parameters.local + parameters.linear;
    if (suits_an_arrow(parameters, data.segments().size())) {
      auto [hessian, gradient, parameter] =
          arrow_equations(parameters, layout, moments, 1 / fit.variance);
      arma::vec scales = unit_scales(hessian.diagonal());
      arma::vec damped(scales.n_elem, arma::fill::zeros);
      for (uword i = 0; i < scales.n_elem; ++i) {
        if (parameter[i] >= first_nonlinear) {
          scales[i] = scale_of(parameter[i], i, gradient[i]);
          damped[i] = 1;
        }
      }
      hessian.scale(scales);
      quadratic_ = {std::move(hessian), gradient % scales, damped};
      return;
    }
    NormalEquations equations = normal_equations(parameters, layout, moments, 1 / fit.variance);
    eliminate_leading(equations.system, equations.size, parameters.linear);
    arma::vec gradient = equations.gradient();
    arma::vec scales(gradient.n_elem);
    for (uword i = 0; i < scales.n_elem; ++i) {
      scales[i] = scale_of(first_nonlinear + i, i, gradient[i]);
    }
    quadratic_ = {equations.hessian() % (scales * scales.t()), gradient % scales};
  }

  const QuadraticModel& quadratic() const { return quadratic_; }

  ModalPlant moved(const FitData& data, ModalPlant plant, const arma::vec& step) const {
    for (const auto& [parameter, unknown, scale] : moving_) {
      value_of(plant, parameter) += scale * step[unknown];
    }
    std::ranges::for_each(plant.structure.disturbance, &ArmaModel::confine);
    ModalPlant regrouped = plant_with(modes_of(plant), plant.structure, data);
    // The old linear parameters leave a small residual, from which the new ones follow accurately.
    if (std::equal(plant.sections.begin(), plant.sections.end(), regrouped.sections.begin(),
                   regrouped.sections.end(), [](const Section& x, const Section& y) {
                     return x.size == y.size && x.pivot == y.pivot &&
                            x.only_input == y.only_input && !x.slow && !y.slow;
                   })) {
      regrouped.b = plant.b;
      regrouped.d = plant.d;
      regrouped.offset = plant.offset;
      regrouped.starts = plant.starts;
      regrouped.levels = plant.levels;
    }
    return regrouped;
  }

 private:
  struct Moving {
    Parameter parameter;
    uword unknown;
    double scale;
  };

  std::vector<Moving> moving_;
  QuadraticModel quadratic_;
};

}  // namespace

// Shrinks the trust region until a step lowers the cost. Returns by how much, or 0 if none does.
double Refinement::descend(double tolerance) {
  const LocalModel model(*data_, fit_);
  while (radius_ > smallest_radius) {
    const arma::vec step = model.quadratic().step_within(radius_);
    const double predicted = model.quadratic().predicted_gain(step);
    if (!(predicted > tolerance)) {
      break;
    }
    Fit trial = fit_linear(*data_, model.moved(*data_, fit_.plant, step), fit_.variance);
    const double gain = fit_.cost - trial.cost;
    radius_ = std::min(next_radius(radius_, model.quadratic().length_of(step), gain / predicted),
                       largest_radius);
    if (gain > 0) {
      fit_ = std::move(trial);
      return std::max(gain, predicted / 10);
    }
  }
  return 0;
}

void Refinement::advance(const RefineLimits& limits) {
  // A fit gives up when so many more steps like its last would not bring it past its rival.
  constexpr double steps_of_grace = 12;
  for (int count = 0; count < limits.steps && !finished_; ++count) {
    const auto least_gain = [&] {
      return std::max(limits.tolerance, (fit_.cost - limits.rival_cost) / steps_of_grace);
    };
    const double gain = descend(least_gain());
    finished_ = gain < least_gain();
  }
}

}  // namespace imrep
