// The doubts that every method can have about its model, worded once.
#pragma once

#include <algorithm>
#include <complex>
#include <string>

#include "base/text.hpp"
#include "model/system/model.hpp"

namespace imrep {

// Does nothing where the model has a warning of that code.
template <class... Parts>
void add_warning(Model& model, const char* code, const Parts&... parts) {
  const auto has_code = [&](const Warning& warning) { return warning.code == code; };
  if (std::none_of(model.warnings.begin(), model.warnings.end(), has_code)) {
    model.warnings.push_back({code, text(parts...)});
  }
}

// A warning that makes the model unreliable. The first one gives the verdict.
void add_doubt(Model& model, const char* code, const std::string& reason, const char* advice);

std::string pole_text(std::complex<double> pole);

inline constexpr double least_good_fit = 50;  // percent; a quarter of the variance is left

// `poor_fit` of one output; or, where no band tells more, of each whose fit is not good.
void warn_of_poor_fit(Model& model, arma::uword output, double fit);
void warn_of_poor_fit(Model& model, const arma::vec& fit);

// `weak_excitation`, where `inputs` ("input u is", "the inputs are") excite less than is needed.
void warn_of_weak_excitation(Model& model, const std::string& inputs, arma::uword excited,
                             arma::uword needed);

// `short_record`, where there are fewer samples than wanted.
void warn_of_few_samples(Model& model, double samples, double wanted);

// `unstable` and `fast_pole`; `short_record` and `uncertain_gain` for a pole that a record of that
// duration does not outlast. It needs the origin's sample time.
void warn_of_poles(Model& model, double duration);

}  // namespace imrep
