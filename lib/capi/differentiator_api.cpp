#include <array>
#include <cmath>

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/option_set.hpp"
#include "signal/differentiate/jets.hpp"
#include "signal/differentiate/window_choice.hpp"

using namespace imrep;
using namespace imrep::capi;

struct imrep_differentiator {
  Differentiator value;
  Timing timing;
  bool needs_uniform_samples;  // the caller chose how the taps are made
  double noise;
  Warnings warnings;
  RunningJet running{value};
};

OptionTable imrep::capi::differentiator_options() {
  static constexpr std::array table{
      OptionSpec{"derivatives", IMREP_OPTION_INTEGER, "[0, 20]", "1", "The highest derivative"},
      OptionSpec{"window", IMREP_OPTION_REAL, "(0, inf)", "auto",
                 "Length of the kernel in time; by default chosen from the signal"},
      OptionSpec{"cutoff", IMREP_OPTION_REAL, "(0, inf)", "auto",
                 "Cutoff in radians per unit of time, instead of a window"},
      OptionSpec{"causal", IMREP_OPTION_SWITCH, "yes|no", "no",
                 "Use past samples only, so that the estimates lag"},
      OptionSpec{"alpha", IMREP_OPTION_REAL, "(-1, 1e6]", "auto",
                 "Exponent of the weight at the newest end; by default beta, or derivatives + 2"},
      OptionSpec{"beta", IMREP_OPTION_REAL, "(-1, 1e6]", "auto",
                 "Exponent of the weight at the oldest end; by default alpha"},
      OptionSpec{"degree", IMREP_OPTION_INTEGER, "[0, 20]", "auto",
                 "Degree N of the Jacobi expansion; by default 0 with a window, a cutoff or "
                 "causal, and otherwise 2 about the centre of the window"},
      OptionSpec{"theta", IMREP_OPTION_REAL, "[-10, 10]", "auto",
                 "Point of the estimate, from -1 (oldest) to 1 (newest); by default the largest "
                 "root of the Jacobi polynomial of degree N + 1"},
      OptionSpec{"rule", IMREP_OPTION_CHOICE, "midpoint|trapezoidal|simpson|integrated", "auto",
                 "Quadrature that gives the taps; by default trapezoidal, or integrated where the "
                 "kernel is infinite at an end"},
      OptionSpec{"correction", IMREP_OPTION_CHOICE, "none|gain|moments", "moments",
                 "What of the quadrature's error is removed; moments makes polynomials exact"},
  };
  return table;
}

namespace {

bool window_is_given(const OptionSet& options) {
  return options.given("window") || options.given("cutoff");
}

DifferentiatorDesign differentiator_design(const OptionSet& options) {
  DifferentiatorDesign design;
  design.derivatives = options.integer("derivatives").value_or(1);
  KernelShape& shape = design.shape;
  shape.alpha =
      options.real("alpha").value_or(options.real("beta").value_or(design.derivatives + 2));
  shape.beta = options.real("beta").value_or(shape.alpha);
  shape.degree = options.integer("degree").value_or(0);
  shape.theta = options.real("theta");
  if (!options.given("degree") && !window_is_given(options) && options.enabled("causal") != true) {
    shape.degree = 2;
    shape.theta = shape.theta.value_or((shape.beta - shape.alpha) / (shape.alpha + shape.beta + 2));
  }
  const std::string_view rule = options.choice("rule").value_or(
      std::min(shape.alpha, shape.beta) < design.derivatives ? "integrated" : "trapezoidal");
  design.rule = rule == "midpoint"      ? Rule::midpoint
                : rule == "trapezoidal" ? Rule::trapezoidal
                : rule == "simpson"     ? Rule::simpson
                                        : Rule::integrated;
  const auto correction = options.choice("correction");
  design.correction = correction == "none"   ? Correction::none
                      : correction == "gain" ? Correction::gain
                                             : Correction::moments;
  try {
    Kernel(shape, 1).require_derivative(design.derivatives);
  } catch (const Error& error) {
    fail(Status::invalid_option, error.what());
  }
  return design;
}

double given_window(const OptionSet& options, const KernelShape& shape) {
  const auto window = options.real("window");
  const auto cutoff = options.real("cutoff");
  require(window.has_value() != cutoff.has_value(), Status::invalid_option,
          "set either the option window or the option cutoff");
  return window ? *window : Kernel(shape, 1).cutoff() / cutoff.value_or(1);
}

// Takes the window from the options where `choice` is empty.
imrep_differentiator* new_differentiator(const OptionSet& options, double step, double noise,
                                         const std::optional<WindowChoice>& choice) {
  const DifferentiatorDesign design = differentiator_design(options);
  const Differentiator value(design, choice ? choice->window : given_window(options, design.shape),
                             step);
  return new imrep_differentiator{
      value, options.enabled("causal") == true ? Timing::causal : Timing::aligned,
      options.given("rule") || design.correction != Correction::moments, noise,
      choice ? choice->warnings : value.warnings()};
}

struct SampledSignal {
  Clock clock;
  arma::vec values;
};

SampledSignal read_signal(int64_t samples, const double* t, double dt, const double* x) {
  const arma::uword rows = checked_size(samples, "samples", 0, limits::samples);
  require(rows >= 2, Status::insufficient_data, "too few samples: a signal needs 2, and has ",
          rows);
  return {read_clock(rows, t, dt), read_matrix(x, samples, rows, 1, "x", Missing::allowed)};
}

}  // namespace

int32_t imrep_differentiator_create(const imrep_options* options, double dt,
                                    imrep_differentiator** differentiator) {
  return guarded(__func__, [&] {
    required(differentiator, "differentiator") = nullptr;
    *differentiator = new_differentiator(options_for(options, "differentiator"),
                                         checked_positive(dt, "dt"), arma::datum::nan, {});
  });
}

int32_t imrep_differentiator_create_for(const imrep_options* options, int64_t samples,
                                        const double* t, double dt, const double* x,
                                        imrep_differentiator** differentiator) {
  return guarded(__func__, [&] {
    required(differentiator, "differentiator") = nullptr;
    const OptionSet set = options_for(options, "differentiator");
    const auto [clock, signal] = read_signal(samples, t, dt, x);
    std::optional<WindowChoice> choice;
    if (!window_is_given(set)) {
      choice = choose_window(differentiator_design(set), clock, signal);
    }
    *differentiator = new_differentiator(set, clock.step(), noise_level(clock, signal), choice);
  });
}

void imrep_differentiator_destroy(imrep_differentiator* differentiator) {
  delete differentiator;
}

int32_t imrep_differentiator_sizes(const imrep_differentiator* differentiator, int64_t* length,
                                   int64_t* levels) {
  return guarded(__func__, [&] {
    const arma::mat& taps = required(differentiator, "differentiator").value.taps();
    store(length, taps.n_rows);
    store(levels, taps.n_cols);
  });
}

int32_t imrep_differentiator_kernel(const imrep_differentiator* differentiator, double* alpha,
                                    double* beta, int64_t* degree, double* theta, double* window,
                                    double* delay, double* cutoff, int64_t* exactness) {
  return guarded(__func__, [&] {
    const Kernel& kernel = required(differentiator, "differentiator").value.kernel();
    store(alpha, kernel.alpha());
    store(beta, kernel.beta());
    store(degree, kernel.degree());
    store(theta, kernel.theta());
    store(window, kernel.window());
    store(delay, kernel.delay());
    store(cutoff, kernel.cutoff());
    store(exactness, kernel.exactness());
  });
}

int32_t imrep_differentiator_taps(const imrep_differentiator* differentiator, double* taps,
                                  int64_t ldtaps, double* dt, double* lag) {
  return guarded(__func__, [&] {
    const Differentiator& value = required(differentiator, "differentiator").value;
    write_matrix(value.taps(), taps, ldtaps, "taps");
    store(dt, value.step());
    store(lag, value.lag());
  });
}

int32_t imrep_differentiator_noise(const imrep_differentiator* differentiator, double* gain,
                                   double* noise) {
  return guarded(__func__, [&] {
    write_vector(required(differentiator, "differentiator").value.noise_gain(), gain);
    store(noise, differentiator->noise);
  });
}

int32_t imrep_differentiator_time_response(const imrep_differentiator* differentiator,
                                           int64_t count, const double* time, double* impulse,
                                           int64_t ldimpulse, double* step) {
  return guarded(__func__, [&] {
    const Differentiator& value = required(differentiator, "differentiator").value;
    const arma::vec times =
        read_vector(time, checked_size(count, "count", 0, limits::window_samples), "time");
    const arma::mat responses = value.time_response(times);
    write_matrix(responses.tail_cols(value.levels()), impulse, ldimpulse, "impulse");
    write_vector(responses.col(0), step);
  });
}

int32_t imrep_differentiator_frequency_response(const imrep_differentiator* differentiator,
                                                int64_t count, const double* frequency, double* re,
                                                int64_t ldre, double* im, int64_t ldim) {
  return guarded(__func__, [&] {
    const Differentiator& value = required(differentiator, "differentiator").value;
    const arma::uword rows = checked_size(count, "count", 0, limits::window_samples);
    check_target(re, ldre, rows, "re");
    check_target(im, ldim, rows, "im");
    const arma::cx_mat response =
        value.frequency_response(read_vector(frequency, rows, "frequency"));
    write_matrix(arma::real(response), re, ldre, "re");
    write_matrix(arma::imag(response), im, ldim, "im");
  });
}

int32_t imrep_differentiator_apply(const imrep_differentiator* differentiator, int64_t samples,
                                   const double* t, double dt, const double* x, double* jets,
                                   int64_t ldjets) {
  return guarded(__func__, [&] {
    const imrep_differentiator& handle = required(differentiator, "differentiator");
    const auto [clock, signal] = read_signal(samples, t, dt, x);
    require(clock.uniform() || !handle.needs_uniform_samples, Status::invalid_option,
            "the options rule and correction need uniform samples, but the stamps are irregular");
    write_matrix(jets_of(handle.value, clock, signal, handle.timing), jets, ldjets, "jets");
  });
}

int32_t imrep_differentiator_step(imrep_differentiator* differentiator, double sample,
                                  double* jet) {
  return guarded(__func__, [&] {
    RunningJet& running = required(differentiator, "differentiator").running;
    require(!std::isinf(sample), Status::invalid_data, "sample is Inf");
    running.step(sample, jet);
  });
}

int32_t imrep_differentiator_reset(imrep_differentiator* differentiator) {
  return guarded(__func__, [&] { required(differentiator, "differentiator").running.reset(); });
}

int32_t imrep_differentiator_warning_count(const imrep_differentiator* differentiator,
                                           int64_t* count) {
  return guarded(__func__,
                 [&] { store(count, required(differentiator, "differentiator").warnings.size()); });
}

int32_t imrep_differentiator_warning(const imrep_differentiator* differentiator, int64_t index,
                                     const char** code, const char** message) {
  return guarded(__func__, [&] {
    write_warning(required(differentiator, "differentiator").warnings, index, code, message);
  });
}
