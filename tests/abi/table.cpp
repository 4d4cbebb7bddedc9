#include "abi/table.hpp"

#include <array>
#include <memory>
#include <stdexcept>
#include <string_view>

// The arguments may use the fixture f.
#define ROW(function, ...) \
  Row(#function, []([[maybe_unused]] Fixture& f) { return Call(function, __VA_ARGS__); })
#define DESTRUCTOR(function) Destructor(#function, [] { function(nullptr); })

namespace imrep::test {
namespace {

constexpr std::int64_t rows = TwoLags::samples;
constexpr std::int64_t few = 8;
constexpr std::int64_t many = 4500;  // a stream takes so many in parts
constexpr std::int64_t ld = 256;
constexpr std::int64_t capacity = 1 << 23;
constexpr double step = TwoLags::dt;

// Room for an output of any type, with the leading dimension ld.
struct AnyOutput {
  template <class Target>
  operator Target*() const {
    alignas(double) static std::array<char, capacity> room;
    return reinterpret_cast<Target*>(room.data());
  }
} const out;

// Separate input arrays, so that spoiling one leaves the others.
template <int which>
const double* numbers() {
  static std::array<double, 16> values{0.5, 1, 2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43};
  return values.data();
}

const std::int32_t* all_kept() {
  static std::array<std::int32_t, rows> keep;
  keep.fill(1);
  return keep.data();
}

std::int32_t go_on(void* /*context*/, double /*fraction*/, const char* /*stage*/) {
  return 0;
}

// A model with every optional field. Its bad sample is the first input of the fixture's record.
const imrep_model* full_model() {
  constexpr std::string_view json = R"({"format": "imrep-model", "version": 1, "order": 1,
    "inputs": ["u"], "outputs": ["y"], "input_offset": [0], "output_offset": [0],
    "input_delay": [0.05], "hold": "zoh", "image": [[[1], [2]], [[1], [0]]],
    "state_space": {"A": -1, "B": 1, "C": 2, "D": 0},
    "imrep_origin": {"method": "auto", "automatic": [], "sample_time": 0.1, "samples": 200,
      "window": 0, "candidates": [], "at_rest": [true], "input_before": 0,
      "bad_samples": {"kind": ["spike"], "record": 0, "channel": 0, "first": 0, "count": 1,
        "first_time": 0, "last_time": 0, "value": 1, "substitute": 0.5},
      "form": {"name": "fopdt", "free_order": 2, "free_fit": 99, "score": 10}},
    "imrep_uncertainty": {"entries": [0, 1, 4], "columns": 1, "factor": [0.1, 0.2, 0.01]},
    "imrep_band": {"frequencies": [1, 4], "unseen": [0, 0.1], "rivals": [{"order": 1,
      "input_delay": 0.1, "state_space": {"A": -1.1, "B": 1, "C": 2, "D": 0}}]},
    "imrep_verdict": {"code": "poor_fit", "reason": "it fits badly", "advice": "log for longer"},
    "imrep_units": {"time": "s", "channels": ["%", "K"]},
    "imrep_curves": [{"input": [-2, 0.25, 2], "effect": [-1, 0, 3]}],
    "imrep_output_plants": [{"order": 1, "input_delay": 0.05,
      "state_space": {"A": -1, "B": 1, "C": 2, "D": 0},
      "uncertainty": {"entries": [0, 4], "columns": 1, "factor": [0.1, 0.01]},
      "band": {"frequencies": [1, 4], "unseen": [0, 0.1]}}],
    "imrep_running": {"kp": 0.5, "ki": 0.4},
    "imrep_disturbance": {"sample_time": 0.1, "order": 1, "A": 0.9, "K": 0.5, "C": 1,
      "covariance": 0.01}})";
  static const std::shared_ptr<imrep_model> lasting = [&] {
    imrep_model* model = nullptr;
    if (imrep_model_deserialise(json.size(), json.data(), &model) != IMREP_OK) {
      throw std::runtime_error(imrep_last_error());
    }
    return std::shared_ptr<imrep_model>(model, imrep_model_destroy);
  }();
  return lasting.get();
}

std::vector<Row> identification_rows() {
  return {
      ROW(imrep_options_create, "identify", f.fresh(imrep_options_destroy)),
      ROW(imrep_options_set_integer, f.options("identify"), "order", 2),
      ROW(imrep_options_set_real, f.options("identify"), "window", 2.5),
      ROW(imrep_options_set_reals, f.options("identify"), "delay", 2, numbers<0>()),
      ROW(imrep_options_set_text, f.options("identify"), "delay", "0.5, 2"),
      ROW(imrep_options_set_progress, f.options("identify"), go_on, out),
      ROW(imrep_options_count, f.options("identify"), out),
      ROW(imrep_options_describe, f.options("identify"), 1, out, out, out, out, out),
      ROW(imrep_data_create, 2, 3, f.fresh(imrep_data_destroy)),
      ROW(imrep_data_sizes, f.data(), out, out, out),
      ROW(imrep_data_set_name, f.data(), 1, "a name too long for a small string"),
      ROW(imrep_data_set_unit, f.data(), 1, "a unit too long for a small string"),
      ROW(imrep_data_set_time_unit, f.data(), "a unit too long for a small string"),
      ROW(imrep_data_add, f.data(), rows, f.t.data(), 0.0, lenient(f.u.data()), rows,
          lenient(f.y.data()), rows),
      ROW(imrep_data_set_start, f.data(), 0, 1.7e9),
      ROW(imrep_data_set_setpoints, f.data(), 0, rows, lenient(f.y.data()), rows),
      ROW(imrep_data_keep, f.data(), 0, rows, all_kept()),
      ROW(imrep_data_add_response, f.response(), 0, 0, few, lenient(numbers<0>()),
          lenient(numbers<1>()), lenient(numbers<2>()), lenient(numbers<3>())),
      ROW(imrep_data_estimate_response, f.data(), IMREP_HOLD_ZOH, few, numbers<0>(), out, ld, out,
          ld, out, ld),
      ROW(imrep_validate_response, f.model(), f.response(), out, out),
      ROW(imrep_model_frequency_range, f.model(), out, out),
      ROW(imrep_identify, f.response(), f.options("identify", {"max_order", "2"}),
          f.fresh(imrep_model_destroy)),
      ROW(imrep_identify, f.data(), f.options("identify", {"max_order", "2"}),
          f.fresh(imrep_model_destroy)),
      ROW(imrep_identify, f.data(), f.options("identify", {"order", "2", "threads", "2"}),
          f.fresh(imrep_model_destroy)),
      ROW(imrep_identify, f.data(), f.options("identify", {"method", "direct", "order", "2"}),
          f.fresh(imrep_model_destroy)),
  };
}

std::vector<Row> model_rows() {
  return {
      ROW(imrep_model_sizes, f.model(), out, out, out, out),
      ROW(imrep_model_name, f.model(), 1, out),
      ROW(imrep_model_unit, full_model(), 1, out),
      ROW(imrep_model_time_unit, full_model(), out),
      ROW(imrep_model_image, f.model(), out, ld),
      ROW(imrep_model_state_space, f.model(), out, ld, out, ld, out, ld, out, ld),
      ROW(imrep_model_offsets, f.model(), out, out),
      ROW(imrep_model_delays, f.model(), out, out),
      ROW(imrep_model_hold, f.model(), out),
      ROW(imrep_model_verdict, full_model(), out, out, out, out),
      ROW(imrep_model_running_controller, full_model(), out, out),
      ROW(imrep_model_curve_sizes, full_model(), out),
      ROW(imrep_model_curve, full_model(), 0, out, out, out),
      ROW(imrep_model_with_curve, full_model(), 0, few, numbers<0>(), numbers<1>(),
          f.fresh(imrep_model_destroy)),
      ROW(imrep_model_pair_delays, full_model(), out, ld, out, ld, out, ld),
      ROW(imrep_model_output_plant, full_model(), 0, f.fresh(imrep_model_destroy)),
      ROW(imrep_model_rival_count, full_model(), out),
      ROW(imrep_model_rival, full_model(), 0, f.fresh(imrep_model_destroy)),
      ROW(imrep_model_unseen_response, full_model(), 0, 0, few, numbers<0>(), out),
      ROW(imrep_model_warning_count, f.reduced_model(), out),
      ROW(imrep_model_warning, f.reduced_model(), 0, out, out),
      ROW(imrep_model_poles, f.model(), out, out, out, out),
      ROW(imrep_model_zeros, f.model(), out, out, out),
      ROW(imrep_model_gain, f.model(), out, ld, out, ld),
      ROW(imrep_model_frequency_response, f.model(), 0, 0, few, numbers<0>(), out, out, out, out),
      ROW(imrep_model_transfer_function, f.model(), 0, 0, out, out),
      ROW(imrep_model_discretise, f.model(), step, IMREP_HOLD_FOH, out, out, ld, out, ld, out, ld,
          out, ld, out),
      ROW(imrep_model_origin, f.model(), out, out, out, out, out, out, out),
      ROW(imrep_model_candidate_count, f.model(), out),
      ROW(imrep_model_candidate, f.model(), 0, out, out, out, out, out, out, out, out),
      ROW(imrep_model_record_count, full_model(), out),
      ROW(imrep_model_at_rest, full_model(), 0, out),
      ROW(imrep_model_bad_samples_count, full_model(), out),
      ROW(imrep_model_bad_samples, full_model(), 0, out, out, out, out, out, out, out, out),
      ROW(imrep_model_form, full_model(), out, out, out, out),
      ROW(imrep_model_form_parameter, full_model(), 0, 0, "time_constant", out, out),
      ROW(imrep_model_step_response, full_model(), 0, 0, few, numbers<0>(), out, out),
      ROW(imrep_model_summary, f.reduced_model(), lenient(1), out),
      ROW(imrep_model_summary_table, f.copy_of(full_model()), "plant", out),
      ROW(imrep_model_summary_table, f.reduced_model(), "overview", out),
      ROW(imrep_model_disturbance_sizes, full_model(), out),
      ROW(imrep_model_disturbance, full_model(), out, out, ld, out, ld, out, ld, out, ld),
      ROW(imrep_model_disturbance_spectrum, full_model(), 0, few, numbers<0>(), out),
      ROW(imrep_model_serialise, full_model(), lenient(capacity), out, out),
      ROW(imrep_model_deserialise, f.bytes(full_model(), imrep_model_serialise).size(),
          f.bytes(full_model(), imrep_model_serialise).data(), f.fresh(imrep_model_destroy)),
      ROW(imrep_model_save, f.model(), f.model_path()),
      ROW(imrep_model_load, f.model_path(), f.fresh(imrep_model_destroy)),
      ROW(imrep_model_serialise, f.model(), lenient(capacity), out, out),
      ROW(imrep_model_deserialise, f.bytes(f.model(), imrep_model_serialise).size(),
          f.bytes(f.model(), imrep_model_serialise).data(), f.fresh(imrep_model_destroy)),
      ROW(imrep_model_from_state_space, f.options("pencil"), 2, 1, 1, numbers<0>(), 2, numbers<1>(),
          2, numbers<2>(), 1, lenient(numbers<3>()), 1, lenient(numbers<4>()),
          lenient(numbers<5>()), lenient(numbers<6>()), IMREP_HOLD_ZOH,
          f.fresh(imrep_model_destroy)),
  };
}

std::vector<Row> trajectory_rows() {
  return {
      ROW(imrep_simulate, f.model(), few, f.t.data(), 0.0, f.u.data(), few, lenient(numbers<0>()),
          out, ld, out, ld),
      ROW(imrep_simulate, f.model(), few, nullptr, step, f.u.data(), few, nullptr, out, ld, out,
          ld),
      ROW(imrep_model_steady_state, f.model(), numbers<0>(), out, out),
      ROW(imrep_validate, f.model(), few, nullptr, step, lenient(f.u.data()), few,
          lenient(f.y.data()), few, out, out, out, ld, out),
      ROW(imrep_blind_fit, full_model(), few, nullptr, step, lenient(f.u.data()), few,
          lenient(f.y.data()), few, 4, out, out, ld),
      ROW(imrep_prediction_errors, full_model(), few, nullptr, step, lenient(f.u.data()), few,
          lenient(f.y.data()), few, out, ld, out, ld),
      ROW(imrep_without_bad_samples, full_model(), few, nullptr, step, lenient(f.u.data()), few,
          lenient(f.y.data()), few, out, out, ld, out, ld),
      ROW(imrep_predict_jet, f.model(), 1, numbers<0>(), 1, out, ld, out, ld),
      ROW(imrep_predict_sinusoids, f.model(), 2, numbers<0>(), numbers<1>(), 2, numbers<2>(), 2,
          few, nullptr, step, 1, out, ld, out, ld),
      ROW(imrep_predict_spline, f.model(), 16, numbers<0>(), numbers<1>(), 16, 0, few, f.t.data(),
          0.0, 1, out, ld, out, ld),
      ROW(imrep_predict_samples, f.model(), 16, nullptr, step, numbers<0>(), 16, 1, out, ld, out,
          ld),
      ROW(imrep_latent_signal, f.model(), few, nullptr, step, lenient(f.u.data()), few,
          lenient(f.y.data()), few, out, ld, out, ld),
      ROW(imrep_plan_create, f.model(), f.options("plan"), lenient(numbers<0>()),
          lenient(numbers<1>()), numbers<2>(), 2.0, step, f.fresh(imrep_plan_destroy)),
      ROW(imrep_plan_sizes, f.plan(), out, out, out, out),
      ROW(imrep_plan_trajectory, f.plan(), out, ld, out, ld, out, ld),
      ROW(imrep_plan_summary, f.plan(), out, out, out, out),
      ROW(imrep_plan_warning_count, f.plan(), out),
      ROW(imrep_plan_warning, f.plan(), 0, out, out),
  };
}

std::vector<Row> feedback_rows() {
  static const std::array<std::int64_t, 2> horizons{1, 3};
  static const std::int32_t moved = 0;
  return {
      ROW(imrep_estimator_create, f.model(), f.options("estimate"), step,
          f.fresh(imrep_estimator_destroy)),
      ROW(imrep_estimator_sizes, f.estimator(), out, out, out),
      ROW(imrep_estimator_step, f.estimator(), readings(numbers<0>()), readings(numbers<1>()), out,
          out, out, out),
      ROW(imrep_estimator_flags, f.estimator(), out),
      ROW(imrep_estimator_reset, f.estimator()),
      ROW(imrep_forecast, f.model(), f.options("estimate"), few, nullptr, step, lenient(f.u.data()),
          few, lenient(f.y.data()), few, out, out, ld, out, ld, out),
      ROW(imrep_fit_by_horizon, f.model(), f.options("estimate"), few, nullptr, step,
          lenient(f.u.data()), few, lenient(f.y.data()), few, 2, horizons.data(), out, ld),
      ROW(imrep_tuning_create, f.reduced_model(), f.options("tune", {"type", "pi", "dt", "0.2"}), 0,
          0, f.fresh(imrep_tuning_destroy)),
      ROW(imrep_tuning_sizes, f.tuning(), out, out),
      ROW(imrep_tuning_gains, f.tuning(), out, out, out, out, out, out),
      ROW(imrep_tuning_summary, f.tuning(), out, out, out, out, out, out, out, out),
      ROW(imrep_tuning_form, f.tuning(), IMREP_PID_SERIES, step, out, out, out, out, out, out),
      ROW(imrep_tuning_travel, f.tuning(), out, out),
      ROW(imrep_tuning_range, f.tuning(), out, out, out, out, out),
      ROW(imrep_tuning_current, f.tuning(), f.fresh(imrep_tuning_destroy)),
      ROW(imrep_tuning_responses, f.tuning(), out, out, ld, out, ld),
      ROW(imrep_tuning_sensitivity, f.tuning(), out, out, out, out),
      ROW(imrep_tuning_warning_count, f.tuning(), out),
      ROW(imrep_tuning_warning, f.tuning(), 0, out, out),
      ROW(imrep_controller_create, f.reduced_model(), f.options("control", {"input_max", "1"}),
          lenient(&moved), step, f.fresh(imrep_controller_destroy)),
      ROW(imrep_controller_sizes, f.controller(), out, out),
      ROW(imrep_controller_summary, f.controller(), out, out, out),
      ROW(imrep_controller_step, f.controller(), readings(numbers<0>()), readings(numbers<1>()),
          readings(numbers<2>()), out, out),
      ROW(imrep_controller_preview, f.controller(), 3, numbers<0>(), 3),
      ROW(imrep_controller_feedforward, f.controller(), readings(numbers<0>())),
      ROW(imrep_controller_reset, f.controller()),
      ROW(imrep_controller_warning_count, f.controller(), out),
      ROW(imrep_controller_warning, f.controller(), 0, out, out),
      ROW(imrep_tuning_code, f.tuning(), f.options("code"), "pid", f.fresh(imrep_code_destroy)),
      ROW(imrep_controller_code, f.controller(), f.options("code"), "loop",
          f.fresh(imrep_code_destroy)),
      ROW(imrep_code_text, f.code(), out, out),
  };
}

std::vector<Row> pencil_rows() {
  return {
      ROW(imrep_pencil_create, f.options("pencil"), 3, 3, numbers<0>(), 3, f.y.data(), 4,
          f.fresh(imrep_pencil_destroy)),
      ROW(imrep_pencil_sizes, f.pencil(), out, out, out, out, out, out, out, out, out, out),
      ROW(imrep_pencil_structure, f.pencil(), out, out, out),
      ROW(imrep_pencil_eigenvalues, f.pencil(), out, out),
      ROW(imrep_pencil_cuts, f.pencil(), out, out, out, out),
      ROW(imrep_pencil_warning_count, f.pencil(), out),
      ROW(imrep_pencil_warning, f.pencil(), 0, out, out),
      ROW(imrep_pencil_scales, f.pencil(), out, out),
      ROW(imrep_pencil_form, f.pencil(), out, ld, out, ld, out, ld, out, ld),
      ROW(imrep_pencil_null_basis, f.pencil(), 0.0, out, ld),
      ROW(imrep_pencil_embedding, f.pencil(), out, ld),
      ROW(imrep_pencil_embedding_inverse, f.pencil(), 1e-9, out, ld),
      ROW(imrep_tikhonov_inverse, 3, 2, numbers<0>(), 3, 0.1, out, ld),
  };
}

std::vector<Row> signal_rows() {
  return {
      ROW(imrep_differentiator_create, lenient(f.options("differentiator", {"window", "2"})), step,
          f.fresh(imrep_differentiator_destroy)),
      ROW(imrep_differentiator_create_for, lenient(f.options("differentiator")), rows, nullptr,
          step, lenient(f.y.data()), f.fresh(imrep_differentiator_destroy)),
      ROW(imrep_differentiator_sizes, f.differentiator(), out, out),
      ROW(imrep_differentiator_kernel, f.differentiator(), out, out, out, out, out, out, out, out),
      ROW(imrep_differentiator_taps, f.differentiator(), out, ld, out, out),
      ROW(imrep_differentiator_noise, f.differentiator(), out, out),
      ROW(imrep_differentiator_time_response, f.differentiator(), few, numbers<0>(), out, ld, out),
      ROW(imrep_differentiator_frequency_response, f.differentiator(), few, numbers<0>(), out, ld,
          out, ld),
      ROW(imrep_differentiator_apply, f.differentiator(), 30, f.t.data(), 0.0, lenient(f.y.data()),
          out, ld),
      ROW(imrep_differentiator_step, f.differentiator(), lenient(1.0), out),
      ROW(imrep_differentiator_reset, f.differentiator()),
      ROW(imrep_differentiator_warning_count, f.differentiator(), out),
      ROW(imrep_differentiator_warning, f.differentiator(), 0, out, out),
      ROW(imrep_excitation_create, f.options("excite"), 2, 10.0, step,
          f.fresh(imrep_excitation_destroy)),
      ROW(imrep_excitation_design, f.model(), f.options("excite"), 10.0, step,
          f.fresh(imrep_excitation_destroy)),
      ROW(imrep_excitation_sizes, f.excitation(), out, out),
      ROW(imrep_excitation_inputs, f.excitation(), out, ld),
      ROW(imrep_excitation_summary, f.excitation(), out, out, out, out),
      ROW(imrep_excitation_warning_count, f.excitation(), out),
      ROW(imrep_excitation_warning, f.excitation(), 0, out, out),
  };
}

std::vector<Row> accumulator_rows() {
  return {
      ROW(imrep_gramian_create, 1, 1, 4, step, 3.0, 8.0, IMREP_HOLD_FOH, 2,
          f.fresh(imrep_gramian_destroy)),
      ROW(imrep_gramian_sizes, f.gramian(), out, out, out, out),
      ROW(imrep_gramian_add, f.gramian(), rows, lenient(f.u.data()), rows, lenient(f.y.data()),
          rows),
      ROW(imrep_gramian_add_jets, f.gramian(), rows, f.repeated(f.y, 8 * rows), rows),
      ROW(imrep_gramian_cut, f.gramian()),
      ROW(imrep_gramian_matrix, f.gramian(), lenient(1), out, ld),
      ROW(imrep_gramian_spectrum, f.gramian(), out, out),
      ROW(imrep_gramian_image, f.gramian(), 2, out, ld),
      ROW(imrep_gramian_model, f.gramian(), 2, lenient(1), f.fresh(imrep_model_destroy)),
      ROW(imrep_stream_create, f.options("stream"), 1, 1, step, f.fresh(imrep_stream_destroy)),
      ROW(imrep_stream_sizes, f.stream(), out, out, out),
      ROW(imrep_stream_set_name, f.stream(), 1, "a name too long for a small string"),
      ROW(imrep_stream_add, f.stream(), rows, lenient(f.u.data()), rows, lenient(f.y.data()), rows),
      ROW(imrep_stream_add, f.stream(), many, lenient(f.repeated(f.u, many)), many,
          lenient(f.repeated(f.y, many)), many),
      ROW(imrep_stream_cut, f.stream(17)),  // the samples held back begin a new stage
      ROW(imrep_stream_cut, f.stream()),
      ROW(imrep_stream_merge, f.stream(), f.stream()),
      ROW(imrep_stream_model, f.stream(), f.options("stream"), f.fresh(imrep_model_destroy)),
      ROW(imrep_stream_serialise, f.stream(), lenient(capacity), out, out),
      ROW(imrep_stream_deserialise, f.bytes(f.stream(), imrep_stream_serialise).size(),
          f.bytes(f.stream(), imrep_stream_serialise).data(), f.fresh(imrep_stream_destroy)),
  };
}

}  // namespace

std::vector<Row> table() {
  full_model();  // it stays, and is no leak
  std::vector<Row> all;
  for (const std::vector<Row>& part :
       {identification_rows(), model_rows(), trajectory_rows(), feedback_rows(), pencil_rows(),
        signal_rows(), accumulator_rows()}) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

std::vector<Destructor> destructors() {
  return {DESTRUCTOR(imrep_options_destroy),    DESTRUCTOR(imrep_data_destroy),
          DESTRUCTOR(imrep_model_destroy),      DESTRUCTOR(imrep_plan_destroy),
          DESTRUCTOR(imrep_pencil_destroy),     DESTRUCTOR(imrep_differentiator_destroy),
          DESTRUCTOR(imrep_excitation_destroy), DESTRUCTOR(imrep_gramian_destroy),
          DESTRUCTOR(imrep_stream_destroy),     DESTRUCTOR(imrep_estimator_destroy),
          DESTRUCTOR(imrep_tuning_destroy),     DESTRUCTOR(imrep_controller_destroy),
          DESTRUCTOR(imrep_code_destroy)};
}

}  // namespace imrep::test
