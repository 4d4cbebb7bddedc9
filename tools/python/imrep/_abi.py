"""The C interface, function by function. Written by tools/bindings/generate.py.

Sizes and leading dimensions come from the arrays, outputs are returned, and a failure raises.
"""

import ctypes as ct

from . import _runtime as rt

HEADER_VERSION = 10200
OK = 0
INVALID_ARGUMENT = 1
INVALID_OPTION = 2
INVALID_DATA = 3
INSUFFICIENT_DATA = 4
NO_SOLUTION = 5
NUMERICAL_FAILURE = 6
LIMIT_EXCEEDED = 7
OUT_OF_MEMORY = 8
FILE_ERROR = 9
INVALID_FORMAT = 10
CANCELLED = 11
INTERNAL_ERROR = 12
HOLD_ZOH = 0
HOLD_FOH = 1
HOLD_SPLINE = 2
OPTION_INTEGER = 1
OPTION_REAL = 2
OPTION_REALS = 3
OPTION_SWITCH = 4
OPTION_CHOICE = 5
PID_PARALLEL = 0
PID_STANDARD = 1
PID_SERIES = 2
STEP_INPUT_LIMITED = 1
STEP_OUTPUT_LIMIT_UNMET = 2
STEP_MEASUREMENT_MISSING = 4
STEP_SETPOINT_MISSING = 8
STEP_UNFINISHED = 16
STEP_RESTARTED = 32
STEP_SETPOINT_HELD_BACK = 64

ProgressCallback = ct.CFUNCTYPE(ct.c_int32, ct.c_void_p, ct.c_double, ct.c_char_p)

_c = rt.library
rt.declare("imrep_version", ct.c_char_p)
rt.declare("imrep_version_number", ct.c_int32)
rt.declare("imrep_last_error", ct.c_char_p)
rt.declare("imrep_options_create", ct.c_int32, ct.c_char_p, ct.c_void_p)
rt.declare("imrep_options_destroy", None, ct.c_void_p)
rt.declare("imrep_options_set_integer", ct.c_int32, ct.c_void_p, ct.c_char_p, ct.c_int64)
rt.declare("imrep_options_set_real", ct.c_int32, ct.c_void_p, ct.c_char_p, ct.c_double)
rt.declare("imrep_options_set_reals", ct.c_int32, ct.c_void_p, ct.c_char_p, ct.c_int64, ct.c_void_p)
rt.declare("imrep_options_set_text", ct.c_int32, ct.c_void_p, ct.c_char_p, ct.c_char_p)
rt.declare("imrep_options_set_progress", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_options_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_options_describe", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_data_create", ct.c_int32, ct.c_int64, ct.c_int64, ct.c_void_p)
rt.declare("imrep_data_destroy", None, ct.c_void_p)
rt.declare("imrep_data_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_data_set_name", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_char_p)
rt.declare("imrep_data_set_unit", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_char_p)
rt.declare("imrep_data_set_time_unit", ct.c_int32, ct.c_void_p, ct.c_char_p)
rt.declare(
    "imrep_data_add", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare("imrep_data_set_start", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_double)
rt.declare(
    "imrep_data_set_setpoints", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p,
    ct.c_int64
)
rt.declare("imrep_data_keep", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p)
rt.declare("imrep_identify", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_destroy", None, ct.c_void_p)
rt.declare(
    "imrep_model_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_model_name", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p)
rt.declare("imrep_model_unit", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p)
rt.declare("imrep_model_time_unit", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_image", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64)
rt.declare(
    "imrep_model_state_space", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare("imrep_model_offsets", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_delays", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_hold", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_model_verdict", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p
)
rt.declare("imrep_model_running_controller", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_warning_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_warning", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_model_poles", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_model_zeros", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_model_gain", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_model_frequency_response", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_int64,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_model_step_response", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_int64,
    ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_model_transfer_function", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p,
    ct.c_void_p
)
rt.declare(
    "imrep_model_discretise", ct.c_int32, ct.c_void_p, ct.c_double, ct.c_int32, ct.c_void_p,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64, ct.c_void_p
)
rt.declare(
    "imrep_model_origin", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_model_candidate_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_model_candidate", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_model_record_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_at_rest", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p)
rt.declare("imrep_model_bad_samples_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_model_bad_samples", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_model_form", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_model_form_parameter", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_char_p,
    ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_model_summary", ct.c_int32, ct.c_void_p, ct.c_int32, ct.c_void_p)
rt.declare("imrep_model_summary_table", ct.c_int32, ct.c_void_p, ct.c_char_p, ct.c_void_p)
rt.declare("imrep_model_curve_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_model_curve", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_model_with_curve", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p,
    ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_model_pair_delays", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare("imrep_model_output_plant", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p)
rt.declare(
    "imrep_data_add_response", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_int64,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_validate_response", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_model_frequency_range", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_data_estimate_response", ct.c_int32, ct.c_void_p, ct.c_int32, ct.c_int64, ct.c_void_p,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare("imrep_model_rival_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_rival", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p)
rt.declare(
    "imrep_model_unseen_response", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_int64,
    ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_model_disturbance_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_model_disturbance", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_int64,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_model_disturbance_spectrum", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64,
    ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_model_save", ct.c_int32, ct.c_void_p, ct.c_char_p)
rt.declare("imrep_model_load", ct.c_int32, ct.c_char_p, ct.c_void_p)
rt.declare("imrep_model_serialise", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_model_deserialise", ct.c_int32, ct.c_int64, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_simulate", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_model_steady_state", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_validate", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_int64,
    ct.c_void_p
)
rt.declare(
    "imrep_blind_fit", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_prediction_errors", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64
)
rt.declare(
    "imrep_without_bad_samples", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p, ct.c_int64,
    ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_predict_jet", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_predict_sinusoids", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p, ct.c_double, ct.c_int64,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_predict_spline", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p,
    ct.c_int64, ct.c_int64, ct.c_int64, ct.c_void_p, ct.c_double, ct.c_int64, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_predict_samples", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double,
    ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_latent_signal", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64
)
rt.declare(
    "imrep_plan_create", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_double, ct.c_double, ct.c_void_p
)
rt.declare("imrep_plan_destroy", None, ct.c_void_p)
rt.declare(
    "imrep_plan_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_plan_trajectory", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_plan_summary", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p
)
rt.declare("imrep_plan_warning_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_plan_warning", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_estimator_create", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_double, ct.c_void_p)
rt.declare("imrep_estimator_destroy", None, ct.c_void_p)
rt.declare("imrep_estimator_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_estimator_step", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_estimator_flags", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_estimator_reset", ct.c_int32, ct.c_void_p)
rt.declare(
    "imrep_forecast", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p, ct.c_int64,
    ct.c_void_p, ct.c_int64, ct.c_void_p
)
rt.declare(
    "imrep_fit_by_horizon", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_double, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p,
    ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_tuning_create", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p
)
rt.declare("imrep_tuning_destroy", None, ct.c_void_p)
rt.declare("imrep_tuning_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_tuning_gains", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_tuning_summary", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_tuning_form", ct.c_int32, ct.c_void_p, ct.c_int32, ct.c_double, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_tuning_travel", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_tuning_range", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_tuning_current", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_tuning_responses", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_int64,
    ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_tuning_sensitivity", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p
)
rt.declare("imrep_tuning_warning_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_tuning_warning", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_controller_create", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_double,
    ct.c_void_p
)
rt.declare("imrep_controller_destroy", None, ct.c_void_p)
rt.declare("imrep_controller_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_controller_summary", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_controller_step", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_controller_preview", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64)
rt.declare("imrep_controller_feedforward", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_controller_reset", ct.c_int32, ct.c_void_p)
rt.declare("imrep_controller_warning_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_controller_warning", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_tuning_code", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_char_p, ct.c_void_p)
rt.declare("imrep_controller_code", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_char_p, ct.c_void_p)
rt.declare("imrep_code_destroy", None, ct.c_void_p)
rt.declare("imrep_code_text", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_pencil_create", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_void_p, ct.c_int64,
    ct.c_void_p, ct.c_int64, ct.c_void_p
)
rt.declare("imrep_pencil_destroy", None, ct.c_void_p)
rt.declare(
    "imrep_pencil_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_pencil_structure", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_pencil_eigenvalues", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_pencil_cuts", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_pencil_warning_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_pencil_warning", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_pencil_scales", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_pencil_form", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare("imrep_pencil_null_basis", ct.c_int32, ct.c_void_p, ct.c_double, ct.c_void_p, ct.c_int64)
rt.declare("imrep_pencil_embedding", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64)
rt.declare(
    "imrep_pencil_embedding_inverse", ct.c_int32, ct.c_void_p, ct.c_double, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_tikhonov_inverse", ct.c_int32, ct.c_int64, ct.c_int64, ct.c_void_p, ct.c_int64,
    ct.c_double, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_model_from_state_space", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_int64,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_int32, ct.c_void_p
)
rt.declare("imrep_differentiator_create", ct.c_int32, ct.c_void_p, ct.c_double, ct.c_void_p)
rt.declare(
    "imrep_differentiator_create_for", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_double, ct.c_void_p, ct.c_void_p
)
rt.declare("imrep_differentiator_destroy", None, ct.c_void_p)
rt.declare("imrep_differentiator_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_differentiator_kernel", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_differentiator_taps", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_void_p
)
rt.declare("imrep_differentiator_noise", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_differentiator_time_response", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_void_p, ct.c_int64, ct.c_void_p
)
rt.declare(
    "imrep_differentiator_frequency_response", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64
)
rt.declare(
    "imrep_differentiator_apply", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_double,
    ct.c_void_p, ct.c_void_p, ct.c_int64
)
rt.declare("imrep_differentiator_step", ct.c_int32, ct.c_void_p, ct.c_double, ct.c_void_p)
rt.declare("imrep_differentiator_reset", ct.c_int32, ct.c_void_p)
rt.declare("imrep_differentiator_warning_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_differentiator_warning", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_excitation_create", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_double, ct.c_double,
    ct.c_void_p
)
rt.declare(
    "imrep_excitation_design", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_double, ct.c_double,
    ct.c_void_p
)
rt.declare("imrep_excitation_destroy", None, ct.c_void_p)
rt.declare("imrep_excitation_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_excitation_inputs", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_int64)
rt.declare(
    "imrep_excitation_summary", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p
)
rt.declare("imrep_excitation_warning_count", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare(
    "imrep_excitation_warning", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p
)
rt.declare(
    "imrep_gramian_create", ct.c_int32, ct.c_int64, ct.c_int64, ct.c_int64, ct.c_double,
    ct.c_double, ct.c_double, ct.c_int32, ct.c_int64, ct.c_void_p
)
rt.declare("imrep_gramian_destroy", None, ct.c_void_p)
rt.declare(
    "imrep_gramian_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p,
    ct.c_void_p
)
rt.declare(
    "imrep_gramian_add", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64
)
rt.declare("imrep_gramian_add_jets", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64)
rt.declare("imrep_gramian_cut", ct.c_int32, ct.c_void_p)
rt.declare("imrep_gramian_matrix", ct.c_int32, ct.c_void_p, ct.c_int32, ct.c_void_p, ct.c_int64)
rt.declare("imrep_gramian_spectrum", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_gramian_image", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64)
rt.declare("imrep_gramian_model", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int32, ct.c_void_p)
rt.declare(
    "imrep_stream_create", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_int64, ct.c_double, ct.c_void_p
)
rt.declare("imrep_stream_destroy", None, ct.c_void_p)
rt.declare("imrep_stream_sizes", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_stream_set_name", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_char_p)
rt.declare(
    "imrep_stream_add", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_int64, ct.c_void_p,
    ct.c_int64
)
rt.declare("imrep_stream_cut", ct.c_int32, ct.c_void_p)
rt.declare("imrep_stream_merge", ct.c_int32, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_stream_model", ct.c_int32, ct.c_void_p, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_stream_serialise", ct.c_int32, ct.c_void_p, ct.c_int64, ct.c_void_p, ct.c_void_p)
rt.declare("imrep_stream_deserialise", ct.c_int32, ct.c_int64, ct.c_void_p, ct.c_void_p)


class OptionsHandle(rt.Handle):
    destroy = _c.imrep_options_destroy


class DataHandle(rt.Handle):
    destroy = _c.imrep_data_destroy


class ModelHandle(rt.Handle):
    destroy = _c.imrep_model_destroy


class PlanHandle(rt.Handle):
    destroy = _c.imrep_plan_destroy


class EstimatorHandle(rt.Handle):
    destroy = _c.imrep_estimator_destroy


class TuningHandle(rt.Handle):
    destroy = _c.imrep_tuning_destroy


class ControllerHandle(rt.Handle):
    destroy = _c.imrep_controller_destroy


class CodeHandle(rt.Handle):
    destroy = _c.imrep_code_destroy


class PencilHandle(rt.Handle):
    destroy = _c.imrep_pencil_destroy


class DifferentiatorHandle(rt.Handle):
    destroy = _c.imrep_differentiator_destroy


class ExcitationHandle(rt.Handle):
    destroy = _c.imrep_excitation_destroy


class GramianHandle(rt.Handle):
    destroy = _c.imrep_gramian_destroy


class StreamHandle(rt.Handle):
    destroy = _c.imrep_stream_destroy


def version() -> str:
    return rt.decoded(_c.imrep_version())


def version_number() -> int:
    return int(_c.imrep_version_number())


def last_error() -> str:
    return rt.decoded(_c.imrep_last_error())


def options_create(task: str) -> OptionsHandle:
    options = OptionsHandle()
    rt.check(_c.imrep_options_create(rt.encoded(task), options.receiver()))
    return options


def options_set_integer(options: OptionsHandle | None, name: str, value: int) -> None:
    rt.check(_c.imrep_options_set_integer(options, rt.encoded(name), rt.integer(value, ct.c_int64)))


def options_set_real(options: OptionsHandle | None, name: str, value: float) -> None:
    rt.check(_c.imrep_options_set_real(options, rt.encoded(name), value))


def options_set_reals(options: OptionsHandle | None, name: str, values: rt.Input) -> None:
    values = rt.as_array(values, ct.c_double, 1)
    count = rt.extent((values, 0))
    rt.check_shape("values", values, count)
    rt.check(_c.imrep_options_set_reals(options, rt.encoded(name), count, rt.address(values)))


def options_set_text(options: OptionsHandle | None, name: str, value: str) -> None:
    rt.check(_c.imrep_options_set_text(options, rt.encoded(name), rt.encoded(value)))


def options_set_progress(
    options: OptionsHandle | None, callback: object, context: int | None
) -> None:
    rt.check(_c.imrep_options_set_progress(options, callback, context))


def options_count(options: OptionsHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_options_count(options, ct.byref(count)))
    return count.value


def options_describe(options: OptionsHandle | None, index: int) -> tuple[str, int, str, str, str]:
    name = ct.c_char_p()
    type = ct.c_int32()
    range = ct.c_char_p()
    default_value = ct.c_char_p()
    description = ct.c_char_p()
    rt.check(_c.imrep_options_describe(
        options, rt.integer(index, ct.c_int64), ct.byref(name), ct.byref(type), ct.byref(range),
        ct.byref(default_value), ct.byref(description)
    ))
    return (
        rt.decoded(name.value), type.value, rt.decoded(range.value),
        rt.decoded(default_value.value), rt.decoded(description.value)
    )


def data_create(m: int, p: int) -> DataHandle:
    data = DataHandle()
    rt.check(_c.imrep_data_create(
        rt.integer(m, ct.c_int64), rt.integer(p, ct.c_int64), data.receiver()
    ))
    return data


def data_sizes(data: DataHandle | None) -> tuple[int, int, int]:
    m = ct.c_int64()
    p = ct.c_int64()
    records = ct.c_int64()
    rt.check(_c.imrep_data_sizes(data, ct.byref(m), ct.byref(p), ct.byref(records)))
    return (m.value, p.value, records.value)


def data_set_name(data: DataHandle | None, channel: int, name: str) -> None:
    rt.check(_c.imrep_data_set_name(data, rt.integer(channel, ct.c_int64), rt.encoded(name)))


def data_set_unit(data: DataHandle | None, channel: int, unit: str) -> None:
    rt.check(_c.imrep_data_set_unit(data, rt.integer(channel, ct.c_int64), rt.encoded(unit)))


def data_set_time_unit(data: DataHandle | None, unit: str) -> None:
    rt.check(_c.imrep_data_set_time_unit(data, rt.encoded(unit)))


def data_add(data: DataHandle | None, t: rt.Input, dt: float, u: rt.Input, y: rt.Input) -> None:
    m, p, _ = data_sizes(data)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((t, 0), (u, 0), (y, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    rt.check(_c.imrep_data_add(
        data, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(y), rt.leading(y)
    ))


def data_set_start(data: DataHandle | None, record: int, start: float) -> None:
    rt.check(_c.imrep_data_set_start(data, rt.integer(record, ct.c_int64), start))


def data_set_setpoints(data: DataHandle | None, record: int, setpoints: rt.Input) -> None:
    _, p, _ = data_sizes(data)
    setpoints = rt.as_array(setpoints, ct.c_double, 2)
    samples = rt.extent((setpoints, 0))
    rt.check_shape("setpoints", setpoints, samples, p)
    rt.check(_c.imrep_data_set_setpoints(
        data, rt.integer(record, ct.c_int64), samples, rt.address(setpoints), rt.leading(setpoints)
    ))


def data_keep(data: DataHandle | None, record: int, keep: rt.Input) -> None:
    keep = rt.as_array(keep, ct.c_int32, 1)
    samples = rt.extent((keep, 0))
    rt.check_shape("keep", keep, samples)
    rt.check(_c.imrep_data_keep(data, rt.integer(record, ct.c_int64), samples, rt.address(keep)))


def identify(data: DataHandle | None, options: OptionsHandle | None) -> ModelHandle:
    model = ModelHandle()
    rt.check(_c.imrep_identify(data, options, model.receiver()))
    return model


def model_sizes(model: ModelHandle | None) -> tuple[int, int, int, int]:
    n = ct.c_int64()
    m = ct.c_int64()
    p = ct.c_int64()
    degree = ct.c_int64()
    rt.check(_c.imrep_model_sizes(model, ct.byref(n), ct.byref(m), ct.byref(p), ct.byref(degree)))
    return (n.value, m.value, p.value, degree.value)


def model_name(model: ModelHandle | None, channel: int) -> str:
    name = ct.c_char_p()
    rt.check(_c.imrep_model_name(model, rt.integer(channel, ct.c_int64), ct.byref(name)))
    return rt.decoded(name.value)


def model_unit(model: ModelHandle | None, channel: int) -> str:
    unit = ct.c_char_p()
    rt.check(_c.imrep_model_unit(model, rt.integer(channel, ct.c_int64), ct.byref(unit)))
    return rt.decoded(unit.value)


def model_time_unit(model: ModelHandle | None) -> str:
    unit = ct.c_char_p()
    rt.check(_c.imrep_model_time_unit(model, ct.byref(unit)))
    return rt.decoded(unit.value)


def model_image(model: ModelHandle | None) -> rt.Reals:
    _, m, p, degree = model_sizes(model)
    image: rt.Reals = rt.allocate(ct.c_double, (m + p), (degree + 1) * m)
    rt.check(_c.imrep_model_image(model, rt.address(image), rt.leading(image)))
    return image


def model_state_space(model: ModelHandle | None) -> tuple[rt.Reals, rt.Reals, rt.Reals, rt.Reals]:
    n, m, p, _ = model_sizes(model)
    a: rt.Reals = rt.allocate(ct.c_double, n, n)
    b: rt.Reals = rt.allocate(ct.c_double, n, m)
    c: rt.Reals = rt.allocate(ct.c_double, p, n)
    d: rt.Reals = rt.allocate(ct.c_double, p, m)
    rt.check(_c.imrep_model_state_space(
        model, rt.address(a), rt.leading(a), rt.address(b), rt.leading(b), rt.address(c),
        rt.leading(c), rt.address(d), rt.leading(d)
    ))
    return (a, b, c, d)


def model_offsets(model: ModelHandle | None) -> tuple[rt.Reals, rt.Reals]:
    _, m, p, _ = model_sizes(model)
    input_offset: rt.Reals = rt.allocate(ct.c_double, m)
    output_offset: rt.Reals = rt.allocate(ct.c_double, p)
    rt.check(_c.imrep_model_offsets(model, rt.address(input_offset), rt.address(output_offset)))
    return (input_offset, output_offset)


def model_delays(model: ModelHandle | None) -> tuple[rt.Reals, rt.Reals]:
    _, m, _, _ = model_sizes(model)
    delay: rt.Reals = rt.allocate(ct.c_double, m)
    delay_error: rt.Reals = rt.allocate(ct.c_double, m)
    rt.check(_c.imrep_model_delays(model, rt.address(delay), rt.address(delay_error)))
    return (delay, delay_error)


def model_hold(model: ModelHandle | None) -> int:
    hold = ct.c_int32()
    rt.check(_c.imrep_model_hold(model, ct.byref(hold)))
    return hold.value


def model_verdict(model: ModelHandle | None) -> tuple[int, str, str, str]:
    reliable = ct.c_int32()
    code = ct.c_char_p()
    reason = ct.c_char_p()
    advice = ct.c_char_p()
    rt.check(_c.imrep_model_verdict(
        model, ct.byref(reliable), ct.byref(code), ct.byref(reason), ct.byref(advice)
    ))
    return (
        reliable.value, rt.decoded(code.value), rt.decoded(reason.value), rt.decoded(advice.value)
    )


def model_running_controller(model: ModelHandle | None) -> tuple[float, float]:
    kp = ct.c_double()
    ki = ct.c_double()
    rt.check(_c.imrep_model_running_controller(model, ct.byref(kp), ct.byref(ki)))
    return (kp.value, ki.value)


def model_warning_count(model: ModelHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_model_warning_count(model, ct.byref(count)))
    return count.value


def model_warning(model: ModelHandle | None, index: int) -> tuple[str, str]:
    code = ct.c_char_p()
    message = ct.c_char_p()
    rt.check(_c.imrep_model_warning(
        model, rt.integer(index, ct.c_int64), ct.byref(code), ct.byref(message)
    ))
    return (rt.decoded(code.value), rt.decoded(message.value))


def model_poles(model: ModelHandle | None) -> tuple[rt.Reals, rt.Reals, rt.Reals, rt.Reals]:
    n, _, _, _ = model_sizes(model)
    re: rt.Reals = rt.allocate(ct.c_double, n)
    im: rt.Reals = rt.allocate(ct.c_double, n)
    re_error: rt.Reals = rt.allocate(ct.c_double, n)
    im_error: rt.Reals = rt.allocate(ct.c_double, n)
    rt.check(_c.imrep_model_poles(
        model, rt.address(re), rt.address(im), rt.address(re_error), rt.address(im_error)
    ))
    return (re, im, re_error, im_error)


def model_zeros(model: ModelHandle | None) -> tuple[int, rt.Reals, rt.Reals]:
    n, _, _, _ = model_sizes(model)
    count = ct.c_int64()
    re: rt.Reals = rt.allocate(ct.c_double, n)
    im: rt.Reals = rt.allocate(ct.c_double, n)
    rt.check(_c.imrep_model_zeros(model, ct.byref(count), rt.address(re), rt.address(im)))
    return (count.value, re, im)


def model_gain(model: ModelHandle | None) -> tuple[rt.Reals, rt.Reals]:
    _, m, p, _ = model_sizes(model)
    gain: rt.Reals = rt.allocate(ct.c_double, p, m)
    gain_error: rt.Reals = rt.allocate(ct.c_double, p, m)
    rt.check(_c.imrep_model_gain(
        model, rt.address(gain), rt.leading(gain), rt.address(gain_error), rt.leading(gain_error)
    ))
    return (gain, gain_error)


def model_frequency_response(
    model: ModelHandle | None, output: int, input: int, frequency: rt.Input
) -> tuple[rt.Reals, rt.Reals, rt.Reals, rt.Reals]:
    frequency = rt.as_array(frequency, ct.c_double, 1)
    count = rt.extent((frequency, 0))
    rt.check_shape("frequency", frequency, count)
    magnitude: rt.Reals = rt.allocate(ct.c_double, count)
    phase: rt.Reals = rt.allocate(ct.c_double, count)
    magnitude_error: rt.Reals = rt.allocate(ct.c_double, count)
    phase_error: rt.Reals = rt.allocate(ct.c_double, count)
    rt.check(_c.imrep_model_frequency_response(
        model, rt.integer(output, ct.c_int64), rt.integer(input, ct.c_int64), count,
        rt.address(frequency), rt.address(magnitude), rt.address(phase),
        rt.address(magnitude_error), rt.address(phase_error)
    ))
    return (magnitude, phase, magnitude_error, phase_error)


def model_step_response(
    model: ModelHandle | None, output: int, input: int, time: rt.Input
) -> tuple[rt.Reals, rt.Reals]:
    time = rt.as_array(time, ct.c_double, 1)
    count = rt.extent((time, 0))
    rt.check_shape("time", time, count)
    response: rt.Reals = rt.allocate(ct.c_double, count)
    response_error: rt.Reals = rt.allocate(ct.c_double, count)
    rt.check(_c.imrep_model_step_response(
        model, rt.integer(output, ct.c_int64), rt.integer(input, ct.c_int64), count,
        rt.address(time), rt.address(response), rt.address(response_error)
    ))
    return (response, response_error)


def model_transfer_function(
    model: ModelHandle | None, output: int, input: int
) -> tuple[rt.Reals, rt.Reals]:
    n, _, _, _ = model_sizes(model)
    numerator: rt.Reals = rt.allocate(ct.c_double, n + 1)
    denominator: rt.Reals = rt.allocate(ct.c_double, n + 1)
    rt.check(_c.imrep_model_transfer_function(
        model, rt.integer(output, ct.c_int64), rt.integer(input, ct.c_int64), rt.address(numerator),
        rt.address(denominator)
    ))
    return (numerator, denominator)


def model_discretise(
    model: ModelHandle | None, dt: float, hold: int
) -> tuple[int, rt.Reals, rt.Reals, rt.Reals, rt.Reals, rt.Integers]:
    n, m, p, _ = model_sizes(model)
    states = ct.c_int64()
    ad: rt.Reals = rt.allocate(ct.c_double, (n + m), (n + m))
    bd: rt.Reals = rt.allocate(ct.c_double, (n + m), m)
    cd: rt.Reals = rt.allocate(ct.c_double, p, (n + m))
    dd: rt.Reals = rt.allocate(ct.c_double, p, m)
    lag: rt.Integers = rt.allocate(ct.c_int64, m)
    rt.check(_c.imrep_model_discretise(
        model, dt, rt.integer(hold, ct.c_int32), ct.byref(states), rt.address(ad), rt.leading(ad),
        rt.address(bd), rt.leading(bd), rt.address(cd), rt.leading(cd), rt.address(dd),
        rt.leading(dd), rt.address(lag)
    ))
    return (states.value, ad, bd, cd, dd, lag)


def model_origin(
    model: ModelHandle | None
) -> tuple[str, str, int, float, float, rt.Reals, rt.Reals]:
    _, _, p, _ = model_sizes(model)
    method = ct.c_char_p()
    automatic = ct.c_char_p()
    samples = ct.c_int64()
    sample_time = ct.c_double()
    window = ct.c_double()
    fit: rt.Reals = rt.allocate(ct.c_double, p)
    noise: rt.Reals = rt.allocate(ct.c_double, p)
    rt.check(_c.imrep_model_origin(
        model, ct.byref(method), ct.byref(automatic), ct.byref(samples), ct.byref(sample_time),
        ct.byref(window), rt.address(fit), rt.address(noise)
    ))
    return (
        rt.decoded(method.value), rt.decoded(automatic.value), samples.value, sample_time.value,
        window.value, fit, noise
    )


def model_candidate_count(model: ModelHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_model_candidate_count(model, ct.byref(count)))
    return count.value


def model_candidate(
    model: ModelHandle | None, index: int
) -> tuple[int, int, int, rt.Reals, float, float, float, int]:
    _, m, _, _ = model_sizes(model)
    order = ct.c_int64()
    hold = ct.c_int32()
    feedthrough = ct.c_int32()
    delay: rt.Reals = rt.allocate(ct.c_double, m)
    window = ct.c_double()
    fit = ct.c_double()
    score = ct.c_double()
    chosen = ct.c_int32()
    rt.check(_c.imrep_model_candidate(
        model, rt.integer(index, ct.c_int64), ct.byref(order), ct.byref(hold),
        ct.byref(feedthrough), rt.address(delay), ct.byref(window), ct.byref(fit), ct.byref(score),
        ct.byref(chosen)
    ))
    return (
        order.value, hold.value, feedthrough.value, delay, window.value, fit.value, score.value,
        chosen.value
    )


def model_record_count(model: ModelHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_model_record_count(model, ct.byref(count)))
    return count.value


def model_at_rest(model: ModelHandle | None, record: int) -> int:
    at_rest = ct.c_int32()
    rt.check(_c.imrep_model_at_rest(model, rt.integer(record, ct.c_int64), ct.byref(at_rest)))
    return at_rest.value


def model_bad_samples_count(model: ModelHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_model_bad_samples_count(model, ct.byref(count)))
    return count.value


def model_bad_samples(
    model: ModelHandle | None, index: int
) -> tuple[str, int, int, int, int, float, float, float]:
    kind = ct.c_char_p()
    record = ct.c_int64()
    channel = ct.c_int64()
    first = ct.c_int64()
    count = ct.c_int64()
    first_time = ct.c_double()
    last_time = ct.c_double()
    value = ct.c_double()
    rt.check(_c.imrep_model_bad_samples(
        model, rt.integer(index, ct.c_int64), ct.byref(kind), ct.byref(record), ct.byref(channel),
        ct.byref(first), ct.byref(count), ct.byref(first_time), ct.byref(last_time), ct.byref(value)
    ))
    return (
        rt.decoded(kind.value), record.value, channel.value, first.value, count.value,
        first_time.value, last_time.value, value.value
    )


def model_form(model: ModelHandle | None) -> tuple[str, int, float, float]:
    form = ct.c_char_p()
    free_order = ct.c_int64()
    free_fit = ct.c_double()
    score = ct.c_double()
    rt.check(_c.imrep_model_form(
        model, ct.byref(form), ct.byref(free_order), ct.byref(free_fit), ct.byref(score)
    ))
    return (rt.decoded(form.value), free_order.value, free_fit.value, score.value)


def model_form_parameter(
    model: ModelHandle | None, output: int, input: int, name: str
) -> tuple[float, float]:
    value = ct.c_double()
    value_error = ct.c_double()
    rt.check(_c.imrep_model_form_parameter(
        model, rt.integer(output, ct.c_int64), rt.integer(input, ct.c_int64), rt.encoded(name),
        ct.byref(value), ct.byref(value_error)
    ))
    return (value.value, value_error.value)


def model_summary(model: ModelHandle | None, verbose: int) -> str:
    summary = ct.c_char_p()
    rt.check(_c.imrep_model_summary(model, rt.integer(verbose, ct.c_int32), ct.byref(summary)))
    return rt.decoded(summary.value)


def model_summary_table(model: ModelHandle | None, name: str) -> str:
    table = ct.c_char_p()
    rt.check(_c.imrep_model_summary_table(model, rt.encoded(name), ct.byref(table)))
    return rt.decoded(table.value)


def model_curve_sizes(model: ModelHandle | None) -> int:
    knots = ct.c_int64()
    rt.check(_c.imrep_model_curve_sizes(model, ct.byref(knots)))
    return knots.value


def model_curve(model: ModelHandle | None, input: int) -> tuple[int, rt.Reals, rt.Reals]:
    knots = model_curve_sizes(model)
    count = ct.c_int64()
    input_value: rt.Reals = rt.allocate(ct.c_double, knots)
    effect: rt.Reals = rt.allocate(ct.c_double, knots)
    rt.check(_c.imrep_model_curve(
        model, rt.integer(input, ct.c_int64), ct.byref(count), rt.address(input_value),
        rt.address(effect)
    ))
    return (count.value, input_value, effect)


def model_with_curve(
    model: ModelHandle | None, input: int, input_value: rt.Input, effect: rt.Input
) -> ModelHandle:
    input_value = rt.as_array(input_value, ct.c_double, 1)
    effect = rt.as_array(effect, ct.c_double, 1)
    count = rt.extent((input_value, 0), (effect, 0))
    rt.check_shape("input_value", input_value, count)
    rt.check_shape("effect", effect, count)
    curved = ModelHandle()
    rt.check(_c.imrep_model_with_curve(
        model, rt.integer(input, ct.c_int64), count, rt.address(input_value), rt.address(effect),
        curved.receiver()
    ))
    return curved


def model_pair_delays(model: ModelHandle | None) -> tuple[rt.Reals, rt.Reals, rt.Codes]:
    _, m, p, _ = model_sizes(model)
    delay: rt.Reals = rt.allocate(ct.c_double, p, m)
    delay_error: rt.Reals = rt.allocate(ct.c_double, p, m)
    path: rt.Codes = rt.allocate(ct.c_int32, p, m)
    rt.check(_c.imrep_model_pair_delays(
        model, rt.address(delay), rt.leading(delay), rt.address(delay_error),
        rt.leading(delay_error), rt.address(path), rt.leading(path)
    ))
    return (delay, delay_error, path)


def model_output_plant(model: ModelHandle | None, output: int) -> ModelHandle:
    plant = ModelHandle()
    rt.check(_c.imrep_model_output_plant(model, rt.integer(output, ct.c_int64), plant.receiver()))
    return plant


def data_add_response(
    data: DataHandle | None, output: int, input: int, frequency: rt.Input, re: rt.Input,
    im: rt.Input, weight: rt.Input
) -> None:
    frequency = rt.as_array(frequency, ct.c_double, 1)
    re = rt.as_array(re, ct.c_double, 1)
    im = rt.as_array(im, ct.c_double, 1)
    weight = rt.as_array(weight, ct.c_double, 1)
    count = rt.extent((frequency, 0), (re, 0), (im, 0), (weight, 0))
    rt.check_shape("frequency", frequency, count)
    rt.check_shape("re", re, count)
    rt.check_shape("im", im, count)
    rt.check_shape("weight", weight, count)
    rt.check(_c.imrep_data_add_response(
        data, rt.integer(output, ct.c_int64), rt.integer(input, ct.c_int64), count,
        rt.address(frequency), rt.address(re), rt.address(im), rt.address(weight)
    ))


def validate_response(
    model: ModelHandle | None, data: DataHandle | None
) -> tuple[rt.Reals, rt.Reals]:
    _, _, p, _ = model_sizes(model)
    fit: rt.Reals = rt.allocate(ct.c_double, p)
    median_error: rt.Reals = rt.allocate(ct.c_double, p)
    rt.check(_c.imrep_validate_response(model, data, rt.address(fit), rt.address(median_error)))
    return (fit, median_error)


def model_frequency_range(model: ModelHandle | None) -> tuple[float, float]:
    lowest = ct.c_double()
    highest = ct.c_double()
    rt.check(_c.imrep_model_frequency_range(model, ct.byref(lowest), ct.byref(highest)))
    return (lowest.value, highest.value)


def data_estimate_response(
    data: DataHandle | None, hold: int, frequency: rt.Input
) -> tuple[rt.Reals, rt.Reals, rt.Reals]:
    m, p, _ = data_sizes(data)
    frequency = rt.as_array(frequency, ct.c_double, 1)
    count = rt.extent((frequency, 0))
    rt.check_shape("frequency", frequency, count)
    re: rt.Reals = rt.allocate(ct.c_double, count, p * m)
    im: rt.Reals = rt.allocate(ct.c_double, count, p * m)
    error: rt.Reals = rt.allocate(ct.c_double, count, p * m)
    rt.check(_c.imrep_data_estimate_response(
        data, rt.integer(hold, ct.c_int32), count, rt.address(frequency), rt.address(re),
        rt.leading(re), rt.address(im), rt.leading(im), rt.address(error), rt.leading(error)
    ))
    return (re, im, error)


def model_rival_count(model: ModelHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_model_rival_count(model, ct.byref(count)))
    return count.value


def model_rival(model: ModelHandle | None, index: int) -> ModelHandle:
    rival = ModelHandle()
    rt.check(_c.imrep_model_rival(model, rt.integer(index, ct.c_int64), rival.receiver()))
    return rival


def model_unseen_response(
    model: ModelHandle | None, output: int, input: int, frequency: rt.Input
) -> rt.Reals:
    frequency = rt.as_array(frequency, ct.c_double, 1)
    count = rt.extent((frequency, 0))
    rt.check_shape("frequency", frequency, count)
    response_error: rt.Reals = rt.allocate(ct.c_double, count)
    rt.check(_c.imrep_model_unseen_response(
        model, rt.integer(output, ct.c_int64), rt.integer(input, ct.c_int64), count,
        rt.address(frequency), rt.address(response_error)
    ))
    return response_error


def model_disturbance_sizes(model: ModelHandle | None) -> int:
    nz = ct.c_int64()
    rt.check(_c.imrep_model_disturbance_sizes(model, ct.byref(nz)))
    return nz.value


def model_disturbance(
    model: ModelHandle | None
) -> tuple[float, rt.Reals, rt.Reals, rt.Reals, rt.Reals]:
    _, _, p, _ = model_sizes(model)
    nz = model_disturbance_sizes(model)
    sample_time = ct.c_double()
    a: rt.Reals = rt.allocate(ct.c_double, nz, nz)
    k: rt.Reals = rt.allocate(ct.c_double, nz, p)
    c: rt.Reals = rt.allocate(ct.c_double, p, nz)
    covariance: rt.Reals = rt.allocate(ct.c_double, p, p)
    rt.check(_c.imrep_model_disturbance(
        model, ct.byref(sample_time), rt.address(a), rt.leading(a), rt.address(k), rt.leading(k),
        rt.address(c), rt.leading(c), rt.address(covariance), rt.leading(covariance)
    ))
    return (sample_time.value, a, k, c, covariance)


def model_disturbance_spectrum(
    model: ModelHandle | None, output: int, frequency: rt.Input
) -> rt.Reals:
    frequency = rt.as_array(frequency, ct.c_double, 1)
    count = rt.extent((frequency, 0))
    rt.check_shape("frequency", frequency, count)
    density: rt.Reals = rt.allocate(ct.c_double, count)
    rt.check(_c.imrep_model_disturbance_spectrum(
        model, rt.integer(output, ct.c_int64), count, rt.address(frequency), rt.address(density)
    ))
    return density


def model_save(model: ModelHandle | None, path: str) -> None:
    rt.check(_c.imrep_model_save(model, rt.encoded(path)))


def model_load(path: str) -> ModelHandle:
    model = ModelHandle()
    rt.check(_c.imrep_model_load(rt.encoded(path), model.receiver()))
    return model


def model_serialise(model: ModelHandle | None, capacity: int) -> tuple[rt.Bytes, int]:
    bytes: rt.Bytes = rt.allocate(ct.c_uint8, capacity)
    size = ct.c_int64()
    rt.check(_c.imrep_model_serialise(
        model, rt.integer(capacity, ct.c_int64), rt.address(bytes), ct.byref(size)
    ))
    return (bytes, size.value)


def model_deserialise(bytes: rt.Input) -> ModelHandle:
    bytes = rt.as_array(bytes, ct.c_uint8, 1)
    size = rt.extent((bytes, 0))
    rt.check_shape("bytes", bytes, size)
    model = ModelHandle()
    rt.check(_c.imrep_model_deserialise(size, rt.address(bytes), model.receiver()))
    return model


def simulate(
    model: ModelHandle | None, t: rt.Input, dt: float, u: rt.Input, x0: rt.Input
) -> tuple[rt.Reals, rt.Reals]:
    n, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    x0 = rt.as_array(x0, ct.c_double, 1)
    samples = rt.extent((t, 0), (u, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("x0", x0, n)
    y: rt.Reals = rt.allocate(ct.c_double, samples, p)
    x: rt.Reals = rt.allocate(ct.c_double, samples, n)
    rt.check(_c.imrep_simulate(
        model, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(x0),
        rt.address(y), rt.leading(y), rt.address(x), rt.leading(x)
    ))
    return (y, x)


def model_steady_state(model: ModelHandle | None, u: rt.Input) -> tuple[rt.Reals, rt.Reals]:
    n, m, p, _ = model_sizes(model)
    u = rt.as_array(u, ct.c_double, 1)
    rt.check_shape("u", u, m)
    x: rt.Reals = rt.allocate(ct.c_double, n)
    y: rt.Reals = rt.allocate(ct.c_double, p)
    rt.check(_c.imrep_model_steady_state(model, rt.address(u), rt.address(x), rt.address(y)))
    return (x, y)


def validate(
    model: ModelHandle | None, t: rt.Input, dt: float, u: rt.Input, y: rt.Input
) -> tuple[rt.Reals, int, rt.Reals, rt.Reals]:
    n, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((t, 0), (u, 0), (y, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    fit: rt.Reals = rt.allocate(ct.c_double, p)
    predictor = ct.c_int32()
    yhat: rt.Reals = rt.allocate(ct.c_double, samples, p)
    x0: rt.Reals = rt.allocate(ct.c_double, n)
    rt.check(_c.imrep_validate(
        model, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(y),
        rt.leading(y), rt.address(fit), ct.byref(predictor), rt.address(yhat), rt.leading(yhat),
        rt.address(x0)
    ))
    return (fit, predictor.value, yhat, x0)


def blind_fit(
    model: ModelHandle | None, t: rt.Input, dt: float, u: rt.Input, y: rt.Input, known: int
) -> tuple[rt.Reals, rt.Reals]:
    _, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((t, 0), (u, 0), (y, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    fit: rt.Reals = rt.allocate(ct.c_double, p)
    yhat: rt.Reals = rt.allocate(ct.c_double, samples, p)
    rt.check(_c.imrep_blind_fit(
        model, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(y),
        rt.leading(y), rt.integer(known, ct.c_int64), rt.address(fit), rt.address(yhat),
        rt.leading(yhat)
    ))
    return (fit, yhat)


def prediction_errors(
    model: ModelHandle | None, t: rt.Input, dt: float, u: rt.Input, y: rt.Input
) -> tuple[rt.Reals, rt.Reals]:
    _, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((t, 0), (u, 0), (y, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    errors: rt.Reals = rt.allocate(ct.c_double, samples, p)
    deviation: rt.Reals = rt.allocate(ct.c_double, samples, p)
    rt.check(_c.imrep_prediction_errors(
        model, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(y),
        rt.leading(y), rt.address(errors), rt.leading(errors), rt.address(deviation),
        rt.leading(deviation)
    ))
    return (errors, deviation)


def without_bad_samples(
    model: ModelHandle | None, t: rt.Input, dt: float, u: rt.Input, y: rt.Input
) -> tuple[int, rt.Reals, rt.Reals]:
    _, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((t, 0), (u, 0), (y, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    recognised = ct.c_int32()
    u_used: rt.Reals = rt.allocate(ct.c_double, samples, m)
    y_used: rt.Reals = rt.allocate(ct.c_double, samples, p)
    rt.check(_c.imrep_without_bad_samples(
        model, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(y),
        rt.leading(y), ct.byref(recognised), rt.address(u_used), rt.leading(u_used),
        rt.address(y_used), rt.leading(y_used)
    ))
    return (recognised.value, u_used, y_used)


def predict_jet(
    model: ModelHandle | None, derivatives: int, latent: rt.Input
) -> tuple[rt.Reals, rt.Reals]:
    n, m, p, degree = model_sizes(model)
    latent = rt.as_array(latent, ct.c_double, 2)
    rt.check_shape("latent", latent, m, (degree + derivatives + 1))
    w: rt.Reals = rt.allocate(ct.c_double, (m + p), (derivatives + 1))
    x: rt.Reals = rt.allocate(ct.c_double, n, (derivatives + 1))
    rt.check(_c.imrep_predict_jet(
        model, rt.integer(derivatives, ct.c_int64), rt.address(latent), rt.leading(latent),
        rt.address(w), rt.leading(w), rt.address(x), rt.leading(x)
    ))
    return (w, x)


def predict_sinusoids(
    model: ModelHandle | None, frequency: rt.Input, amplitude: rt.Input, phase: rt.Input,
    t: rt.Input, dt: float, derivatives: int
) -> tuple[rt.Reals, rt.Reals]:
    n, m, p, _ = model_sizes(model)
    frequency = rt.as_array(frequency, ct.c_double, 1)
    amplitude = rt.as_array(amplitude, ct.c_double, 2)
    phase = rt.as_array(phase, ct.c_double, 2)
    t = rt.as_array(t, ct.c_double, 1)
    terms = rt.extent((frequency, 0), (amplitude, 0), (phase, 0))
    samples = rt.extent((t, 0))
    rt.check_shape("frequency", frequency, terms)
    rt.check_shape("amplitude", amplitude, terms, m)
    rt.check_shape("phase", phase, terms, m)
    rt.check_shape("t", t, samples)
    w: rt.Reals = rt.allocate(ct.c_double, samples, (m + p) * (derivatives + 1))
    x: rt.Reals = rt.allocate(ct.c_double, samples, n * (derivatives + 1))
    rt.check(_c.imrep_predict_sinusoids(
        model, terms, rt.address(frequency), rt.address(amplitude), rt.leading(amplitude),
        rt.address(phase), rt.leading(phase), samples, rt.address(t), dt,
        rt.integer(derivatives, ct.c_int64), rt.address(w), rt.leading(w), rt.address(x),
        rt.leading(x)
    ))
    return (w, x)


def predict_spline(
    model: ModelHandle | None, point_times: rt.Input, latent: rt.Input, spline_degree: int,
    t: rt.Input, dt: float, derivatives: int
) -> tuple[rt.Reals, rt.Reals]:
    n, m, p, _ = model_sizes(model)
    point_times = rt.as_array(point_times, ct.c_double, 1)
    latent = rt.as_array(latent, ct.c_double, 2)
    t = rt.as_array(t, ct.c_double, 1)
    points = rt.extent((point_times, 0), (latent, 0))
    samples = rt.extent((t, 0))
    rt.check_shape("point_times", point_times, points)
    rt.check_shape("latent", latent, points, m)
    rt.check_shape("t", t, samples)
    w: rt.Reals = rt.allocate(ct.c_double, samples, (m + p) * (derivatives + 1))
    x: rt.Reals = rt.allocate(ct.c_double, samples, n * (derivatives + 1))
    rt.check(_c.imrep_predict_spline(
        model, points, rt.address(point_times), rt.address(latent), rt.leading(latent),
        rt.integer(spline_degree, ct.c_int64), samples, rt.address(t), dt,
        rt.integer(derivatives, ct.c_int64), rt.address(w), rt.leading(w), rt.address(x),
        rt.leading(x)
    ))
    return (w, x)


def predict_samples(
    model: ModelHandle | None, t: rt.Input, dt: float, latent: rt.Input, derivatives: int
) -> tuple[rt.Reals, rt.Reals]:
    n, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    latent = rt.as_array(latent, ct.c_double, 2)
    samples = rt.extent((t, 0), (latent, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("latent", latent, samples, m)
    w: rt.Reals = rt.allocate(ct.c_double, samples, (m + p) * (derivatives + 1))
    x: rt.Reals = rt.allocate(ct.c_double, samples, n * (derivatives + 1))
    rt.check(_c.imrep_predict_samples(
        model, samples, rt.address(t), dt, rt.address(latent), rt.leading(latent),
        rt.integer(derivatives, ct.c_int64), rt.address(w), rt.leading(w), rt.address(x),
        rt.leading(x)
    ))
    return (w, x)


def latent_signal(
    model: ModelHandle | None, t: rt.Input, dt: float, u: rt.Input, y: rt.Input
) -> tuple[rt.Reals, rt.Reals]:
    n, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((t, 0), (u, 0), (y, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    latent: rt.Reals = rt.allocate(ct.c_double, samples, m)
    x: rt.Reals = rt.allocate(ct.c_double, samples, n)
    rt.check(_c.imrep_latent_signal(
        model, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(y),
        rt.leading(y), rt.address(latent), rt.leading(latent), rt.address(x), rt.leading(x)
    ))
    return (latent, x)


def plan_create(
    model: ModelHandle | None, options: OptionsHandle | None, y_from: rt.Input, x0: rt.Input,
    y_to: rt.Input, duration: float, dt: float
) -> PlanHandle:
    n, _, p, _ = model_sizes(model)
    y_from = rt.as_array(y_from, ct.c_double, 1)
    x0 = rt.as_array(x0, ct.c_double, 1)
    y_to = rt.as_array(y_to, ct.c_double, 1)
    rt.check_shape("y_from", y_from, p)
    rt.check_shape("x0", x0, n)
    rt.check_shape("y_to", y_to, p)
    plan = PlanHandle()
    rt.check(_c.imrep_plan_create(
        model, options, rt.address(y_from), rt.address(x0), rt.address(y_to), duration, dt,
        plan.receiver()
    ))
    return plan


def plan_sizes(plan: PlanHandle | None) -> tuple[int, int, int, int]:
    samples = ct.c_int64()
    n = ct.c_int64()
    m = ct.c_int64()
    p = ct.c_int64()
    rt.check(_c.imrep_plan_sizes(plan, ct.byref(samples), ct.byref(n), ct.byref(m), ct.byref(p)))
    return (samples.value, n.value, m.value, p.value)


def plan_trajectory(plan: PlanHandle | None) -> tuple[rt.Reals, rt.Reals, rt.Reals]:
    samples, n, m, p = plan_sizes(plan)
    u: rt.Reals = rt.allocate(ct.c_double, samples, m)
    y: rt.Reals = rt.allocate(ct.c_double, samples, p)
    x: rt.Reals = rt.allocate(ct.c_double, samples, n)
    rt.check(_c.imrep_plan_trajectory(
        plan, rt.address(u), rt.leading(u), rt.address(y), rt.leading(y), rt.address(x),
        rt.leading(x)
    ))
    return (u, y, x)


def plan_summary(plan: PlanHandle | None) -> tuple[float, int, float, float]:
    duration = ct.c_double()
    hold = ct.c_int32()
    cost = ct.c_double()
    residual = ct.c_double()
    rt.check(_c.imrep_plan_summary(
        plan, ct.byref(duration), ct.byref(hold), ct.byref(cost), ct.byref(residual)
    ))
    return (duration.value, hold.value, cost.value, residual.value)


def plan_warning_count(plan: PlanHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_plan_warning_count(plan, ct.byref(count)))
    return count.value


def plan_warning(plan: PlanHandle | None, index: int) -> tuple[str, str]:
    code = ct.c_char_p()
    message = ct.c_char_p()
    rt.check(_c.imrep_plan_warning(
        plan, rt.integer(index, ct.c_int64), ct.byref(code), ct.byref(message)
    ))
    return (rt.decoded(code.value), rt.decoded(message.value))


def estimator_create(
    model: ModelHandle | None, options: OptionsHandle | None, dt: float
) -> EstimatorHandle:
    estimator = EstimatorHandle()
    rt.check(_c.imrep_estimator_create(model, options, dt, estimator.receiver()))
    return estimator


def estimator_sizes(estimator: EstimatorHandle | None) -> tuple[int, int, int]:
    n = ct.c_int64()
    m = ct.c_int64()
    p = ct.c_int64()
    rt.check(_c.imrep_estimator_sizes(estimator, ct.byref(n), ct.byref(m), ct.byref(p)))
    return (n.value, m.value, p.value)


def estimator_step(
    estimator: EstimatorHandle | None, u: rt.Input, y: rt.Input
) -> tuple[rt.Reals, rt.Reals, rt.Reals, rt.Reals]:
    n, m, p = estimator_sizes(estimator)
    u = rt.as_array(u, ct.c_double, 1)
    y = rt.as_array(y, ct.c_double, 1)
    rt.check_shape("u", u, m)
    rt.check_shape("y", y, p)
    x: rt.Reals = rt.allocate(ct.c_double, n)
    x_error: rt.Reals = rt.allocate(ct.c_double, n)
    yhat: rt.Reals = rt.allocate(ct.c_double, p)
    yhat_error: rt.Reals = rt.allocate(ct.c_double, p)
    rt.check(_c.imrep_estimator_step(
        estimator, rt.address(u), rt.address(y), rt.address(x), rt.address(x_error),
        rt.address(yhat), rt.address(yhat_error)
    ))
    return (x, x_error, yhat, yhat_error)


def estimator_flags(estimator: EstimatorHandle | None) -> int:
    flags = ct.c_int32()
    rt.check(_c.imrep_estimator_flags(estimator, ct.byref(flags)))
    return flags.value


def estimator_reset(estimator: EstimatorHandle | None) -> None:
    rt.check(_c.imrep_estimator_reset(estimator))


def forecast(
    model: ModelHandle | None, options: OptionsHandle | None, t: rt.Input, dt: float, u: rt.Input,
    y: rt.Input
) -> tuple[int, rt.Reals, rt.Reals, rt.Reals]:
    _, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((t, 0), (u, 0), (y, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    first = ct.c_int64()
    yhat: rt.Reals = rt.allocate(ct.c_double, samples, p)
    yhat_error: rt.Reals = rt.allocate(ct.c_double, samples, p)
    noise_ratio: rt.Reals = rt.allocate(ct.c_double, p)
    rt.check(_c.imrep_forecast(
        model, options, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(y),
        rt.leading(y), ct.byref(first), rt.address(yhat), rt.leading(yhat), rt.address(yhat_error),
        rt.leading(yhat_error), rt.address(noise_ratio)
    ))
    return (first.value, yhat, yhat_error, noise_ratio)


def fit_by_horizon(
    model: ModelHandle | None, options: OptionsHandle | None, t: rt.Input, dt: float, u: rt.Input,
    y: rt.Input, horizon: rt.Input
) -> rt.Reals:
    _, m, p, _ = model_sizes(model)
    t = rt.as_array(t, ct.c_double, 1)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    horizon = rt.as_array(horizon, ct.c_int64, 1)
    samples = rt.extent((t, 0), (u, 0), (y, 0))
    count = rt.extent((horizon, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    rt.check_shape("horizon", horizon, count)
    fit: rt.Reals = rt.allocate(ct.c_double, count, p)
    rt.check(_c.imrep_fit_by_horizon(
        model, options, samples, rt.address(t), dt, rt.address(u), rt.leading(u), rt.address(y),
        rt.leading(y), count, rt.address(horizon), rt.address(fit), rt.leading(fit)
    ))
    return fit


def tuning_create(
    model: ModelHandle | None, options: OptionsHandle | None, output: int, input: int
) -> TuningHandle:
    tuning = TuningHandle()
    rt.check(_c.imrep_tuning_create(
        model, options, rt.integer(output, ct.c_int64), rt.integer(input, ct.c_int64),
        tuning.receiver()
    ))
    return tuning


def tuning_sizes(tuning: TuningHandle | None) -> tuple[int, int]:
    samples = ct.c_int64()
    frequencies = ct.c_int64()
    rt.check(_c.imrep_tuning_sizes(tuning, ct.byref(samples), ct.byref(frequencies)))
    return (samples.value, frequencies.value)


def tuning_gains(tuning: TuningHandle | None) -> tuple[float, float, float, float, float, float]:
    kp = ct.c_double()
    ki = ct.c_double()
    kd = ct.c_double()
    tf = ct.c_double()
    setpoint_weight = ct.c_double()
    dt = ct.c_double()
    rt.check(_c.imrep_tuning_gains(
        tuning, ct.byref(kp), ct.byref(ki), ct.byref(kd), ct.byref(tf), ct.byref(setpoint_weight),
        ct.byref(dt)
    ))
    return (kp.value, ki.value, kd.value, tf.value, setpoint_weight.value, dt.value)


def tuning_summary(
    tuning: TuningHandle | None
) -> tuple[float, float, float, float, float, float, float, float]:
    ms = ct.c_double()
    worst_ms = ct.c_double()
    gain_margin = ct.c_double()
    lower_gain_margin = ct.c_double()
    phase_margin = ct.c_double()
    crossover = ct.c_double()
    delay_margin = ct.c_double()
    load_error = ct.c_double()
    rt.check(_c.imrep_tuning_summary(
        tuning, ct.byref(ms), ct.byref(worst_ms), ct.byref(gain_margin),
        ct.byref(lower_gain_margin), ct.byref(phase_margin), ct.byref(crossover),
        ct.byref(delay_margin), ct.byref(load_error)
    ))
    return (
        ms.value, worst_ms.value, gain_margin.value, lower_gain_margin.value, phase_margin.value,
        crossover.value, delay_margin.value, load_error.value
    )


def tuning_form(
    tuning: TuningHandle | None, form: int, unit: float
) -> tuple[float, float, float, float, float, float]:
    gain = ct.c_double()
    integral = ct.c_double()
    derivative = ct.c_double()
    filter = ct.c_double()
    span_gain = ct.c_double()
    band = ct.c_double()
    rt.check(_c.imrep_tuning_form(
        tuning, rt.integer(form, ct.c_int32), unit, ct.byref(gain), ct.byref(integral),
        ct.byref(derivative), ct.byref(filter), ct.byref(span_gain), ct.byref(band)
    ))
    return (gain.value, integral.value, derivative.value, filter.value, span_gain.value, band.value)


def tuning_travel(tuning: TuningHandle | None) -> tuple[float, float]:
    load_travel = ct.c_double()
    noise_travel = ct.c_double()
    rt.check(_c.imrep_tuning_travel(tuning, ct.byref(load_travel), ct.byref(noise_travel)))
    return (load_travel.value, noise_travel.value)


def tuning_range(tuning: TuningHandle | None) -> tuple[float, float, float, float, int]:
    lowest = ct.c_double()
    highest = ct.c_double()
    least_slope = ct.c_double()
    steepest_slope = ct.c_double()
    inverse = ct.c_int32()
    rt.check(_c.imrep_tuning_range(
        tuning, ct.byref(lowest), ct.byref(highest), ct.byref(least_slope),
        ct.byref(steepest_slope), ct.byref(inverse)
    ))
    return (lowest.value, highest.value, least_slope.value, steepest_slope.value, inverse.value)


def tuning_current(tuning: TuningHandle | None) -> TuningHandle:
    current = TuningHandle()
    rt.check(_c.imrep_tuning_current(tuning, current.receiver()))
    return current


def tuning_responses(tuning: TuningHandle | None) -> tuple[rt.Reals, rt.Reals, rt.Reals]:
    samples, _ = tuning_sizes(tuning)
    t: rt.Reals = rt.allocate(ct.c_double, samples)
    u: rt.Reals = rt.allocate(ct.c_double, samples, 2)
    y: rt.Reals = rt.allocate(ct.c_double, samples, 2)
    rt.check(_c.imrep_tuning_responses(
        tuning, rt.address(t), rt.address(u), rt.leading(u), rt.address(y), rt.leading(y)
    ))
    return (t, u, y)


def tuning_sensitivity(
    tuning: TuningHandle | None
) -> tuple[rt.Reals, rt.Reals, rt.Reals, rt.Reals]:
    _, frequencies = tuning_sizes(tuning)
    frequency: rt.Reals = rt.allocate(ct.c_double, frequencies)
    sensitivity: rt.Reals = rt.allocate(ct.c_double, frequencies)
    worst_sensitivity: rt.Reals = rt.allocate(ct.c_double, frequencies)
    complementary: rt.Reals = rt.allocate(ct.c_double, frequencies)
    rt.check(_c.imrep_tuning_sensitivity(
        tuning, rt.address(frequency), rt.address(sensitivity), rt.address(worst_sensitivity),
        rt.address(complementary)
    ))
    return (frequency, sensitivity, worst_sensitivity, complementary)


def tuning_warning_count(tuning: TuningHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_tuning_warning_count(tuning, ct.byref(count)))
    return count.value


def tuning_warning(tuning: TuningHandle | None, index: int) -> tuple[str, str]:
    code = ct.c_char_p()
    message = ct.c_char_p()
    rt.check(_c.imrep_tuning_warning(
        tuning, rt.integer(index, ct.c_int64), ct.byref(code), ct.byref(message)
    ))
    return (rt.decoded(code.value), rt.decoded(message.value))


def controller_create(
    model: ModelHandle | None, options: OptionsHandle | None, measured: rt.Input, dt: float
) -> ControllerHandle:
    _, m, _, _ = model_sizes(model)
    measured = rt.as_array(measured, ct.c_int32, 1)
    rt.check_shape("measured", measured, m)
    controller = ControllerHandle()
    rt.check(_c.imrep_controller_create(
        model, options, rt.address(measured), dt, controller.receiver()
    ))
    return controller


def controller_sizes(controller: ControllerHandle | None) -> tuple[int, int]:
    m = ct.c_int64()
    p = ct.c_int64()
    rt.check(_c.imrep_controller_sizes(controller, ct.byref(m), ct.byref(p)))
    return (m.value, p.value)


def controller_summary(controller: ControllerHandle | None) -> tuple[float, float, float]:
    ms = ct.c_double()
    worst_ms = ct.c_double()
    horizon = ct.c_double()
    rt.check(_c.imrep_controller_summary(
        controller, ct.byref(ms), ct.byref(worst_ms), ct.byref(horizon)
    ))
    return (ms.value, worst_ms.value, horizon.value)


def controller_step(
    controller: ControllerHandle | None, setpoint: rt.Input, y: rt.Input, u_now: rt.Input
) -> tuple[rt.Reals, int]:
    m, p = controller_sizes(controller)
    setpoint = rt.as_array(setpoint, ct.c_double, 1)
    y = rt.as_array(y, ct.c_double, 1)
    u_now = rt.as_array(u_now, ct.c_double, 1)
    rt.check_shape("setpoint", setpoint, p)
    rt.check_shape("y", y, p)
    rt.check_shape("u_now", u_now, m)
    u: rt.Reals = rt.allocate(ct.c_double, m)
    flags = ct.c_int32()
    rt.check(_c.imrep_controller_step(
        controller, rt.address(setpoint), rt.address(y), rt.address(u_now), rt.address(u),
        ct.byref(flags)
    ))
    return (u, flags.value)


def controller_preview(controller: ControllerHandle | None, setpoint: rt.Input) -> None:
    _, p = controller_sizes(controller)
    setpoint = rt.as_array(setpoint, ct.c_double, 2)
    count = rt.extent((setpoint, 0))
    rt.check_shape("setpoint", setpoint, count, p)
    rt.check(_c.imrep_controller_preview(
        controller, count, rt.address(setpoint), rt.leading(setpoint)
    ))


def controller_feedforward(controller: ControllerHandle | None, u: rt.Input) -> None:
    m, _ = controller_sizes(controller)
    u = rt.as_array(u, ct.c_double, 1)
    rt.check_shape("u", u, m)
    rt.check(_c.imrep_controller_feedforward(controller, rt.address(u)))


def controller_reset(controller: ControllerHandle | None) -> None:
    rt.check(_c.imrep_controller_reset(controller))


def controller_warning_count(controller: ControllerHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_controller_warning_count(controller, ct.byref(count)))
    return count.value


def controller_warning(controller: ControllerHandle | None, index: int) -> tuple[str, str]:
    code = ct.c_char_p()
    message = ct.c_char_p()
    rt.check(_c.imrep_controller_warning(
        controller, rt.integer(index, ct.c_int64), ct.byref(code), ct.byref(message)
    ))
    return (rt.decoded(code.value), rt.decoded(message.value))


def tuning_code(
    tuning: TuningHandle | None, options: OptionsHandle | None, name: str
) -> CodeHandle:
    code = CodeHandle()
    rt.check(_c.imrep_tuning_code(tuning, options, rt.encoded(name), code.receiver()))
    return code


def controller_code(
    controller: ControllerHandle | None, options: OptionsHandle | None, name: str
) -> CodeHandle:
    code = CodeHandle()
    rt.check(_c.imrep_controller_code(controller, options, rt.encoded(name), code.receiver()))
    return code


def code_text(code: CodeHandle | None) -> tuple[str, str]:
    source = ct.c_char_p()
    header = ct.c_char_p()
    rt.check(_c.imrep_code_text(code, ct.byref(source), ct.byref(header)))
    return (rt.decoded(source.value), rt.decoded(header.value))


def pencil_create(options: OptionsHandle | None, e: rt.Input, a: rt.Input) -> PencilHandle:
    e = rt.as_array(e, ct.c_double, 2)
    a = rt.as_array(a, ct.c_double, 2)
    rows = rt.extent((e, 0), (a, 0))
    columns = rt.extent((e, 1), (a, 1))
    rt.check_shape("e", e, rows, columns)
    rt.check_shape("a", a, rows, columns)
    pencil = PencilHandle()
    rt.check(_c.imrep_pencil_create(
        options, rows, columns, rt.address(e), rt.leading(e), rt.address(a), rt.leading(a),
        pencil.receiver()
    ))
    return pencil


def pencil_sizes(
    pencil: PencilHandle | None
) -> tuple[int, int, int, int, int, int, int, int, int, int]:
    rows = ct.c_int64()
    columns = ct.c_int64()
    normal_rank = ct.c_int64()
    right = ct.c_int64()
    left = ct.c_int64()
    infinite = ct.c_int64()
    finite = ct.c_int64()
    cuts = ct.c_int64()
    degree = ct.c_int64()
    stairs = ct.c_int64()
    rt.check(_c.imrep_pencil_sizes(
        pencil, ct.byref(rows), ct.byref(columns), ct.byref(normal_rank), ct.byref(right),
        ct.byref(left), ct.byref(infinite), ct.byref(finite), ct.byref(cuts), ct.byref(degree),
        ct.byref(stairs)
    ))
    return (
        rows.value, columns.value, normal_rank.value, right.value, left.value, infinite.value,
        finite.value, cuts.value, degree.value, stairs.value
    )


def pencil_structure(pencil: PencilHandle | None) -> tuple[rt.Integers, rt.Integers, rt.Integers]:
    _, _, _, right, left, infinite, _, _, _, _ = pencil_sizes(pencil)
    right_indices: rt.Integers = rt.allocate(ct.c_int64, right)
    left_indices: rt.Integers = rt.allocate(ct.c_int64, left)
    infinite_blocks: rt.Integers = rt.allocate(ct.c_int64, infinite)
    rt.check(_c.imrep_pencil_structure(
        pencil, rt.address(right_indices), rt.address(left_indices), rt.address(infinite_blocks)
    ))
    return (right_indices, left_indices, infinite_blocks)


def pencil_eigenvalues(pencil: PencilHandle | None) -> tuple[rt.Reals, rt.Reals]:
    _, _, _, _, _, _, finite, _, _, _ = pencil_sizes(pencil)
    re: rt.Reals = rt.allocate(ct.c_double, finite)
    im: rt.Reals = rt.allocate(ct.c_double, finite)
    rt.check(_c.imrep_pencil_eigenvalues(pencil, rt.address(re), rt.address(im)))
    return (re, im)


def pencil_cuts(pencil: PencilHandle | None) -> tuple[rt.Integers, rt.Reals, rt.Reals, rt.Reals]:
    _, _, _, _, _, _, _, cuts, _, _ = pencil_sizes(pencil)
    rank: rt.Integers = rt.allocate(ct.c_int64, cuts)
    kept: rt.Reals = rt.allocate(ct.c_double, cuts)
    dropped: rt.Reals = rt.allocate(ct.c_double, cuts)
    threshold: rt.Reals = rt.allocate(ct.c_double, cuts)
    rt.check(_c.imrep_pencil_cuts(
        pencil, rt.address(rank), rt.address(kept), rt.address(dropped), rt.address(threshold)
    ))
    return (rank, kept, dropped, threshold)


def pencil_warning_count(pencil: PencilHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_pencil_warning_count(pencil, ct.byref(count)))
    return count.value


def pencil_warning(pencil: PencilHandle | None, index: int) -> tuple[str, str]:
    code = ct.c_char_p()
    message = ct.c_char_p()
    rt.check(_c.imrep_pencil_warning(
        pencil, rt.integer(index, ct.c_int64), ct.byref(code), ct.byref(message)
    ))
    return (rt.decoded(code.value), rt.decoded(message.value))


def pencil_scales(pencil: PencilHandle | None) -> tuple[rt.Reals, rt.Reals]:
    rows, columns, _, _, _, _, _, _, _, _ = pencil_sizes(pencil)
    row_scales: rt.Reals = rt.allocate(ct.c_double, rows)
    column_scales: rt.Reals = rt.allocate(ct.c_double, columns)
    rt.check(_c.imrep_pencil_scales(pencil, rt.address(row_scales), rt.address(column_scales)))
    return (row_scales, column_scales)


def pencil_form(pencil: PencilHandle | None) -> tuple[rt.Reals, rt.Reals, rt.Reals, rt.Reals]:
    rows, columns, _, _, _, _, _, _, _, _ = pencil_sizes(pencil)
    e: rt.Reals = rt.allocate(ct.c_double, rows, columns)
    a: rt.Reals = rt.allocate(ct.c_double, rows, columns)
    q: rt.Reals = rt.allocate(ct.c_double, rows, rows)
    z: rt.Reals = rt.allocate(ct.c_double, columns, columns)
    rt.check(_c.imrep_pencil_form(
        pencil, rt.address(e), rt.leading(e), rt.address(a), rt.leading(a), rt.address(q),
        rt.leading(q), rt.address(z), rt.leading(z)
    ))
    return (e, a, q, z)


def pencil_null_basis(pencil: PencilHandle | None, lambda_: float) -> rt.Reals:
    _, columns, _, right, _, _, _, _, degree, _ = pencil_sizes(pencil)
    basis: rt.Reals = rt.allocate(ct.c_double, columns, (degree + 1) * right)
    rt.check(_c.imrep_pencil_null_basis(pencil, lambda_, rt.address(basis), rt.leading(basis)))
    return basis


def pencil_embedding(pencil: PencilHandle | None) -> rt.Reals:
    _, columns, _, right, _, _, _, _, _, _ = pencil_sizes(pencil)
    k: rt.Reals = rt.allocate(ct.c_double, right, columns)
    rt.check(_c.imrep_pencil_embedding(pencil, rt.address(k), rt.leading(k)))
    return k


def pencil_embedding_inverse(pencil: PencilHandle | None, lambda_: float) -> rt.Reals:
    _, columns, _, _, _, _, _, _, _, stairs = pencil_sizes(pencil)
    inverse: rt.Reals = rt.allocate(ct.c_double, columns, stairs * columns)
    rt.check(_c.imrep_pencil_embedding_inverse(
        pencil, lambda_, rt.address(inverse), rt.leading(inverse)
    ))
    return inverse


def tikhonov_inverse(a: rt.Input, lambda_: float) -> rt.Reals:
    a = rt.as_array(a, ct.c_double, 2)
    rows = rt.extent((a, 0))
    columns = rt.extent((a, 1))
    rt.check_shape("a", a, rows, columns)
    inverse: rt.Reals = rt.allocate(ct.c_double, columns, rows)
    rt.check(_c.imrep_tikhonov_inverse(
        rows, columns, rt.address(a), rt.leading(a), lambda_, rt.address(inverse),
        rt.leading(inverse)
    ))
    return inverse


def model_from_state_space(
    options: OptionsHandle | None, a: rt.Input, b: rt.Input, c: rt.Input, d: rt.Input,
    input_offset: rt.Input, output_offset: rt.Input, delay: rt.Input, hold: int
) -> ModelHandle:
    a = rt.as_array(a, ct.c_double, 2)
    b = rt.as_array(b, ct.c_double, 2)
    c = rt.as_array(c, ct.c_double, 2)
    d = rt.as_array(d, ct.c_double, 2)
    input_offset = rt.as_array(input_offset, ct.c_double, 1)
    output_offset = rt.as_array(output_offset, ct.c_double, 1)
    delay = rt.as_array(delay, ct.c_double, 1)
    n = rt.extent((a, 0), (b, 0), (c, 1))
    m = rt.extent((b, 1), (d, 1), (input_offset, 0), (delay, 0))
    p = rt.extent((c, 0), (d, 0), (output_offset, 0))
    rt.check_shape("a", a, n, n)
    rt.check_shape("b", b, n, m)
    rt.check_shape("c", c, p, n)
    rt.check_shape("d", d, p, m)
    rt.check_shape("input_offset", input_offset, m)
    rt.check_shape("output_offset", output_offset, p)
    rt.check_shape("delay", delay, m)
    model = ModelHandle()
    rt.check(_c.imrep_model_from_state_space(
        options, n, m, p, rt.address(a), rt.leading(a), rt.address(b), rt.leading(b), rt.address(c),
        rt.leading(c), rt.address(d), rt.leading(d), rt.address(input_offset),
        rt.address(output_offset), rt.address(delay), rt.integer(hold, ct.c_int32), model.receiver()
    ))
    return model


def differentiator_create(options: OptionsHandle | None, dt: float) -> DifferentiatorHandle:
    differentiator = DifferentiatorHandle()
    rt.check(_c.imrep_differentiator_create(options, dt, differentiator.receiver()))
    return differentiator


def differentiator_create_for(
    options: OptionsHandle | None, t: rt.Input, dt: float, x: rt.Input
) -> DifferentiatorHandle:
    t = rt.as_array(t, ct.c_double, 1)
    x = rt.as_array(x, ct.c_double, 1)
    samples = rt.extent((t, 0), (x, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("x", x, samples)
    differentiator = DifferentiatorHandle()
    rt.check(_c.imrep_differentiator_create_for(
        options, samples, rt.address(t), dt, rt.address(x), differentiator.receiver()
    ))
    return differentiator


def differentiator_sizes(differentiator: DifferentiatorHandle | None) -> tuple[int, int]:
    length = ct.c_int64()
    levels = ct.c_int64()
    rt.check(_c.imrep_differentiator_sizes(differentiator, ct.byref(length), ct.byref(levels)))
    return (length.value, levels.value)


def differentiator_kernel(
    differentiator: DifferentiatorHandle | None
) -> tuple[float, float, int, float, float, float, float, int]:
    alpha = ct.c_double()
    beta = ct.c_double()
    degree = ct.c_int64()
    theta = ct.c_double()
    window = ct.c_double()
    delay = ct.c_double()
    cutoff = ct.c_double()
    exactness = ct.c_int64()
    rt.check(_c.imrep_differentiator_kernel(
        differentiator, ct.byref(alpha), ct.byref(beta), ct.byref(degree), ct.byref(theta),
        ct.byref(window), ct.byref(delay), ct.byref(cutoff), ct.byref(exactness)
    ))
    return (
        alpha.value, beta.value, degree.value, theta.value, window.value, delay.value, cutoff.value,
        exactness.value
    )


def differentiator_taps(
    differentiator: DifferentiatorHandle | None
) -> tuple[rt.Reals, float, float]:
    length, levels = differentiator_sizes(differentiator)
    taps: rt.Reals = rt.allocate(ct.c_double, length, levels)
    dt = ct.c_double()
    lag = ct.c_double()
    rt.check(_c.imrep_differentiator_taps(
        differentiator, rt.address(taps), rt.leading(taps), ct.byref(dt), ct.byref(lag)
    ))
    return (taps, dt.value, lag.value)


def differentiator_noise(differentiator: DifferentiatorHandle | None) -> tuple[rt.Reals, float]:
    _, levels = differentiator_sizes(differentiator)
    gain: rt.Reals = rt.allocate(ct.c_double, levels)
    noise = ct.c_double()
    rt.check(_c.imrep_differentiator_noise(differentiator, rt.address(gain), ct.byref(noise)))
    return (gain, noise.value)


def differentiator_time_response(
    differentiator: DifferentiatorHandle | None, time: rt.Input
) -> tuple[rt.Reals, rt.Reals]:
    _, levels = differentiator_sizes(differentiator)
    time = rt.as_array(time, ct.c_double, 1)
    count = rt.extent((time, 0))
    rt.check_shape("time", time, count)
    impulse: rt.Reals = rt.allocate(ct.c_double, count, levels)
    step: rt.Reals = rt.allocate(ct.c_double, count)
    rt.check(_c.imrep_differentiator_time_response(
        differentiator, count, rt.address(time), rt.address(impulse), rt.leading(impulse),
        rt.address(step)
    ))
    return (impulse, step)


def differentiator_frequency_response(
    differentiator: DifferentiatorHandle | None, frequency: rt.Input
) -> tuple[rt.Reals, rt.Reals]:
    _, levels = differentiator_sizes(differentiator)
    frequency = rt.as_array(frequency, ct.c_double, 1)
    count = rt.extent((frequency, 0))
    rt.check_shape("frequency", frequency, count)
    re: rt.Reals = rt.allocate(ct.c_double, count, levels)
    im: rt.Reals = rt.allocate(ct.c_double, count, levels)
    rt.check(_c.imrep_differentiator_frequency_response(
        differentiator, count, rt.address(frequency), rt.address(re), rt.leading(re),
        rt.address(im), rt.leading(im)
    ))
    return (re, im)


def differentiator_apply(
    differentiator: DifferentiatorHandle | None, t: rt.Input, dt: float, x: rt.Input
) -> rt.Reals:
    _, levels = differentiator_sizes(differentiator)
    t = rt.as_array(t, ct.c_double, 1)
    x = rt.as_array(x, ct.c_double, 1)
    samples = rt.extent((t, 0), (x, 0))
    rt.check_shape("t", t, samples)
    rt.check_shape("x", x, samples)
    jets: rt.Reals = rt.allocate(ct.c_double, samples, levels)
    rt.check(_c.imrep_differentiator_apply(
        differentiator, samples, rt.address(t), dt, rt.address(x), rt.address(jets),
        rt.leading(jets)
    ))
    return jets


def differentiator_step(differentiator: DifferentiatorHandle | None, sample: float) -> rt.Reals:
    _, levels = differentiator_sizes(differentiator)
    jet: rt.Reals = rt.allocate(ct.c_double, levels)
    rt.check(_c.imrep_differentiator_step(differentiator, sample, rt.address(jet)))
    return jet


def differentiator_reset(differentiator: DifferentiatorHandle | None) -> None:
    rt.check(_c.imrep_differentiator_reset(differentiator))


def differentiator_warning_count(differentiator: DifferentiatorHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_differentiator_warning_count(differentiator, ct.byref(count)))
    return count.value


def differentiator_warning(
    differentiator: DifferentiatorHandle | None, index: int
) -> tuple[str, str]:
    code = ct.c_char_p()
    message = ct.c_char_p()
    rt.check(_c.imrep_differentiator_warning(
        differentiator, rt.integer(index, ct.c_int64), ct.byref(code), ct.byref(message)
    ))
    return (rt.decoded(code.value), rt.decoded(message.value))


def excitation_create(
    options: OptionsHandle | None, m: int, duration: float, dt: float
) -> ExcitationHandle:
    excitation = ExcitationHandle()
    rt.check(_c.imrep_excitation_create(
        options, rt.integer(m, ct.c_int64), duration, dt, excitation.receiver()
    ))
    return excitation


def excitation_design(
    model: ModelHandle | None, options: OptionsHandle | None, duration: float, dt: float
) -> ExcitationHandle:
    excitation = ExcitationHandle()
    rt.check(_c.imrep_excitation_design(model, options, duration, dt, excitation.receiver()))
    return excitation


def excitation_sizes(excitation: ExcitationHandle | None) -> tuple[int, int]:
    samples = ct.c_int64()
    m = ct.c_int64()
    rt.check(_c.imrep_excitation_sizes(excitation, ct.byref(samples), ct.byref(m)))
    return (samples.value, m.value)


def excitation_inputs(excitation: ExcitationHandle | None) -> rt.Reals:
    samples, m = excitation_sizes(excitation)
    u: rt.Reals = rt.allocate(ct.c_double, samples, m)
    rt.check(_c.imrep_excitation_inputs(excitation, rt.address(u), rt.leading(u)))
    return u


def excitation_summary(excitation: ExcitationHandle | None) -> tuple[str, int, int, float]:
    description = ct.c_char_p()
    order = ct.c_int64()
    tested_order = ct.c_int64()
    predicted_error = ct.c_double()
    rt.check(_c.imrep_excitation_summary(
        excitation, ct.byref(description), ct.byref(order), ct.byref(tested_order),
        ct.byref(predicted_error)
    ))
    return (rt.decoded(description.value), order.value, tested_order.value, predicted_error.value)


def excitation_warning_count(excitation: ExcitationHandle | None) -> int:
    count = ct.c_int64()
    rt.check(_c.imrep_excitation_warning_count(excitation, ct.byref(count)))
    return count.value


def excitation_warning(excitation: ExcitationHandle | None, index: int) -> tuple[str, str]:
    code = ct.c_char_p()
    message = ct.c_char_p()
    rt.check(_c.imrep_excitation_warning(
        excitation, rt.integer(index, ct.c_int64), ct.byref(code), ct.byref(message)
    ))
    return (rt.decoded(code.value), rt.decoded(message.value))


def gramian_create(
    m: int, p: int, levels: int, dt: float, window: float, alpha: float, hold: int, stride: int
) -> GramianHandle:
    gramian = GramianHandle()
    rt.check(_c.imrep_gramian_create(
        rt.integer(m, ct.c_int64), rt.integer(p, ct.c_int64), rt.integer(levels, ct.c_int64), dt,
        window, alpha, rt.integer(hold, ct.c_int32), rt.integer(stride, ct.c_int64),
        gramian.receiver()
    ))
    return gramian


def gramian_sizes(gramian: GramianHandle | None) -> tuple[int, int, int, int]:
    m = ct.c_int64()
    p = ct.c_int64()
    levels = ct.c_int64()
    jets = ct.c_int64()
    rt.check(_c.imrep_gramian_sizes(
        gramian, ct.byref(m), ct.byref(p), ct.byref(levels), ct.byref(jets)
    ))
    return (m.value, p.value, levels.value, jets.value)


def gramian_add(gramian: GramianHandle | None, u: rt.Input, y: rt.Input) -> None:
    m, p, _, _ = gramian_sizes(gramian)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((u, 0), (y, 0))
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    rt.check(_c.imrep_gramian_add(
        gramian, samples, rt.address(u), rt.leading(u), rt.address(y), rt.leading(y)
    ))


def gramian_add_jets(gramian: GramianHandle | None, jets: rt.Input) -> None:
    m, p, levels, _ = gramian_sizes(gramian)
    jets = rt.as_array(jets, ct.c_double, 2)
    samples = rt.extent((jets, 0))
    rt.check_shape("jets", jets, samples, levels * (m + p))
    rt.check(_c.imrep_gramian_add_jets(gramian, samples, rt.address(jets), rt.leading(jets)))


def gramian_cut(gramian: GramianHandle | None) -> None:
    rt.check(_c.imrep_gramian_cut(gramian))


def gramian_matrix(gramian: GramianHandle | None, centred: int) -> rt.Reals:
    m, p, levels, _ = gramian_sizes(gramian)
    matrix: rt.Reals = rt.allocate(ct.c_double, levels * (m + p), levels * (m + p))
    rt.check(_c.imrep_gramian_matrix(
        gramian, rt.integer(centred, ct.c_int32), rt.address(matrix), rt.leading(matrix)
    ))
    return matrix


def gramian_spectrum(gramian: GramianHandle | None) -> tuple[rt.Reals, int]:
    m, p, levels, _ = gramian_sizes(gramian)
    values: rt.Reals = rt.allocate(ct.c_double, levels * (m + p))
    excitation_order = ct.c_int64()
    rt.check(_c.imrep_gramian_spectrum(gramian, rt.address(values), ct.byref(excitation_order)))
    return (values, excitation_order.value)


def gramian_image(gramian: GramianHandle | None, n: int) -> rt.Reals:
    m, p, levels, _ = gramian_sizes(gramian)
    basis: rt.Reals = rt.allocate(ct.c_double, levels * (m + p), levels * m + n)
    rt.check(_c.imrep_gramian_image(
        gramian, rt.integer(n, ct.c_int64), rt.address(basis), rt.leading(basis)
    ))
    return basis


def gramian_model(gramian: GramianHandle | None, n: int, feedthrough: int) -> ModelHandle:
    model = ModelHandle()
    rt.check(_c.imrep_gramian_model(
        gramian, rt.integer(n, ct.c_int64), rt.integer(feedthrough, ct.c_int32), model.receiver()
    ))
    return model


def stream_create(options: OptionsHandle | None, m: int, p: int, dt: float) -> StreamHandle:
    stream = StreamHandle()
    rt.check(_c.imrep_stream_create(
        options, rt.integer(m, ct.c_int64), rt.integer(p, ct.c_int64), dt, stream.receiver()
    ))
    return stream


def stream_sizes(stream: StreamHandle | None) -> tuple[int, int, int]:
    m = ct.c_int64()
    p = ct.c_int64()
    samples = ct.c_int64()
    rt.check(_c.imrep_stream_sizes(stream, ct.byref(m), ct.byref(p), ct.byref(samples)))
    return (m.value, p.value, samples.value)


def stream_set_name(stream: StreamHandle | None, channel: int, name: str) -> None:
    rt.check(_c.imrep_stream_set_name(stream, rt.integer(channel, ct.c_int64), rt.encoded(name)))


def stream_add(stream: StreamHandle | None, u: rt.Input, y: rt.Input) -> None:
    m, p, _ = stream_sizes(stream)
    u = rt.as_array(u, ct.c_double, 2)
    y = rt.as_array(y, ct.c_double, 2)
    samples = rt.extent((u, 0), (y, 0))
    rt.check_shape("u", u, samples, m)
    rt.check_shape("y", y, samples, p)
    rt.check(_c.imrep_stream_add(
        stream, samples, rt.address(u), rt.leading(u), rt.address(y), rt.leading(y)
    ))


def stream_cut(stream: StreamHandle | None) -> None:
    rt.check(_c.imrep_stream_cut(stream))


def stream_merge(stream: StreamHandle | None, other: StreamHandle | None) -> None:
    rt.check(_c.imrep_stream_merge(stream, other))


def stream_model(stream: StreamHandle | None, options: OptionsHandle | None) -> ModelHandle:
    model = ModelHandle()
    rt.check(_c.imrep_stream_model(stream, options, model.receiver()))
    return model


def stream_serialise(stream: StreamHandle | None, capacity: int) -> tuple[rt.Bytes, int]:
    bytes: rt.Bytes = rt.allocate(ct.c_uint8, capacity)
    size = ct.c_int64()
    rt.check(_c.imrep_stream_serialise(
        stream, rt.integer(capacity, ct.c_int64), rt.address(bytes), ct.byref(size)
    ))
    return (bytes, size.value)


def stream_deserialise(bytes: rt.Input) -> StreamHandle:
    bytes = rt.as_array(bytes, ct.c_uint8, 1)
    size = rt.extent((bytes, 0))
    rt.check_shape("bytes", bytes, size)
    stream = StreamHandle()
    rt.check(_c.imrep_stream_deserialise(size, rt.address(bytes), stream.receiver()))
    return stream
