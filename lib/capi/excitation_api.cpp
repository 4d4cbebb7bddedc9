#include <array>
#include <cmath>

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/option_set.hpp"
#include "experiment/excitation_order.hpp"
#include "experiment/experiment.hpp"
#include "experiment/input_design.hpp"

using namespace imrep;
using namespace imrep::capi;

struct imrep_excitation {
  arma::mat inputs;
  std::string description;
  Warnings warnings;
  arma::uword order;
  double predicted_error;
};

OptionTable imrep::capi::excite_options() {
  static constexpr std::array table{
      OptionSpec{"signal", IMREP_OPTION_CHOICE, "spline|multisine|binary", "spline",
                 "The kind of signal, where there is no model to design for"},
      OptionSpec{"amplitude", IMREP_OPTION_REALS, "(0, 1e100]", "1",
                 "The largest deviation from the offset: one for all inputs, or one each"},
      OptionSpec{"offset", IMREP_OPTION_REALS, "[-1e100, 1e100]", "auto",
                 "The centre of the inputs; by default 0, or the model's operating point"},
      OptionSpec{"seed", IMREP_OPTION_INTEGER, "[0, 9e15]", "1", "The seed of the random choices"},
      OptionSpec{"degree", IMREP_OPTION_INTEGER, "[0, 25]", "3", "Spline: its degree"},
      OptionSpec{"knots", IMREP_OPTION_INTEGER, "[2, 1e7]", "auto",
                 "Spline: the number of random values; by default one in 20 samples"},
      OptionSpec{"limit", IMREP_OPTION_SWITCH, "yes|no", "yes",
                 "Spline: keep its peak within the amplitude, and not only its knots"},
      OptionSpec{"min_frequency", IMREP_OPTION_REAL, "(0, inf)", "auto",
                 "Multisine: in radians per unit of time; by default one cycle in the duration"},
      OptionSpec{"max_frequency", IMREP_OPTION_REAL, "(0, inf)", "auto",
                 "Multisine: in radians per unit of time; by default one cycle in 20 steps"},
      OptionSpec{"lines", IMREP_OPTION_INTEGER, "[1, 10000]", "auto",
                 "Multisine: the number of sines per input; by default up to 40"},
      OptionSpec{"bit_time", IMREP_OPTION_REAL, "(0, inf)", "auto",
                 "Binary: how long a bit is held; by default up to 10 steps, or what makes the "
                 "given stages fill the duration"},
      OptionSpec{"stages", IMREP_OPTION_INTEGER, "[2, 28]", "auto",
                 "Binary: the period is 2^stages - 1 bits; by default nothing repeats"},
      OptionSpec{"noise", IMREP_OPTION_REALS, "(0, 1e100]", "auto",
                 "Design: the standard deviation of each output's noise; by default the model's "
                 "residual, or else 1% of the output's swing"},
  };
  return table;
}

namespace {

void refuse_options_of_other_signals(const OptionSet& options, std::string_view signal) {
  static constexpr std::array<std::array<std::string_view, 2>, 9> owners{
      {{"degree", "spline"},
       {"knots", "spline"},
       {"limit", "spline"},
       {"min_frequency", "multisine"},
       {"max_frequency", "multisine"},
       {"lines", "multisine"},
       {"bit_time", "binary"},
       {"stages", "binary"},
       {"noise", "designed"}}};
  for (const auto& [option, owner] : owners) {
    require(owner == signal || !options.given(option), Status::invalid_option, "option ", option,
            " is for a ", owner, " signal, not a ", signal, " one");
  }
}

// One value stands for all channels.
arma::vec excite_option_per_channel(const OptionSet& options, std::string_view name,
                                    arma::uword channels, const arma::vec& otherwise = {}) {
  const auto values = options.reals(name);
  if (!values) {
    return otherwise;
  }
  require(values->size() == 1 || values->size() == channels, Status::invalid_option, "option ",
          name, " has ", values->size(), " values for ", channels, " channels");
  return values->size() == 1 ? arma::vec(channels, arma::fill::value(values->front()))
                             : arma::vec(*values);
}

ExcitationShape excitation_shape(const OptionSet& options, arma::uword inputs, double duration,
                                 double dt) {
  constexpr double most_values = 1e8;
  const double steps =
      std::round(checked_positive(duration, "duration") / checked_positive(dt, "dt"));
  require(steps >= 3, Status::invalid_argument, "the duration of ", duration,
          " must be at least three steps of ", dt);
  require((steps + 1) * inputs <= most_values, Status::limit_exceeded, "samples times inputs is ",
          (steps + 1) * inputs, ", past the limit of ", most_values);
  return {static_cast<arma::uword>(steps) + 1, inputs,
          static_cast<std::uint64_t>(options.integer("seed").value_or(1))};
}

Experiment standard_experiment(const OptionSet& options, const ExcitationShape& shape, double dt) {
  const std::string_view signal = options.choice("signal").value_or("spline");
  refuse_options_of_other_signals(options, signal);
  if (signal == "multisine") {
    return multisine_experiment(shape, dt, options.real("min_frequency"),
                                options.real("max_frequency"), options.integer("lines"));
  }
  if (signal == "binary") {
    return binary_experiment(shape, dt, options.real("bit_time"), options.integer("stages"));
  }
  return spline_experiment(shape, options.integer("degree").value_or(3), options.integer("knots"),
                           options.enabled("limit") == true);
}

imrep_excitation finished_excitation(Experiment experiment, const arma::vec& amplitude,
                                     const arma::vec& offset, double predicted_error) {
  const arma::uword order = excitation_order_of(experiment.inputs);
  // A first-order plant with one input already needs three.
  if (order < 3) {
    experiment.warnings.push_back(
        {"weak_excitation", text("the inputs are exciting only of order ", order,
                                 ", too low for most plants; use more samples, knots or lines")});
  }
  experiment.inputs.each_row() %= amplitude.t();
  experiment.inputs.each_row() += offset.t();
  return {std::move(experiment.inputs), std::move(experiment.description),
          std::move(experiment.warnings), order, predicted_error};
}

}  // namespace

int32_t imrep_excitation_create(const imrep_options* options, int64_t m, double duration, double dt,
                                imrep_excitation** excitation) {
  return guarded(__func__, [&] {
    create(excitation, "excitation", [&] {
      const OptionSet set = options_for(options, "excite");
      const arma::uword inputs = checked_size(m, "m (inputs)", 1, limits::channels);
      const arma::vec amplitude = excite_option_per_channel(set, "amplitude", inputs);
      const arma::vec offset = excite_option_per_channel(set, "offset", inputs, arma::vec(inputs));
      return finished_excitation(
          standard_experiment(set, excitation_shape(set, inputs, duration, dt), dt), amplitude,
          offset, arma::datum::nan);
    });
  });
}

int32_t imrep_excitation_design(const imrep_model* model, const imrep_options* options,
                                double duration, double dt, imrep_excitation** excitation) {
  return guarded(__func__, [&] {
    create(excitation, "excitation", [&] {
      const Model& plant = required(model, "model").value;
      const OptionSet set = options_for(options, "excite");
      require(!set.given("signal"), Status::invalid_option,
              "option signal cannot be set where the input is designed for a model");
      refuse_options_of_other_signals(set, "designed");
      const ExcitationShape shape = excitation_shape(set, plant.system.inputs(), duration, dt);
      const arma::vec amplitude = set.given("amplitude")
                                      ? excite_option_per_channel(set, "amplitude", shape.inputs)
                                      : usual_amplitudes(plant);
      const arma::vec offset =
          excite_option_per_channel(set, "offset", shape.inputs, usual_offsets(plant, amplitude));
      DesignedInput design =
          design_input(plant, {shape.samples, dt, amplitude,
                               excite_option_per_channel(set, "noise", plant.system.outputs()),
                               shape.seed, set.progress, offset});
      std::string description = "held steps, designed for the model and an output noise of";
      for (arma::uword j = 0; j < design.noise.n_elem; ++j) {
        description += text(j > 0 ? ", " : " ", to_text(design.noise[j], 3));
      }
      return finished_excitation({std::move(design.inputs), description, design.warnings},
                                 amplitude, offset, design.predicted_error);
    });
  });
}

void imrep_excitation_destroy(imrep_excitation* excitation) {
  delete excitation;
}

int32_t imrep_excitation_sizes(const imrep_excitation* excitation, int64_t* samples, int64_t* m) {
  return guarded(__func__, [&] {
    store(samples, required(excitation, "excitation").inputs.n_rows);
    store(m, excitation->inputs.n_cols);
  });
}

int32_t imrep_excitation_inputs(const imrep_excitation* excitation, double* u, int64_t ldu) {
  return guarded(__func__,
                 [&] { write_matrix(required(excitation, "excitation").inputs, u, ldu, "u"); });
}

int32_t imrep_excitation_summary(const imrep_excitation* excitation, const char** description,
                                 int64_t* order, int64_t* tested_order, double* predicted_error) {
  return guarded(__func__, [&] {
    store(description, required(excitation, "excitation").description.c_str());
    store(order, excitation->order);
    store(tested_order, highest_tested_order(excitation->inputs.n_cols));
    store(predicted_error, excitation->predicted_error);
  });
}

int32_t imrep_excitation_warning_count(const imrep_excitation* excitation, int64_t* count) {
  return guarded(__func__,
                 [&] { store(count, required(excitation, "excitation").warnings.size()); });
}

int32_t imrep_excitation_warning(const imrep_excitation* excitation, int64_t index,
                                 const char** code, const char** message) {
  return guarded(__func__, [&] {
    write_warning(required(excitation, "excitation").warnings, index, code, message);
  });
}
