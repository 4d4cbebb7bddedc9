#include "identify/checks/model_warnings.hpp"

#include "model/system/analysis.hpp"

namespace imrep {

std::string pole_text(std::complex<double> pole) {
  return pole.imag() == 0
             ? to_text(pole.real(), 4)
             : text(to_text(pole.real(), 4), " +- ", to_text(std::abs(pole.imag()), 4), "j");
}

void add_doubt(Model& model, const char* code, const std::string& reason, const char* advice) {
  add_warning(model, code, reason, ": ", advice);
  if (model.verdict.reliable()) {
    model.verdict = {code, reason, advice};
  }
}

void warn_of_poor_fit(Model& model, arma::uword output, double fit) {
  add_doubt(model, "poor_fit",
            text("the inputs explain too little of ", model.output_names[output],
                 ", which the model fits to ", to_text(fit, 3), "%"),
            "check that the right columns are inputs and outputs, and if so, excite the plant more "
            "strongly");
}

void warn_of_poor_fit(Model& model, const arma::vec& fit) {
  for (arma::uword output = 0; output < fit.n_elem; ++output) {
    if (!(fit[output] >= least_good_fit)) {
      warn_of_poor_fit(model, output, fit[output]);
    }
  }
}

void warn_of_weak_excitation(Model& model, const std::string& inputs, arma::uword excited,
                             arma::uword needed) {
  if (excited < needed) {
    add_doubt(model, "weak_excitation",
              text(inputs, " exciting only of order ", excited, ", and a model of order ",
                   model.system.order(), " needs ", needed,
                   " to be confirmed, so many others fit as well"),
              "record steps, a binary sequence or more frequencies");
  }
}

void warn_of_few_samples(Model& model, double samples, double wanted) {
  if (samples < wanted) {
    add_warning(model, "short_record", to_text(std::round(samples), 10), " samples are few for ",
                model.system.inputs() + model.system.outputs(), " channels and order ",
                model.system.order(), ", so the fit flatters the model. Record at least ",
                to_text(std::ceil(wanted), 10), ", or use fewer channels");
  }
}

void warn_of_poles(Model& model, double duration) {
  const Poles poles = plant_poles_of(model);
  for (arma::uword i = 0; i < poles.values.n_elem; ++i) {
    const std::complex<double> pole = poles.values[i];
    const double size = std::abs(pole);
    constexpr double rounding = 1e-12;  // of an undamped pair's real part
    if (pole.real() > rounding * size) {
      add_warning(model, "unstable", "the pole ", pole_text(pole),
                  " is unstable, so a free run diverges; where it would swamp the record, the fit "
                  "is that of a predictor. If the plant is known to be stable, check which columns "
                  "are the inputs, or set the option stable");
    }
    if (size * model.origin.sample_time > arma::datum::pi) {
      add_warning(model, "fast_pole", "the pole ", pole_text(pole),
                  " is too fast for the sample time of ", model.origin.sample_time,
                  ", so its value is a guess. Sample faster, or lower the order");
    }
    if (size > 0 && size * duration < 1) {
      add_warning(model, "short_record", "the pole ", pole_text(pole),
                  " is slower than the record is long, so the steady gain is an extrapolation. "
                  "Record for at least ",
                  to_text(3 / size, 2));
      add_warning(model, "uncertain_gain", "the record can hardly tell the pole ", pole_text(pole),
                  " from an integrator, so it does not fix the steady gain. Hold the inputs until "
                  "the outputs settle");
    }
    if (poles.real_error[i] > size && size > 0 && pole.imag() == 0) {
      add_warning(model, "uncertain_pole", "the pole ", pole_text(pole),
                  " has a standard error of ", to_text(poles.real_error[i], 2),
                  ", so the data do not place it. Lower the order, or record more");
    }
  }
}

}  // namespace imrep
