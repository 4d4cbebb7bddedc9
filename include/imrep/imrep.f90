! imrep for Fortran 2018. Compile this file with your program, and link libimrep.
! Written by tools/bindings/generate.py from imrep.h, which documents every function.
!
! c_imrep_NAME is the C function as it stands; an absent optional argument is NULL.
! imrep_NAME takes the same arguments under the same names, with these changes:
!   - Handles have types of their own, and destroying one resets it.
!   - Strings are Fortran strings, without their trailing blanks.
!   - Arrays have assumed shape, which is checked. Leading dimensions are left out, and so are
!     the sizes that an input array carries.
!   - Scalar integers have the default kind. Indices still count from 0.
!   - Arrays, outputs, options, and the dt of a pair (t, dt) are optional.
module imrep
  use, intrinsic :: iso_c_binding
  implicit none
  private

  integer(c_int32_t), parameter, public :: IMREP_HEADER_VERSION = 10200
  integer(c_int32_t), parameter, public :: IMREP_OK = 0
  integer(c_int32_t), parameter, public :: IMREP_INVALID_ARGUMENT = 1
  integer(c_int32_t), parameter, public :: IMREP_INVALID_OPTION = 2
  integer(c_int32_t), parameter, public :: IMREP_INVALID_DATA = 3
  integer(c_int32_t), parameter, public :: IMREP_INSUFFICIENT_DATA = 4
  integer(c_int32_t), parameter, public :: IMREP_NO_SOLUTION = 5
  integer(c_int32_t), parameter, public :: IMREP_NUMERICAL_FAILURE = 6
  integer(c_int32_t), parameter, public :: IMREP_LIMIT_EXCEEDED = 7
  integer(c_int32_t), parameter, public :: IMREP_OUT_OF_MEMORY = 8
  integer(c_int32_t), parameter, public :: IMREP_FILE_ERROR = 9
  integer(c_int32_t), parameter, public :: IMREP_INVALID_FORMAT = 10
  integer(c_int32_t), parameter, public :: IMREP_CANCELLED = 11
  integer(c_int32_t), parameter, public :: IMREP_INTERNAL_ERROR = 12
  integer(c_int32_t), parameter, public :: IMREP_HOLD_ZOH = 0
  integer(c_int32_t), parameter, public :: IMREP_HOLD_FOH = 1
  integer(c_int32_t), parameter, public :: IMREP_HOLD_SPLINE = 2
  integer(c_int32_t), parameter, public :: IMREP_OPTION_INTEGER = 1
  integer(c_int32_t), parameter, public :: IMREP_OPTION_REAL = 2
  integer(c_int32_t), parameter, public :: IMREP_OPTION_REALS = 3
  integer(c_int32_t), parameter, public :: IMREP_OPTION_SWITCH = 4
  integer(c_int32_t), parameter, public :: IMREP_OPTION_CHOICE = 5
  integer(c_int32_t), parameter, public :: IMREP_PID_PARALLEL = 0
  integer(c_int32_t), parameter, public :: IMREP_PID_STANDARD = 1
  integer(c_int32_t), parameter, public :: IMREP_PID_SERIES = 2
  integer(c_int32_t), parameter, public :: IMREP_STEP_INPUT_LIMITED = 1
  integer(c_int32_t), parameter, public :: IMREP_STEP_OUTPUT_LIMIT_UNMET = 2
  integer(c_int32_t), parameter, public :: IMREP_STEP_MEASUREMENT_MISSING = 4
  integer(c_int32_t), parameter, public :: IMREP_STEP_SETPOINT_MISSING = 8
  integer(c_int32_t), parameter, public :: IMREP_STEP_UNFINISHED = 16
  integer(c_int32_t), parameter, public :: IMREP_STEP_RESTARTED = 32
  integer(c_int32_t), parameter, public :: IMREP_STEP_SETPOINT_HELD_BACK = 64

  type, public :: imrep_options
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_options

  type, public :: imrep_data
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_data

  type, public :: imrep_model
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_model

  type, public :: imrep_plan
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_plan

  type, public :: imrep_estimator
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_estimator

  type, public :: imrep_tuning
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_tuning

  type, public :: imrep_controller
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_controller

  type, public :: imrep_code
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_code

  type, public :: imrep_pencil
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_pencil

  type, public :: imrep_differentiator
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_differentiator

  type, public :: imrep_excitation
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_excitation

  type, public :: imrep_gramian
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_gramian

  type, public :: imrep_stream
    type(c_ptr) :: ptr = c_null_ptr
  end type imrep_stream

  public :: imrep_version, c_imrep_version
  public :: imrep_version_number, c_imrep_version_number
  public :: imrep_last_error, c_imrep_last_error
  public :: imrep_options_create, c_imrep_options_create
  public :: imrep_options_destroy, c_imrep_options_destroy
  public :: imrep_options_set_integer, c_imrep_options_set_integer
  public :: imrep_options_set_real, c_imrep_options_set_real
  public :: imrep_options_set_reals, c_imrep_options_set_reals
  public :: imrep_options_set_text, c_imrep_options_set_text
  public :: imrep_options_set_progress, c_imrep_options_set_progress
  public :: imrep_options_count, c_imrep_options_count
  public :: imrep_options_describe, c_imrep_options_describe
  public :: imrep_data_create, c_imrep_data_create
  public :: imrep_data_destroy, c_imrep_data_destroy
  public :: imrep_data_sizes, c_imrep_data_sizes
  public :: imrep_data_set_name, c_imrep_data_set_name
  public :: imrep_data_set_unit, c_imrep_data_set_unit
  public :: imrep_data_set_time_unit, c_imrep_data_set_time_unit
  public :: imrep_data_add, c_imrep_data_add
  public :: imrep_data_set_start, c_imrep_data_set_start
  public :: imrep_data_set_setpoints, c_imrep_data_set_setpoints
  public :: imrep_data_keep, c_imrep_data_keep
  public :: imrep_identify, c_imrep_identify
  public :: imrep_model_destroy, c_imrep_model_destroy
  public :: imrep_model_sizes, c_imrep_model_sizes
  public :: imrep_model_name, c_imrep_model_name
  public :: imrep_model_unit, c_imrep_model_unit
  public :: imrep_model_time_unit, c_imrep_model_time_unit
  public :: imrep_model_image, c_imrep_model_image
  public :: imrep_model_state_space, c_imrep_model_state_space
  public :: imrep_model_offsets, c_imrep_model_offsets
  public :: imrep_model_delays, c_imrep_model_delays
  public :: imrep_model_hold, c_imrep_model_hold
  public :: imrep_model_verdict, c_imrep_model_verdict
  public :: imrep_model_running_controller, c_imrep_model_running_controller
  public :: imrep_model_warning_count, c_imrep_model_warning_count
  public :: imrep_model_warning, c_imrep_model_warning
  public :: imrep_model_poles, c_imrep_model_poles
  public :: imrep_model_zeros, c_imrep_model_zeros
  public :: imrep_model_gain, c_imrep_model_gain
  public :: imrep_model_frequency_response, c_imrep_model_frequency_response
  public :: imrep_model_step_response, c_imrep_model_step_response
  public :: imrep_model_transfer_function, c_imrep_model_transfer_function
  public :: imrep_model_discretise, c_imrep_model_discretise
  public :: imrep_model_origin, c_imrep_model_origin
  public :: imrep_model_candidate_count, c_imrep_model_candidate_count
  public :: imrep_model_candidate, c_imrep_model_candidate
  public :: imrep_model_record_count, c_imrep_model_record_count
  public :: imrep_model_at_rest, c_imrep_model_at_rest
  public :: imrep_model_bad_samples_count, c_imrep_model_bad_samples_count
  public :: imrep_model_bad_samples, c_imrep_model_bad_samples
  public :: imrep_model_form, c_imrep_model_form
  public :: imrep_model_form_parameter, c_imrep_model_form_parameter
  public :: imrep_model_summary, c_imrep_model_summary
  public :: imrep_model_summary_table, c_imrep_model_summary_table
  public :: imrep_model_curve_sizes, c_imrep_model_curve_sizes
  public :: imrep_model_curve, c_imrep_model_curve
  public :: imrep_model_with_curve, c_imrep_model_with_curve
  public :: imrep_model_pair_delays, c_imrep_model_pair_delays
  public :: imrep_model_output_plant, c_imrep_model_output_plant
  public :: imrep_data_add_response, c_imrep_data_add_response
  public :: imrep_validate_response, c_imrep_validate_response
  public :: imrep_model_frequency_range, c_imrep_model_frequency_range
  public :: imrep_data_estimate_response, c_imrep_data_estimate_response
  public :: imrep_model_rival_count, c_imrep_model_rival_count
  public :: imrep_model_rival, c_imrep_model_rival
  public :: imrep_model_unseen_response, c_imrep_model_unseen_response
  public :: imrep_model_disturbance_sizes, c_imrep_model_disturbance_sizes
  public :: imrep_model_disturbance, c_imrep_model_disturbance
  public :: imrep_model_disturbance_spectrum, c_imrep_model_disturbance_spectrum
  public :: imrep_model_save, c_imrep_model_save
  public :: imrep_model_load, c_imrep_model_load
  public :: imrep_model_serialise, c_imrep_model_serialise
  public :: imrep_model_deserialise, c_imrep_model_deserialise
  public :: imrep_simulate, c_imrep_simulate
  public :: imrep_model_steady_state, c_imrep_model_steady_state
  public :: imrep_validate, c_imrep_validate
  public :: imrep_blind_fit, c_imrep_blind_fit
  public :: imrep_prediction_errors, c_imrep_prediction_errors
  public :: imrep_without_bad_samples, c_imrep_without_bad_samples
  public :: imrep_predict_jet, c_imrep_predict_jet
  public :: imrep_predict_sinusoids, c_imrep_predict_sinusoids
  public :: imrep_predict_spline, c_imrep_predict_spline
  public :: imrep_predict_samples, c_imrep_predict_samples
  public :: imrep_latent_signal, c_imrep_latent_signal
  public :: imrep_plan_create, c_imrep_plan_create
  public :: imrep_plan_destroy, c_imrep_plan_destroy
  public :: imrep_plan_sizes, c_imrep_plan_sizes
  public :: imrep_plan_trajectory, c_imrep_plan_trajectory
  public :: imrep_plan_summary, c_imrep_plan_summary
  public :: imrep_plan_warning_count, c_imrep_plan_warning_count
  public :: imrep_plan_warning, c_imrep_plan_warning
  public :: imrep_estimator_create, c_imrep_estimator_create
  public :: imrep_estimator_destroy, c_imrep_estimator_destroy
  public :: imrep_estimator_sizes, c_imrep_estimator_sizes
  public :: imrep_estimator_step, c_imrep_estimator_step
  public :: imrep_estimator_flags, c_imrep_estimator_flags
  public :: imrep_estimator_reset, c_imrep_estimator_reset
  public :: imrep_forecast, c_imrep_forecast
  public :: imrep_fit_by_horizon, c_imrep_fit_by_horizon
  public :: imrep_tuning_create, c_imrep_tuning_create
  public :: imrep_tuning_destroy, c_imrep_tuning_destroy
  public :: imrep_tuning_sizes, c_imrep_tuning_sizes
  public :: imrep_tuning_gains, c_imrep_tuning_gains
  public :: imrep_tuning_summary, c_imrep_tuning_summary
  public :: imrep_tuning_form, c_imrep_tuning_form
  public :: imrep_tuning_travel, c_imrep_tuning_travel
  public :: imrep_tuning_range, c_imrep_tuning_range
  public :: imrep_tuning_current, c_imrep_tuning_current
  public :: imrep_tuning_responses, c_imrep_tuning_responses
  public :: imrep_tuning_sensitivity, c_imrep_tuning_sensitivity
  public :: imrep_tuning_warning_count, c_imrep_tuning_warning_count
  public :: imrep_tuning_warning, c_imrep_tuning_warning
  public :: imrep_controller_create, c_imrep_controller_create
  public :: imrep_controller_destroy, c_imrep_controller_destroy
  public :: imrep_controller_sizes, c_imrep_controller_sizes
  public :: imrep_controller_summary, c_imrep_controller_summary
  public :: imrep_controller_step, c_imrep_controller_step
  public :: imrep_controller_preview, c_imrep_controller_preview
  public :: imrep_controller_feedforward, c_imrep_controller_feedforward
  public :: imrep_controller_reset, c_imrep_controller_reset
  public :: imrep_controller_warning_count, c_imrep_controller_warning_count
  public :: imrep_controller_warning, c_imrep_controller_warning
  public :: imrep_tuning_code, c_imrep_tuning_code
  public :: imrep_controller_code, c_imrep_controller_code
  public :: imrep_code_destroy, c_imrep_code_destroy
  public :: imrep_code_text, c_imrep_code_text
  public :: imrep_pencil_create, c_imrep_pencil_create
  public :: imrep_pencil_destroy, c_imrep_pencil_destroy
  public :: imrep_pencil_sizes, c_imrep_pencil_sizes
  public :: imrep_pencil_structure, c_imrep_pencil_structure
  public :: imrep_pencil_eigenvalues, c_imrep_pencil_eigenvalues
  public :: imrep_pencil_cuts, c_imrep_pencil_cuts
  public :: imrep_pencil_warning_count, c_imrep_pencil_warning_count
  public :: imrep_pencil_warning, c_imrep_pencil_warning
  public :: imrep_pencil_scales, c_imrep_pencil_scales
  public :: imrep_pencil_form, c_imrep_pencil_form
  public :: imrep_pencil_null_basis, c_imrep_pencil_null_basis
  public :: imrep_pencil_embedding, c_imrep_pencil_embedding
  public :: imrep_pencil_embedding_inverse, c_imrep_pencil_embedding_inverse
  public :: imrep_tikhonov_inverse, c_imrep_tikhonov_inverse
  public :: imrep_model_from_state_space, c_imrep_model_from_state_space
  public :: imrep_differentiator_create, c_imrep_differentiator_create
  public :: imrep_differentiator_create_for, c_imrep_differentiator_create_for
  public :: imrep_differentiator_destroy, c_imrep_differentiator_destroy
  public :: imrep_differentiator_sizes, c_imrep_differentiator_sizes
  public :: imrep_differentiator_kernel, c_imrep_differentiator_kernel
  public :: imrep_differentiator_taps, c_imrep_differentiator_taps
  public :: imrep_differentiator_noise, c_imrep_differentiator_noise
  public :: imrep_differentiator_time_response, c_imrep_differentiator_time_response
  public :: imrep_differentiator_frequency_response, c_imrep_differentiator_frequency_response
  public :: imrep_differentiator_apply, c_imrep_differentiator_apply
  public :: imrep_differentiator_step, c_imrep_differentiator_step
  public :: imrep_differentiator_reset, c_imrep_differentiator_reset
  public :: imrep_differentiator_warning_count, c_imrep_differentiator_warning_count
  public :: imrep_differentiator_warning, c_imrep_differentiator_warning
  public :: imrep_excitation_create, c_imrep_excitation_create
  public :: imrep_excitation_design, c_imrep_excitation_design
  public :: imrep_excitation_destroy, c_imrep_excitation_destroy
  public :: imrep_excitation_sizes, c_imrep_excitation_sizes
  public :: imrep_excitation_inputs, c_imrep_excitation_inputs
  public :: imrep_excitation_summary, c_imrep_excitation_summary
  public :: imrep_excitation_warning_count, c_imrep_excitation_warning_count
  public :: imrep_excitation_warning, c_imrep_excitation_warning
  public :: imrep_gramian_create, c_imrep_gramian_create
  public :: imrep_gramian_destroy, c_imrep_gramian_destroy
  public :: imrep_gramian_sizes, c_imrep_gramian_sizes
  public :: imrep_gramian_add, c_imrep_gramian_add
  public :: imrep_gramian_add_jets, c_imrep_gramian_add_jets
  public :: imrep_gramian_cut, c_imrep_gramian_cut
  public :: imrep_gramian_matrix, c_imrep_gramian_matrix
  public :: imrep_gramian_spectrum, c_imrep_gramian_spectrum
  public :: imrep_gramian_image, c_imrep_gramian_image
  public :: imrep_gramian_model, c_imrep_gramian_model
  public :: imrep_stream_create, c_imrep_stream_create
  public :: imrep_stream_destroy, c_imrep_stream_destroy
  public :: imrep_stream_sizes, c_imrep_stream_sizes
  public :: imrep_stream_set_name, c_imrep_stream_set_name
  public :: imrep_stream_add, c_imrep_stream_add
  public :: imrep_stream_cut, c_imrep_stream_cut
  public :: imrep_stream_merge, c_imrep_stream_merge
  public :: imrep_stream_model, c_imrep_stream_model
  public :: imrep_stream_serialise, c_imrep_stream_serialise
  public :: imrep_stream_deserialise, c_imrep_stream_deserialise
  public :: imrep_progress_callback

  ! Why this module itself refused the latest failed call; blank if the library did.
  character(200) :: own_error = ""
  !$omp threadprivate(own_error)

  abstract interface
    function imrep_progress_callback(context, fraction, stage) result(outcome) bind(C)
      import
      type(c_ptr), value :: context
      real(c_double), value :: fraction
      character(kind=c_char), intent(in) :: stage(*)
      integer(c_int32_t) :: outcome
    end function imrep_progress_callback
  end interface

  interface
    function c_imrep_version() result(outcome) bind(C, name="imrep_version")
      import
      type(c_ptr) :: outcome
    end function c_imrep_version

    function c_imrep_version_number() result(outcome) bind(C, name="imrep_version_number")
      import
      integer(c_int32_t) :: outcome
    end function c_imrep_version_number

    function c_imrep_last_error() result(outcome) bind(C, name="imrep_last_error")
      import
      type(c_ptr) :: outcome
    end function c_imrep_last_error

    function c_imrep_options_create(task, options) result(outcome) bind(C, &
          name="imrep_options_create")
      import
      character(kind=c_char), intent(in) :: task(*)
      type(c_ptr), intent(out) :: options
      integer(c_int32_t) :: outcome
    end function c_imrep_options_create

    subroutine c_imrep_options_destroy(options) bind(C, name="imrep_options_destroy")
      import
      type(c_ptr), value :: options
    end subroutine c_imrep_options_destroy

    function c_imrep_options_set_integer(options, name, value) result(outcome) bind(C, &
          name="imrep_options_set_integer")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: value
      integer(c_int32_t) :: outcome
    end function c_imrep_options_set_integer

    function c_imrep_options_set_real(options, name, value) result(outcome) bind(C, &
          name="imrep_options_set_real")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
      integer(c_int32_t) :: outcome
    end function c_imrep_options_set_real

    function c_imrep_options_set_reals(options, name, count, values) result(outcome) bind(C, &
          name="imrep_options_set_reals")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: values(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_options_set_reals

    function c_imrep_options_set_text(options, name, value) result(outcome) bind(C, &
          name="imrep_options_set_text")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: value(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_options_set_text

    function c_imrep_options_set_progress(options, callback, context) result(outcome) bind(C, &
          name="imrep_options_set_progress")
      import
      type(c_ptr), value :: options
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
      integer(c_int32_t) :: outcome
    end function c_imrep_options_set_progress

    function c_imrep_options_count(options, count) result(outcome) bind(C, &
          name="imrep_options_count")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_options_count

    function c_imrep_options_describe(options, index, name, type, range, default_value, &
          description) result(outcome) bind(C, name="imrep_options_describe")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: name
      integer(c_int32_t), intent(out), optional :: type
      type(c_ptr), intent(out), optional :: range
      type(c_ptr), intent(out), optional :: default_value
      type(c_ptr), intent(out), optional :: description
      integer(c_int32_t) :: outcome
    end function c_imrep_options_describe

    function c_imrep_data_create(m, p, data) result(outcome) bind(C, name="imrep_data_create")
      import
      integer(c_int64_t), value :: m
      integer(c_int64_t), value :: p
      type(c_ptr), intent(out) :: data
      integer(c_int32_t) :: outcome
    end function c_imrep_data_create

    subroutine c_imrep_data_destroy(data) bind(C, name="imrep_data_destroy")
      import
      type(c_ptr), value :: data
    end subroutine c_imrep_data_destroy

    function c_imrep_data_sizes(data, m, p, records) result(outcome) bind(C, &
          name="imrep_data_sizes")
      import
      type(c_ptr), value :: data
      integer(c_int64_t), intent(out), optional :: m
      integer(c_int64_t), intent(out), optional :: p
      integer(c_int64_t), intent(out), optional :: records
      integer(c_int32_t) :: outcome
    end function c_imrep_data_sizes

    function c_imrep_data_set_name(data, channel, name) result(outcome) bind(C, &
          name="imrep_data_set_name")
      import
      type(c_ptr), value :: data
      integer(c_int64_t), value :: channel
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_data_set_name

    function c_imrep_data_set_unit(data, channel, unit) result(outcome) bind(C, &
          name="imrep_data_set_unit")
      import
      type(c_ptr), value :: data
      integer(c_int64_t), value :: channel
      character(kind=c_char), intent(in) :: unit(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_data_set_unit

    function c_imrep_data_set_time_unit(data, unit) result(outcome) bind(C, &
          name="imrep_data_set_time_unit")
      import
      type(c_ptr), value :: data
      character(kind=c_char), intent(in) :: unit(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_data_set_time_unit

    function c_imrep_data_add(data, samples, t, dt, u, ldu, y, ldy) result(outcome) bind(C, &
          name="imrep_data_add")
      import
      type(c_ptr), value :: data
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      integer(c_int32_t) :: outcome
    end function c_imrep_data_add

    function c_imrep_data_set_start(data, record, start) result(outcome) bind(C, &
          name="imrep_data_set_start")
      import
      type(c_ptr), value :: data
      integer(c_int64_t), value :: record
      real(c_double), value :: start
      integer(c_int32_t) :: outcome
    end function c_imrep_data_set_start

    function c_imrep_data_set_setpoints(data, record, samples, setpoints, ldsetpoints) &
          result(outcome) bind(C, name="imrep_data_set_setpoints")
      import
      type(c_ptr), value :: data
      integer(c_int64_t), value :: record
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: setpoints(*)
      integer(c_int64_t), value :: ldsetpoints
      integer(c_int32_t) :: outcome
    end function c_imrep_data_set_setpoints

    function c_imrep_data_keep(data, record, samples, keep) result(outcome) bind(C, &
          name="imrep_data_keep")
      import
      type(c_ptr), value :: data
      integer(c_int64_t), value :: record
      integer(c_int64_t), value :: samples
      integer(c_int32_t), intent(in), optional :: keep(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_data_keep

    function c_imrep_identify(data, options, model) result(outcome) bind(C, name="imrep_identify")
      import
      type(c_ptr), value :: data
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: model
      integer(c_int32_t) :: outcome
    end function c_imrep_identify

    subroutine c_imrep_model_destroy(model) bind(C, name="imrep_model_destroy")
      import
      type(c_ptr), value :: model
    end subroutine c_imrep_model_destroy

    function c_imrep_model_sizes(model, n, m, p, degree) result(outcome) bind(C, &
          name="imrep_model_sizes")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: n
      integer(c_int64_t), intent(out), optional :: m
      integer(c_int64_t), intent(out), optional :: p
      integer(c_int64_t), intent(out), optional :: degree
      integer(c_int32_t) :: outcome
    end function c_imrep_model_sizes

    function c_imrep_model_name(model, channel, name) result(outcome) bind(C, &
          name="imrep_model_name")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: channel
      type(c_ptr), intent(out), optional :: name
      integer(c_int32_t) :: outcome
    end function c_imrep_model_name

    function c_imrep_model_unit(model, channel, unit) result(outcome) bind(C, &
          name="imrep_model_unit")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: channel
      type(c_ptr), intent(out), optional :: unit
      integer(c_int32_t) :: outcome
    end function c_imrep_model_unit

    function c_imrep_model_time_unit(model, unit) result(outcome) bind(C, &
          name="imrep_model_time_unit")
      import
      type(c_ptr), value :: model
      type(c_ptr), intent(out), optional :: unit
      integer(c_int32_t) :: outcome
    end function c_imrep_model_time_unit

    function c_imrep_model_image(model, image, ldimage) result(outcome) bind(C, &
          name="imrep_model_image")
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout), optional :: image(*)
      integer(c_int64_t), value :: ldimage
      integer(c_int32_t) :: outcome
    end function c_imrep_model_image

    function c_imrep_model_state_space(model, a, lda, b, ldb, c, ldc, d, ldd) result(outcome) &
          bind(C, name="imrep_model_state_space")
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout), optional :: a(*)
      integer(c_int64_t), value :: lda
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int64_t), value :: ldb
      real(c_double), intent(inout), optional :: c(*)
      integer(c_int64_t), value :: ldc
      real(c_double), intent(inout), optional :: d(*)
      integer(c_int64_t), value :: ldd
      integer(c_int32_t) :: outcome
    end function c_imrep_model_state_space

    function c_imrep_model_offsets(model, input_offset, output_offset) result(outcome) bind(C, &
          name="imrep_model_offsets")
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout), optional :: input_offset(*)
      real(c_double), intent(inout), optional :: output_offset(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_offsets

    function c_imrep_model_delays(model, delay, delay_error) result(outcome) bind(C, &
          name="imrep_model_delays")
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout), optional :: delay(*)
      real(c_double), intent(inout), optional :: delay_error(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_delays

    function c_imrep_model_hold(model, hold) result(outcome) bind(C, name="imrep_model_hold")
      import
      type(c_ptr), value :: model
      integer(c_int32_t), intent(out), optional :: hold
      integer(c_int32_t) :: outcome
    end function c_imrep_model_hold

    function c_imrep_model_verdict(model, reliable, code, reason, advice) result(outcome) bind(C, &
          name="imrep_model_verdict")
      import
      type(c_ptr), value :: model
      integer(c_int32_t), intent(out), optional :: reliable
      type(c_ptr), intent(out), optional :: code
      type(c_ptr), intent(out), optional :: reason
      type(c_ptr), intent(out), optional :: advice
      integer(c_int32_t) :: outcome
    end function c_imrep_model_verdict

    function c_imrep_model_running_controller(model, kp, ki) result(outcome) bind(C, &
          name="imrep_model_running_controller")
      import
      type(c_ptr), value :: model
      real(c_double), intent(out), optional :: kp
      real(c_double), intent(out), optional :: ki
      integer(c_int32_t) :: outcome
    end function c_imrep_model_running_controller

    function c_imrep_model_warning_count(model, count) result(outcome) bind(C, &
          name="imrep_model_warning_count")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_model_warning_count

    function c_imrep_model_warning(model, index, code, message) result(outcome) bind(C, &
          name="imrep_model_warning")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: code
      type(c_ptr), intent(out), optional :: message
      integer(c_int32_t) :: outcome
    end function c_imrep_model_warning

    function c_imrep_model_poles(model, re, im, re_error, im_error) result(outcome) bind(C, &
          name="imrep_model_poles")
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout), optional :: re(*)
      real(c_double), intent(inout), optional :: im(*)
      real(c_double), intent(inout), optional :: re_error(*)
      real(c_double), intent(inout), optional :: im_error(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_poles

    function c_imrep_model_zeros(model, count, re, im) result(outcome) bind(C, &
          name="imrep_model_zeros")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: count
      real(c_double), intent(inout), optional :: re(*)
      real(c_double), intent(inout), optional :: im(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_zeros

    function c_imrep_model_gain(model, gain, ldgain, gain_error, lderror) result(outcome) bind(C, &
          name="imrep_model_gain")
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout), optional :: gain(*)
      integer(c_int64_t), value :: ldgain
      real(c_double), intent(inout), optional :: gain_error(*)
      integer(c_int64_t), value :: lderror
      integer(c_int32_t) :: outcome
    end function c_imrep_model_gain

    function c_imrep_model_frequency_response(model, output, input, count, frequency, magnitude, &
          phase, magnitude_error, phase_error) result(outcome) bind(C, &
          name="imrep_model_frequency_response")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: output
      integer(c_int64_t), value :: input
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: frequency(*)
      real(c_double), intent(inout), optional :: magnitude(*)
      real(c_double), intent(inout), optional :: phase(*)
      real(c_double), intent(inout), optional :: magnitude_error(*)
      real(c_double), intent(inout), optional :: phase_error(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_frequency_response

    function c_imrep_model_step_response(model, output, input, count, time, response, &
          response_error) result(outcome) bind(C, name="imrep_model_step_response")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: output
      integer(c_int64_t), value :: input
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: time(*)
      real(c_double), intent(inout), optional :: response(*)
      real(c_double), intent(inout), optional :: response_error(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_step_response

    function c_imrep_model_transfer_function(model, output, input, numerator, denominator) &
          result(outcome) bind(C, name="imrep_model_transfer_function")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: output
      integer(c_int64_t), value :: input
      real(c_double), intent(inout), optional :: numerator(*)
      real(c_double), intent(inout), optional :: denominator(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_transfer_function

    function c_imrep_model_discretise(model, dt, hold, states, ad, ldad, bd, ldbd, cd, ldcd, dd, &
          lddd, lag) result(outcome) bind(C, name="imrep_model_discretise")
      import
      type(c_ptr), value :: model
      real(c_double), value :: dt
      integer(c_int32_t), value :: hold
      integer(c_int64_t), intent(out), optional :: states
      real(c_double), intent(inout), optional :: ad(*)
      integer(c_int64_t), value :: ldad
      real(c_double), intent(inout), optional :: bd(*)
      integer(c_int64_t), value :: ldbd
      real(c_double), intent(inout), optional :: cd(*)
      integer(c_int64_t), value :: ldcd
      real(c_double), intent(inout), optional :: dd(*)
      integer(c_int64_t), value :: lddd
      integer(c_int64_t), intent(inout), optional :: lag(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_discretise

    function c_imrep_model_origin(model, method, automatic, samples, sample_time, window, fit, &
          noise) result(outcome) bind(C, name="imrep_model_origin")
      import
      type(c_ptr), value :: model
      type(c_ptr), intent(out), optional :: method
      type(c_ptr), intent(out), optional :: automatic
      integer(c_int64_t), intent(out), optional :: samples
      real(c_double), intent(out), optional :: sample_time
      real(c_double), intent(out), optional :: window
      real(c_double), intent(inout), optional :: fit(*)
      real(c_double), intent(inout), optional :: noise(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_origin

    function c_imrep_model_candidate_count(model, count) result(outcome) bind(C, &
          name="imrep_model_candidate_count")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_model_candidate_count

    function c_imrep_model_candidate(model, index, order, hold, feedthrough, delay, window, fit, &
          score, chosen) result(outcome) bind(C, name="imrep_model_candidate")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: index
      integer(c_int64_t), intent(out), optional :: order
      integer(c_int32_t), intent(out), optional :: hold
      integer(c_int32_t), intent(out), optional :: feedthrough
      real(c_double), intent(inout), optional :: delay(*)
      real(c_double), intent(out), optional :: window
      real(c_double), intent(out), optional :: fit
      real(c_double), intent(out), optional :: score
      integer(c_int32_t), intent(out), optional :: chosen
      integer(c_int32_t) :: outcome
    end function c_imrep_model_candidate

    function c_imrep_model_record_count(model, count) result(outcome) bind(C, &
          name="imrep_model_record_count")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_model_record_count

    function c_imrep_model_at_rest(model, record, at_rest) result(outcome) bind(C, &
          name="imrep_model_at_rest")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: record
      integer(c_int32_t), intent(out), optional :: at_rest
      integer(c_int32_t) :: outcome
    end function c_imrep_model_at_rest

    function c_imrep_model_bad_samples_count(model, count) result(outcome) bind(C, &
          name="imrep_model_bad_samples_count")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_model_bad_samples_count

    function c_imrep_model_bad_samples(model, index, kind, record, channel, first, count, &
          first_time, last_time, value) result(outcome) bind(C, name="imrep_model_bad_samples")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: kind
      integer(c_int64_t), intent(out), optional :: record
      integer(c_int64_t), intent(out), optional :: channel
      integer(c_int64_t), intent(out), optional :: first
      integer(c_int64_t), intent(out), optional :: count
      real(c_double), intent(out), optional :: first_time
      real(c_double), intent(out), optional :: last_time
      real(c_double), intent(out), optional :: value
      integer(c_int32_t) :: outcome
    end function c_imrep_model_bad_samples

    function c_imrep_model_form(model, form, free_order, free_fit, score) result(outcome) bind(C, &
          name="imrep_model_form")
      import
      type(c_ptr), value :: model
      type(c_ptr), intent(out), optional :: form
      integer(c_int64_t), intent(out), optional :: free_order
      real(c_double), intent(out), optional :: free_fit
      real(c_double), intent(out), optional :: score
      integer(c_int32_t) :: outcome
    end function c_imrep_model_form

    function c_imrep_model_form_parameter(model, output, input, name, value, value_error) &
          result(outcome) bind(C, name="imrep_model_form_parameter")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: output
      integer(c_int64_t), value :: input
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out), optional :: value
      real(c_double), intent(out), optional :: value_error
      integer(c_int32_t) :: outcome
    end function c_imrep_model_form_parameter

    function c_imrep_model_summary(model, verbose, summary) result(outcome) bind(C, &
          name="imrep_model_summary")
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: verbose
      type(c_ptr), intent(out), optional :: summary
      integer(c_int32_t) :: outcome
    end function c_imrep_model_summary

    function c_imrep_model_summary_table(model, name, table) result(outcome) bind(C, &
          name="imrep_model_summary_table")
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out), optional :: table
      integer(c_int32_t) :: outcome
    end function c_imrep_model_summary_table

    function c_imrep_model_curve_sizes(model, knots) result(outcome) bind(C, &
          name="imrep_model_curve_sizes")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: knots
      integer(c_int32_t) :: outcome
    end function c_imrep_model_curve_sizes

    function c_imrep_model_curve(model, input, count, input_value, effect) result(outcome) bind(C, &
          name="imrep_model_curve")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: input
      integer(c_int64_t), intent(out), optional :: count
      real(c_double), intent(inout), optional :: input_value(*)
      real(c_double), intent(inout), optional :: effect(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_curve

    function c_imrep_model_with_curve(model, input, count, input_value, effect, curved) &
          result(outcome) bind(C, name="imrep_model_with_curve")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: input
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: input_value(*)
      real(c_double), intent(in), optional :: effect(*)
      type(c_ptr), intent(out) :: curved
      integer(c_int32_t) :: outcome
    end function c_imrep_model_with_curve

    function c_imrep_model_pair_delays(model, delay, lddelay, delay_error, lderror, path, ldpath) &
          result(outcome) bind(C, name="imrep_model_pair_delays")
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout), optional :: delay(*)
      integer(c_int64_t), value :: lddelay
      real(c_double), intent(inout), optional :: delay_error(*)
      integer(c_int64_t), value :: lderror
      integer(c_int32_t), intent(inout), optional :: path(*)
      integer(c_int64_t), value :: ldpath
      integer(c_int32_t) :: outcome
    end function c_imrep_model_pair_delays

    function c_imrep_model_output_plant(model, output, plant) result(outcome) bind(C, &
          name="imrep_model_output_plant")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: output
      type(c_ptr), intent(out) :: plant
      integer(c_int32_t) :: outcome
    end function c_imrep_model_output_plant

    function c_imrep_data_add_response(data, output, input, count, frequency, re, im, weight) &
          result(outcome) bind(C, name="imrep_data_add_response")
      import
      type(c_ptr), value :: data
      integer(c_int64_t), value :: output
      integer(c_int64_t), value :: input
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: frequency(*)
      real(c_double), intent(in), optional :: re(*)
      real(c_double), intent(in), optional :: im(*)
      real(c_double), intent(in), optional :: weight(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_data_add_response

    function c_imrep_validate_response(model, data, fit, median_error) result(outcome) bind(C, &
          name="imrep_validate_response")
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: data
      real(c_double), intent(inout), optional :: fit(*)
      real(c_double), intent(inout), optional :: median_error(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_validate_response

    function c_imrep_model_frequency_range(model, lowest, highest) result(outcome) bind(C, &
          name="imrep_model_frequency_range")
      import
      type(c_ptr), value :: model
      real(c_double), intent(out), optional :: lowest
      real(c_double), intent(out), optional :: highest
      integer(c_int32_t) :: outcome
    end function c_imrep_model_frequency_range

    function c_imrep_data_estimate_response(data, hold, count, frequency, re, ldre, im, ldim, &
          error, lderror) result(outcome) bind(C, name="imrep_data_estimate_response")
      import
      type(c_ptr), value :: data
      integer(c_int32_t), value :: hold
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: frequency(*)
      real(c_double), intent(inout), optional :: re(*)
      integer(c_int64_t), value :: ldre
      real(c_double), intent(inout), optional :: im(*)
      integer(c_int64_t), value :: ldim
      real(c_double), intent(inout), optional :: error(*)
      integer(c_int64_t), value :: lderror
      integer(c_int32_t) :: outcome
    end function c_imrep_data_estimate_response

    function c_imrep_model_rival_count(model, count) result(outcome) bind(C, &
          name="imrep_model_rival_count")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_model_rival_count

    function c_imrep_model_rival(model, index, rival) result(outcome) bind(C, &
          name="imrep_model_rival")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out) :: rival
      integer(c_int32_t) :: outcome
    end function c_imrep_model_rival

    function c_imrep_model_unseen_response(model, output, input, count, frequency, response_error) &
          result(outcome) bind(C, name="imrep_model_unseen_response")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: output
      integer(c_int64_t), value :: input
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: frequency(*)
      real(c_double), intent(inout), optional :: response_error(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_unseen_response

    function c_imrep_model_disturbance_sizes(model, nz) result(outcome) bind(C, &
          name="imrep_model_disturbance_sizes")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), intent(out), optional :: nz
      integer(c_int32_t) :: outcome
    end function c_imrep_model_disturbance_sizes

    function c_imrep_model_disturbance(model, sample_time, a, lda, k, ldk, c, ldc, covariance, &
          ldcovariance) result(outcome) bind(C, name="imrep_model_disturbance")
      import
      type(c_ptr), value :: model
      real(c_double), intent(out), optional :: sample_time
      real(c_double), intent(inout), optional :: a(*)
      integer(c_int64_t), value :: lda
      real(c_double), intent(inout), optional :: k(*)
      integer(c_int64_t), value :: ldk
      real(c_double), intent(inout), optional :: c(*)
      integer(c_int64_t), value :: ldc
      real(c_double), intent(inout), optional :: covariance(*)
      integer(c_int64_t), value :: ldcovariance
      integer(c_int32_t) :: outcome
    end function c_imrep_model_disturbance

    function c_imrep_model_disturbance_spectrum(model, output, count, frequency, density) &
          result(outcome) bind(C, name="imrep_model_disturbance_spectrum")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: output
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: frequency(*)
      real(c_double), intent(inout), optional :: density(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_disturbance_spectrum

    function c_imrep_model_save(model, path) result(outcome) bind(C, name="imrep_model_save")
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_save

    function c_imrep_model_load(path, model) result(outcome) bind(C, name="imrep_model_load")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: model
      integer(c_int32_t) :: outcome
    end function c_imrep_model_load

    function c_imrep_model_serialise(model, capacity, bytes, size) result(outcome) bind(C, &
          name="imrep_model_serialise")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: capacity
      integer(c_int8_t), intent(inout), optional :: bytes(*)
      integer(c_int64_t), intent(out), optional :: size
      integer(c_int32_t) :: outcome
    end function c_imrep_model_serialise

    function c_imrep_model_deserialise(size, bytes, model) result(outcome) bind(C, &
          name="imrep_model_deserialise")
      import
      integer(c_int64_t), value :: size
      integer(c_int8_t), intent(in), optional :: bytes(*)
      type(c_ptr), intent(out) :: model
      integer(c_int32_t) :: outcome
    end function c_imrep_model_deserialise

    function c_imrep_simulate(model, samples, t, dt, u, ldu, x0, y, ldy, x, ldx) result(outcome) &
          bind(C, name="imrep_simulate")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: x0(*)
      real(c_double), intent(inout), optional :: y(*)
      integer(c_int64_t), value :: ldy
      real(c_double), intent(inout), optional :: x(*)
      integer(c_int64_t), value :: ldx
      integer(c_int32_t) :: outcome
    end function c_imrep_simulate

    function c_imrep_model_steady_state(model, u, x, y) result(outcome) bind(C, &
          name="imrep_model_steady_state")
      import
      type(c_ptr), value :: model
      real(c_double), intent(in), optional :: u(*)
      real(c_double), intent(inout), optional :: x(*)
      real(c_double), intent(inout), optional :: y(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_model_steady_state

    function c_imrep_validate(model, samples, t, dt, u, ldu, y, ldy, fit, predictor, yhat, ldyhat, &
          x0) result(outcome) bind(C, name="imrep_validate")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      real(c_double), intent(inout), optional :: fit(*)
      integer(c_int32_t), intent(out), optional :: predictor
      real(c_double), intent(inout), optional :: yhat(*)
      integer(c_int64_t), value :: ldyhat
      real(c_double), intent(inout), optional :: x0(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_validate

    function c_imrep_blind_fit(model, samples, t, dt, u, ldu, y, ldy, known, fit, yhat, ldyhat) &
          result(outcome) bind(C, name="imrep_blind_fit")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      integer(c_int64_t), value :: known
      real(c_double), intent(inout), optional :: fit(*)
      real(c_double), intent(inout), optional :: yhat(*)
      integer(c_int64_t), value :: ldyhat
      integer(c_int32_t) :: outcome
    end function c_imrep_blind_fit

    function c_imrep_prediction_errors(model, samples, t, dt, u, ldu, y, ldy, errors, lderrors, &
          deviation, lddeviation) result(outcome) bind(C, name="imrep_prediction_errors")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      real(c_double), intent(inout), optional :: errors(*)
      integer(c_int64_t), value :: lderrors
      real(c_double), intent(inout), optional :: deviation(*)
      integer(c_int64_t), value :: lddeviation
      integer(c_int32_t) :: outcome
    end function c_imrep_prediction_errors

    function c_imrep_without_bad_samples(model, samples, t, dt, u, ldu, y, ldy, recognised, &
          u_used, ldu_used, y_used, ldy_used) result(outcome) bind(C, &
          name="imrep_without_bad_samples")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      integer(c_int32_t), intent(out), optional :: recognised
      real(c_double), intent(inout), optional :: u_used(*)
      integer(c_int64_t), value :: ldu_used
      real(c_double), intent(inout), optional :: y_used(*)
      integer(c_int64_t), value :: ldy_used
      integer(c_int32_t) :: outcome
    end function c_imrep_without_bad_samples

    function c_imrep_predict_jet(model, derivatives, latent, ldlatent, w, ldw, x, ldx) &
          result(outcome) bind(C, name="imrep_predict_jet")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: derivatives
      real(c_double), intent(in), optional :: latent(*)
      integer(c_int64_t), value :: ldlatent
      real(c_double), intent(inout), optional :: w(*)
      integer(c_int64_t), value :: ldw
      real(c_double), intent(inout), optional :: x(*)
      integer(c_int64_t), value :: ldx
      integer(c_int32_t) :: outcome
    end function c_imrep_predict_jet

    function c_imrep_predict_sinusoids(model, terms, frequency, amplitude, ldamplitude, phase, &
          ldphase, samples, t, dt, derivatives, w, ldw, x, ldx) result(outcome) bind(C, &
          name="imrep_predict_sinusoids")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: terms
      real(c_double), intent(in), optional :: frequency(*)
      real(c_double), intent(in), optional :: amplitude(*)
      integer(c_int64_t), value :: ldamplitude
      real(c_double), intent(in), optional :: phase(*)
      integer(c_int64_t), value :: ldphase
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      integer(c_int64_t), value :: derivatives
      real(c_double), intent(inout), optional :: w(*)
      integer(c_int64_t), value :: ldw
      real(c_double), intent(inout), optional :: x(*)
      integer(c_int64_t), value :: ldx
      integer(c_int32_t) :: outcome
    end function c_imrep_predict_sinusoids

    function c_imrep_predict_spline(model, points, point_times, latent, ldlatent, spline_degree, &
          samples, t, dt, derivatives, w, ldw, x, ldx) result(outcome) bind(C, &
          name="imrep_predict_spline")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: points
      real(c_double), intent(in), optional :: point_times(*)
      real(c_double), intent(in), optional :: latent(*)
      integer(c_int64_t), value :: ldlatent
      integer(c_int64_t), value :: spline_degree
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      integer(c_int64_t), value :: derivatives
      real(c_double), intent(inout), optional :: w(*)
      integer(c_int64_t), value :: ldw
      real(c_double), intent(inout), optional :: x(*)
      integer(c_int64_t), value :: ldx
      integer(c_int32_t) :: outcome
    end function c_imrep_predict_spline

    function c_imrep_predict_samples(model, samples, t, dt, latent, ldlatent, derivatives, w, ldw, &
          x, ldx) result(outcome) bind(C, name="imrep_predict_samples")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: latent(*)
      integer(c_int64_t), value :: ldlatent
      integer(c_int64_t), value :: derivatives
      real(c_double), intent(inout), optional :: w(*)
      integer(c_int64_t), value :: ldw
      real(c_double), intent(inout), optional :: x(*)
      integer(c_int64_t), value :: ldx
      integer(c_int32_t) :: outcome
    end function c_imrep_predict_samples

    function c_imrep_latent_signal(model, samples, t, dt, u, ldu, y, ldy, latent, ldlatent, x, &
          ldx) result(outcome) bind(C, name="imrep_latent_signal")
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      real(c_double), intent(inout), optional :: latent(*)
      integer(c_int64_t), value :: ldlatent
      real(c_double), intent(inout), optional :: x(*)
      integer(c_int64_t), value :: ldx
      integer(c_int32_t) :: outcome
    end function c_imrep_latent_signal

    function c_imrep_plan_create(model, options, y_from, x0, y_to, duration, dt, plan) &
          result(outcome) bind(C, name="imrep_plan_create")
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      real(c_double), intent(in), optional :: y_from(*)
      real(c_double), intent(in), optional :: x0(*)
      real(c_double), intent(in), optional :: y_to(*)
      real(c_double), value :: duration
      real(c_double), value :: dt
      type(c_ptr), intent(out) :: plan
      integer(c_int32_t) :: outcome
    end function c_imrep_plan_create

    subroutine c_imrep_plan_destroy(plan) bind(C, name="imrep_plan_destroy")
      import
      type(c_ptr), value :: plan
    end subroutine c_imrep_plan_destroy

    function c_imrep_plan_sizes(plan, samples, n, m, p) result(outcome) bind(C, &
          name="imrep_plan_sizes")
      import
      type(c_ptr), value :: plan
      integer(c_int64_t), intent(out), optional :: samples
      integer(c_int64_t), intent(out), optional :: n
      integer(c_int64_t), intent(out), optional :: m
      integer(c_int64_t), intent(out), optional :: p
      integer(c_int32_t) :: outcome
    end function c_imrep_plan_sizes

    function c_imrep_plan_trajectory(plan, u, ldu, y, ldy, x, ldx) result(outcome) bind(C, &
          name="imrep_plan_trajectory")
      import
      type(c_ptr), value :: plan
      real(c_double), intent(inout), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(inout), optional :: y(*)
      integer(c_int64_t), value :: ldy
      real(c_double), intent(inout), optional :: x(*)
      integer(c_int64_t), value :: ldx
      integer(c_int32_t) :: outcome
    end function c_imrep_plan_trajectory

    function c_imrep_plan_summary(plan, duration, hold, cost, residual) result(outcome) bind(C, &
          name="imrep_plan_summary")
      import
      type(c_ptr), value :: plan
      real(c_double), intent(out), optional :: duration
      integer(c_int32_t), intent(out), optional :: hold
      real(c_double), intent(out), optional :: cost
      real(c_double), intent(out), optional :: residual
      integer(c_int32_t) :: outcome
    end function c_imrep_plan_summary

    function c_imrep_plan_warning_count(plan, count) result(outcome) bind(C, &
          name="imrep_plan_warning_count")
      import
      type(c_ptr), value :: plan
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_plan_warning_count

    function c_imrep_plan_warning(plan, index, code, message) result(outcome) bind(C, &
          name="imrep_plan_warning")
      import
      type(c_ptr), value :: plan
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: code
      type(c_ptr), intent(out), optional :: message
      integer(c_int32_t) :: outcome
    end function c_imrep_plan_warning

    function c_imrep_estimator_create(model, options, dt, estimator) result(outcome) bind(C, &
          name="imrep_estimator_create")
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      real(c_double), value :: dt
      type(c_ptr), intent(out) :: estimator
      integer(c_int32_t) :: outcome
    end function c_imrep_estimator_create

    subroutine c_imrep_estimator_destroy(estimator) bind(C, name="imrep_estimator_destroy")
      import
      type(c_ptr), value :: estimator
    end subroutine c_imrep_estimator_destroy

    function c_imrep_estimator_sizes(estimator, n, m, p) result(outcome) bind(C, &
          name="imrep_estimator_sizes")
      import
      type(c_ptr), value :: estimator
      integer(c_int64_t), intent(out), optional :: n
      integer(c_int64_t), intent(out), optional :: m
      integer(c_int64_t), intent(out), optional :: p
      integer(c_int32_t) :: outcome
    end function c_imrep_estimator_sizes

    function c_imrep_estimator_step(estimator, u, y, x, x_error, yhat, yhat_error) result(outcome) &
          bind(C, name="imrep_estimator_step")
      import
      type(c_ptr), value :: estimator
      real(c_double), intent(in), optional :: u(*)
      real(c_double), intent(in), optional :: y(*)
      real(c_double), intent(inout), optional :: x(*)
      real(c_double), intent(inout), optional :: x_error(*)
      real(c_double), intent(inout), optional :: yhat(*)
      real(c_double), intent(inout), optional :: yhat_error(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_estimator_step

    function c_imrep_estimator_flags(estimator, flags) result(outcome) bind(C, &
          name="imrep_estimator_flags")
      import
      type(c_ptr), value :: estimator
      integer(c_int32_t), intent(out), optional :: flags
      integer(c_int32_t) :: outcome
    end function c_imrep_estimator_flags

    function c_imrep_estimator_reset(estimator) result(outcome) bind(C, &
          name="imrep_estimator_reset")
      import
      type(c_ptr), value :: estimator
      integer(c_int32_t) :: outcome
    end function c_imrep_estimator_reset

    function c_imrep_forecast(model, options, samples, t, dt, u, ldu, y, ldy, first, yhat, ldyhat, &
          yhat_error, ldyhat_error, noise_ratio) result(outcome) bind(C, name="imrep_forecast")
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      integer(c_int64_t), intent(out), optional :: first
      real(c_double), intent(inout), optional :: yhat(*)
      integer(c_int64_t), value :: ldyhat
      real(c_double), intent(inout), optional :: yhat_error(*)
      integer(c_int64_t), value :: ldyhat_error
      real(c_double), intent(inout), optional :: noise_ratio(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_forecast

    function c_imrep_fit_by_horizon(model, options, samples, t, dt, u, ldu, y, ldy, count, &
          horizon, fit, ldfit) result(outcome) bind(C, name="imrep_fit_by_horizon")
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in), optional :: horizon(*)
      real(c_double), intent(inout), optional :: fit(*)
      integer(c_int64_t), value :: ldfit
      integer(c_int32_t) :: outcome
    end function c_imrep_fit_by_horizon

    function c_imrep_tuning_create(model, options, output, input, tuning) result(outcome) bind(C, &
          name="imrep_tuning_create")
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      integer(c_int64_t), value :: output
      integer(c_int64_t), value :: input
      type(c_ptr), intent(out) :: tuning
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_create

    subroutine c_imrep_tuning_destroy(tuning) bind(C, name="imrep_tuning_destroy")
      import
      type(c_ptr), value :: tuning
    end subroutine c_imrep_tuning_destroy

    function c_imrep_tuning_sizes(tuning, samples, frequencies) result(outcome) bind(C, &
          name="imrep_tuning_sizes")
      import
      type(c_ptr), value :: tuning
      integer(c_int64_t), intent(out), optional :: samples
      integer(c_int64_t), intent(out), optional :: frequencies
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_sizes

    function c_imrep_tuning_gains(tuning, kp, ki, kd, tf, setpoint_weight, dt) result(outcome) &
          bind(C, name="imrep_tuning_gains")
      import
      type(c_ptr), value :: tuning
      real(c_double), intent(out), optional :: kp
      real(c_double), intent(out), optional :: ki
      real(c_double), intent(out), optional :: kd
      real(c_double), intent(out), optional :: tf
      real(c_double), intent(out), optional :: setpoint_weight
      real(c_double), intent(out), optional :: dt
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_gains

    function c_imrep_tuning_summary(tuning, ms, worst_ms, gain_margin, lower_gain_margin, &
          phase_margin, crossover, delay_margin, load_error) result(outcome) bind(C, &
          name="imrep_tuning_summary")
      import
      type(c_ptr), value :: tuning
      real(c_double), intent(out), optional :: ms
      real(c_double), intent(out), optional :: worst_ms
      real(c_double), intent(out), optional :: gain_margin
      real(c_double), intent(out), optional :: lower_gain_margin
      real(c_double), intent(out), optional :: phase_margin
      real(c_double), intent(out), optional :: crossover
      real(c_double), intent(out), optional :: delay_margin
      real(c_double), intent(out), optional :: load_error
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_summary

    function c_imrep_tuning_form(tuning, form, unit, gain, integral, derivative, filter, &
          span_gain, band) result(outcome) bind(C, name="imrep_tuning_form")
      import
      type(c_ptr), value :: tuning
      integer(c_int32_t), value :: form
      real(c_double), value :: unit
      real(c_double), intent(out), optional :: gain
      real(c_double), intent(out), optional :: integral
      real(c_double), intent(out), optional :: derivative
      real(c_double), intent(out), optional :: filter
      real(c_double), intent(out), optional :: span_gain
      real(c_double), intent(out), optional :: band
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_form

    function c_imrep_tuning_travel(tuning, load_travel, noise_travel) result(outcome) bind(C, &
          name="imrep_tuning_travel")
      import
      type(c_ptr), value :: tuning
      real(c_double), intent(out), optional :: load_travel
      real(c_double), intent(out), optional :: noise_travel
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_travel

    function c_imrep_tuning_range(tuning, lowest, highest, least_slope, steepest_slope, inverse) &
          result(outcome) bind(C, name="imrep_tuning_range")
      import
      type(c_ptr), value :: tuning
      real(c_double), intent(out), optional :: lowest
      real(c_double), intent(out), optional :: highest
      real(c_double), intent(out), optional :: least_slope
      real(c_double), intent(out), optional :: steepest_slope
      integer(c_int32_t), intent(out), optional :: inverse
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_range

    function c_imrep_tuning_current(tuning, current) result(outcome) bind(C, &
          name="imrep_tuning_current")
      import
      type(c_ptr), value :: tuning
      type(c_ptr), intent(out) :: current
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_current

    function c_imrep_tuning_responses(tuning, t, u, ldu, y, ldy) result(outcome) bind(C, &
          name="imrep_tuning_responses")
      import
      type(c_ptr), value :: tuning
      real(c_double), intent(inout), optional :: t(*)
      real(c_double), intent(inout), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(inout), optional :: y(*)
      integer(c_int64_t), value :: ldy
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_responses

    function c_imrep_tuning_sensitivity(tuning, frequency, sensitivity, worst_sensitivity, &
          complementary) result(outcome) bind(C, name="imrep_tuning_sensitivity")
      import
      type(c_ptr), value :: tuning
      real(c_double), intent(inout), optional :: frequency(*)
      real(c_double), intent(inout), optional :: sensitivity(*)
      real(c_double), intent(inout), optional :: worst_sensitivity(*)
      real(c_double), intent(inout), optional :: complementary(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_sensitivity

    function c_imrep_tuning_warning_count(tuning, count) result(outcome) bind(C, &
          name="imrep_tuning_warning_count")
      import
      type(c_ptr), value :: tuning
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_warning_count

    function c_imrep_tuning_warning(tuning, index, code, message) result(outcome) bind(C, &
          name="imrep_tuning_warning")
      import
      type(c_ptr), value :: tuning
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: code
      type(c_ptr), intent(out), optional :: message
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_warning

    function c_imrep_controller_create(model, options, measured, dt, controller) result(outcome) &
          bind(C, name="imrep_controller_create")
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      integer(c_int32_t), intent(in), optional :: measured(*)
      real(c_double), value :: dt
      type(c_ptr), intent(out) :: controller
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_create

    subroutine c_imrep_controller_destroy(controller) bind(C, name="imrep_controller_destroy")
      import
      type(c_ptr), value :: controller
    end subroutine c_imrep_controller_destroy

    function c_imrep_controller_sizes(controller, m, p) result(outcome) bind(C, &
          name="imrep_controller_sizes")
      import
      type(c_ptr), value :: controller
      integer(c_int64_t), intent(out), optional :: m
      integer(c_int64_t), intent(out), optional :: p
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_sizes

    function c_imrep_controller_summary(controller, ms, worst_ms, horizon) result(outcome) bind(C, &
          name="imrep_controller_summary")
      import
      type(c_ptr), value :: controller
      real(c_double), intent(out), optional :: ms
      real(c_double), intent(out), optional :: worst_ms
      real(c_double), intent(out), optional :: horizon
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_summary

    function c_imrep_controller_step(controller, setpoint, y, u_now, u, flags) result(outcome) &
          bind(C, name="imrep_controller_step")
      import
      type(c_ptr), value :: controller
      real(c_double), intent(in), optional :: setpoint(*)
      real(c_double), intent(in), optional :: y(*)
      real(c_double), intent(in), optional :: u_now(*)
      real(c_double), intent(inout), optional :: u(*)
      integer(c_int32_t), intent(out), optional :: flags
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_step

    function c_imrep_controller_preview(controller, count, setpoint, ldsetpoint) result(outcome) &
          bind(C, name="imrep_controller_preview")
      import
      type(c_ptr), value :: controller
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: setpoint(*)
      integer(c_int64_t), value :: ldsetpoint
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_preview

    function c_imrep_controller_feedforward(controller, u) result(outcome) bind(C, &
          name="imrep_controller_feedforward")
      import
      type(c_ptr), value :: controller
      real(c_double), intent(in), optional :: u(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_feedforward

    function c_imrep_controller_reset(controller) result(outcome) bind(C, &
          name="imrep_controller_reset")
      import
      type(c_ptr), value :: controller
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_reset

    function c_imrep_controller_warning_count(controller, count) result(outcome) bind(C, &
          name="imrep_controller_warning_count")
      import
      type(c_ptr), value :: controller
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_warning_count

    function c_imrep_controller_warning(controller, index, code, message) result(outcome) bind(C, &
          name="imrep_controller_warning")
      import
      type(c_ptr), value :: controller
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: code
      type(c_ptr), intent(out), optional :: message
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_warning

    function c_imrep_tuning_code(tuning, options, name, code) result(outcome) bind(C, &
          name="imrep_tuning_code")
      import
      type(c_ptr), value :: tuning
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: code
      integer(c_int32_t) :: outcome
    end function c_imrep_tuning_code

    function c_imrep_controller_code(controller, options, name, code) result(outcome) bind(C, &
          name="imrep_controller_code")
      import
      type(c_ptr), value :: controller
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: code
      integer(c_int32_t) :: outcome
    end function c_imrep_controller_code

    subroutine c_imrep_code_destroy(code) bind(C, name="imrep_code_destroy")
      import
      type(c_ptr), value :: code
    end subroutine c_imrep_code_destroy

    function c_imrep_code_text(code, source, header) result(outcome) bind(C, &
          name="imrep_code_text")
      import
      type(c_ptr), value :: code
      type(c_ptr), intent(out), optional :: source
      type(c_ptr), intent(out), optional :: header
      integer(c_int32_t) :: outcome
    end function c_imrep_code_text

    function c_imrep_pencil_create(options, rows, columns, e, lde, a, lda, pencil) result(outcome) &
          bind(C, name="imrep_pencil_create")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: rows
      integer(c_int64_t), value :: columns
      real(c_double), intent(in), optional :: e(*)
      integer(c_int64_t), value :: lde
      real(c_double), intent(in), optional :: a(*)
      integer(c_int64_t), value :: lda
      type(c_ptr), intent(out) :: pencil
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_create

    subroutine c_imrep_pencil_destroy(pencil) bind(C, name="imrep_pencil_destroy")
      import
      type(c_ptr), value :: pencil
    end subroutine c_imrep_pencil_destroy

    function c_imrep_pencil_sizes(pencil, rows, columns, normal_rank, right, left, infinite, &
          finite, cuts, degree, stairs) result(outcome) bind(C, name="imrep_pencil_sizes")
      import
      type(c_ptr), value :: pencil
      integer(c_int64_t), intent(out), optional :: rows
      integer(c_int64_t), intent(out), optional :: columns
      integer(c_int64_t), intent(out), optional :: normal_rank
      integer(c_int64_t), intent(out), optional :: right
      integer(c_int64_t), intent(out), optional :: left
      integer(c_int64_t), intent(out), optional :: infinite
      integer(c_int64_t), intent(out), optional :: finite
      integer(c_int64_t), intent(out), optional :: cuts
      integer(c_int64_t), intent(out), optional :: degree
      integer(c_int64_t), intent(out), optional :: stairs
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_sizes

    function c_imrep_pencil_structure(pencil, right_indices, left_indices, infinite_blocks) &
          result(outcome) bind(C, name="imrep_pencil_structure")
      import
      type(c_ptr), value :: pencil
      integer(c_int64_t), intent(inout), optional :: right_indices(*)
      integer(c_int64_t), intent(inout), optional :: left_indices(*)
      integer(c_int64_t), intent(inout), optional :: infinite_blocks(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_structure

    function c_imrep_pencil_eigenvalues(pencil, re, im) result(outcome) bind(C, &
          name="imrep_pencil_eigenvalues")
      import
      type(c_ptr), value :: pencil
      real(c_double), intent(inout), optional :: re(*)
      real(c_double), intent(inout), optional :: im(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_eigenvalues

    function c_imrep_pencil_cuts(pencil, rank, kept, dropped, threshold) result(outcome) bind(C, &
          name="imrep_pencil_cuts")
      import
      type(c_ptr), value :: pencil
      integer(c_int64_t), intent(inout), optional :: rank(*)
      real(c_double), intent(inout), optional :: kept(*)
      real(c_double), intent(inout), optional :: dropped(*)
      real(c_double), intent(inout), optional :: threshold(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_cuts

    function c_imrep_pencil_warning_count(pencil, count) result(outcome) bind(C, &
          name="imrep_pencil_warning_count")
      import
      type(c_ptr), value :: pencil
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_warning_count

    function c_imrep_pencil_warning(pencil, index, code, message) result(outcome) bind(C, &
          name="imrep_pencil_warning")
      import
      type(c_ptr), value :: pencil
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: code
      type(c_ptr), intent(out), optional :: message
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_warning

    function c_imrep_pencil_scales(pencil, row_scales, column_scales) result(outcome) bind(C, &
          name="imrep_pencil_scales")
      import
      type(c_ptr), value :: pencil
      real(c_double), intent(inout), optional :: row_scales(*)
      real(c_double), intent(inout), optional :: column_scales(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_scales

    function c_imrep_pencil_form(pencil, e, lde, a, lda, q, ldq, z, ldz) result(outcome) bind(C, &
          name="imrep_pencil_form")
      import
      type(c_ptr), value :: pencil
      real(c_double), intent(inout), optional :: e(*)
      integer(c_int64_t), value :: lde
      real(c_double), intent(inout), optional :: a(*)
      integer(c_int64_t), value :: lda
      real(c_double), intent(inout), optional :: q(*)
      integer(c_int64_t), value :: ldq
      real(c_double), intent(inout), optional :: z(*)
      integer(c_int64_t), value :: ldz
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_form

    function c_imrep_pencil_null_basis(pencil, lambda, basis, ldbasis) result(outcome) bind(C, &
          name="imrep_pencil_null_basis")
      import
      type(c_ptr), value :: pencil
      real(c_double), value :: lambda
      real(c_double), intent(inout), optional :: basis(*)
      integer(c_int64_t), value :: ldbasis
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_null_basis

    function c_imrep_pencil_embedding(pencil, k, ldk) result(outcome) bind(C, &
          name="imrep_pencil_embedding")
      import
      type(c_ptr), value :: pencil
      real(c_double), intent(inout), optional :: k(*)
      integer(c_int64_t), value :: ldk
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_embedding

    function c_imrep_pencil_embedding_inverse(pencil, lambda, inverse, ldinverse) result(outcome) &
          bind(C, name="imrep_pencil_embedding_inverse")
      import
      type(c_ptr), value :: pencil
      real(c_double), value :: lambda
      real(c_double), intent(inout), optional :: inverse(*)
      integer(c_int64_t), value :: ldinverse
      integer(c_int32_t) :: outcome
    end function c_imrep_pencil_embedding_inverse

    function c_imrep_tikhonov_inverse(rows, columns, a, lda, lambda, inverse, ldinverse) &
          result(outcome) bind(C, name="imrep_tikhonov_inverse")
      import
      integer(c_int64_t), value :: rows
      integer(c_int64_t), value :: columns
      real(c_double), intent(in), optional :: a(*)
      integer(c_int64_t), value :: lda
      real(c_double), value :: lambda
      real(c_double), intent(inout), optional :: inverse(*)
      integer(c_int64_t), value :: ldinverse
      integer(c_int32_t) :: outcome
    end function c_imrep_tikhonov_inverse

    function c_imrep_model_from_state_space(options, n, m, p, a, lda, b, ldb, c, ldc, d, ldd, &
          input_offset, output_offset, delay, hold, model) result(outcome) bind(C, &
          name="imrep_model_from_state_space")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: n
      integer(c_int64_t), value :: m
      integer(c_int64_t), value :: p
      real(c_double), intent(in), optional :: a(*)
      integer(c_int64_t), value :: lda
      real(c_double), intent(in), optional :: b(*)
      integer(c_int64_t), value :: ldb
      real(c_double), intent(in), optional :: c(*)
      integer(c_int64_t), value :: ldc
      real(c_double), intent(in), optional :: d(*)
      integer(c_int64_t), value :: ldd
      real(c_double), intent(in), optional :: input_offset(*)
      real(c_double), intent(in), optional :: output_offset(*)
      real(c_double), intent(in), optional :: delay(*)
      integer(c_int32_t), value :: hold
      type(c_ptr), intent(out) :: model
      integer(c_int32_t) :: outcome
    end function c_imrep_model_from_state_space

    function c_imrep_differentiator_create(options, dt, differentiator) result(outcome) bind(C, &
          name="imrep_differentiator_create")
      import
      type(c_ptr), value :: options
      real(c_double), value :: dt
      type(c_ptr), intent(out) :: differentiator
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_create

    function c_imrep_differentiator_create_for(options, samples, t, dt, x, differentiator) &
          result(outcome) bind(C, name="imrep_differentiator_create_for")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: x(*)
      type(c_ptr), intent(out) :: differentiator
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_create_for

    subroutine c_imrep_differentiator_destroy(differentiator) bind(C, &
          name="imrep_differentiator_destroy")
      import
      type(c_ptr), value :: differentiator
    end subroutine c_imrep_differentiator_destroy

    function c_imrep_differentiator_sizes(differentiator, length, levels) result(outcome) bind(C, &
          name="imrep_differentiator_sizes")
      import
      type(c_ptr), value :: differentiator
      integer(c_int64_t), intent(out), optional :: length
      integer(c_int64_t), intent(out), optional :: levels
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_sizes

    function c_imrep_differentiator_kernel(differentiator, alpha, beta, degree, theta, window, &
          delay, cutoff, exactness) result(outcome) bind(C, name="imrep_differentiator_kernel")
      import
      type(c_ptr), value :: differentiator
      real(c_double), intent(out), optional :: alpha
      real(c_double), intent(out), optional :: beta
      integer(c_int64_t), intent(out), optional :: degree
      real(c_double), intent(out), optional :: theta
      real(c_double), intent(out), optional :: window
      real(c_double), intent(out), optional :: delay
      real(c_double), intent(out), optional :: cutoff
      integer(c_int64_t), intent(out), optional :: exactness
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_kernel

    function c_imrep_differentiator_taps(differentiator, taps, ldtaps, dt, lag) result(outcome) &
          bind(C, name="imrep_differentiator_taps")
      import
      type(c_ptr), value :: differentiator
      real(c_double), intent(inout), optional :: taps(*)
      integer(c_int64_t), value :: ldtaps
      real(c_double), intent(out), optional :: dt
      real(c_double), intent(out), optional :: lag
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_taps

    function c_imrep_differentiator_noise(differentiator, gain, noise) result(outcome) bind(C, &
          name="imrep_differentiator_noise")
      import
      type(c_ptr), value :: differentiator
      real(c_double), intent(inout), optional :: gain(*)
      real(c_double), intent(out), optional :: noise
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_noise

    function c_imrep_differentiator_time_response(differentiator, count, time, impulse, ldimpulse, &
          step) result(outcome) bind(C, name="imrep_differentiator_time_response")
      import
      type(c_ptr), value :: differentiator
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: time(*)
      real(c_double), intent(inout), optional :: impulse(*)
      integer(c_int64_t), value :: ldimpulse
      real(c_double), intent(inout), optional :: step(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_time_response

    function c_imrep_differentiator_frequency_response(differentiator, count, frequency, re, ldre, &
          im, ldim) result(outcome) bind(C, name="imrep_differentiator_frequency_response")
      import
      type(c_ptr), value :: differentiator
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: frequency(*)
      real(c_double), intent(inout), optional :: re(*)
      integer(c_int64_t), value :: ldre
      real(c_double), intent(inout), optional :: im(*)
      integer(c_int64_t), value :: ldim
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_frequency_response

    function c_imrep_differentiator_apply(differentiator, samples, t, dt, x, jets, ldjets) &
          result(outcome) bind(C, name="imrep_differentiator_apply")
      import
      type(c_ptr), value :: differentiator
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: t(*)
      real(c_double), value :: dt
      real(c_double), intent(in), optional :: x(*)
      real(c_double), intent(inout), optional :: jets(*)
      integer(c_int64_t), value :: ldjets
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_apply

    function c_imrep_differentiator_step(differentiator, sample, jet) result(outcome) bind(C, &
          name="imrep_differentiator_step")
      import
      type(c_ptr), value :: differentiator
      real(c_double), value :: sample
      real(c_double), intent(inout), optional :: jet(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_step

    function c_imrep_differentiator_reset(differentiator) result(outcome) bind(C, &
          name="imrep_differentiator_reset")
      import
      type(c_ptr), value :: differentiator
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_reset

    function c_imrep_differentiator_warning_count(differentiator, count) result(outcome) bind(C, &
          name="imrep_differentiator_warning_count")
      import
      type(c_ptr), value :: differentiator
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_warning_count

    function c_imrep_differentiator_warning(differentiator, index, code, message) result(outcome) &
          bind(C, name="imrep_differentiator_warning")
      import
      type(c_ptr), value :: differentiator
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: code
      type(c_ptr), intent(out), optional :: message
      integer(c_int32_t) :: outcome
    end function c_imrep_differentiator_warning

    function c_imrep_excitation_create(options, m, duration, dt, excitation) result(outcome) &
          bind(C, name="imrep_excitation_create")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: m
      real(c_double), value :: duration
      real(c_double), value :: dt
      type(c_ptr), intent(out) :: excitation
      integer(c_int32_t) :: outcome
    end function c_imrep_excitation_create

    function c_imrep_excitation_design(model, options, duration, dt, excitation) result(outcome) &
          bind(C, name="imrep_excitation_design")
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      real(c_double), value :: duration
      real(c_double), value :: dt
      type(c_ptr), intent(out) :: excitation
      integer(c_int32_t) :: outcome
    end function c_imrep_excitation_design

    subroutine c_imrep_excitation_destroy(excitation) bind(C, name="imrep_excitation_destroy")
      import
      type(c_ptr), value :: excitation
    end subroutine c_imrep_excitation_destroy

    function c_imrep_excitation_sizes(excitation, samples, m) result(outcome) bind(C, &
          name="imrep_excitation_sizes")
      import
      type(c_ptr), value :: excitation
      integer(c_int64_t), intent(out), optional :: samples
      integer(c_int64_t), intent(out), optional :: m
      integer(c_int32_t) :: outcome
    end function c_imrep_excitation_sizes

    function c_imrep_excitation_inputs(excitation, u, ldu) result(outcome) bind(C, &
          name="imrep_excitation_inputs")
      import
      type(c_ptr), value :: excitation
      real(c_double), intent(inout), optional :: u(*)
      integer(c_int64_t), value :: ldu
      integer(c_int32_t) :: outcome
    end function c_imrep_excitation_inputs

    function c_imrep_excitation_summary(excitation, description, order, tested_order, &
          predicted_error) result(outcome) bind(C, name="imrep_excitation_summary")
      import
      type(c_ptr), value :: excitation
      type(c_ptr), intent(out), optional :: description
      integer(c_int64_t), intent(out), optional :: order
      integer(c_int64_t), intent(out), optional :: tested_order
      real(c_double), intent(out), optional :: predicted_error
      integer(c_int32_t) :: outcome
    end function c_imrep_excitation_summary

    function c_imrep_excitation_warning_count(excitation, count) result(outcome) bind(C, &
          name="imrep_excitation_warning_count")
      import
      type(c_ptr), value :: excitation
      integer(c_int64_t), intent(out), optional :: count
      integer(c_int32_t) :: outcome
    end function c_imrep_excitation_warning_count

    function c_imrep_excitation_warning(excitation, index, code, message) result(outcome) bind(C, &
          name="imrep_excitation_warning")
      import
      type(c_ptr), value :: excitation
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out), optional :: code
      type(c_ptr), intent(out), optional :: message
      integer(c_int32_t) :: outcome
    end function c_imrep_excitation_warning

    function c_imrep_gramian_create(m, p, levels, dt, window, alpha, hold, stride, gramian) &
          result(outcome) bind(C, name="imrep_gramian_create")
      import
      integer(c_int64_t), value :: m
      integer(c_int64_t), value :: p
      integer(c_int64_t), value :: levels
      real(c_double), value :: dt
      real(c_double), value :: window
      real(c_double), value :: alpha
      integer(c_int32_t), value :: hold
      integer(c_int64_t), value :: stride
      type(c_ptr), intent(out) :: gramian
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_create

    subroutine c_imrep_gramian_destroy(gramian) bind(C, name="imrep_gramian_destroy")
      import
      type(c_ptr), value :: gramian
    end subroutine c_imrep_gramian_destroy

    function c_imrep_gramian_sizes(gramian, m, p, levels, jets) result(outcome) bind(C, &
          name="imrep_gramian_sizes")
      import
      type(c_ptr), value :: gramian
      integer(c_int64_t), intent(out), optional :: m
      integer(c_int64_t), intent(out), optional :: p
      integer(c_int64_t), intent(out), optional :: levels
      integer(c_int64_t), intent(out), optional :: jets
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_sizes

    function c_imrep_gramian_add(gramian, samples, u, ldu, y, ldy) result(outcome) bind(C, &
          name="imrep_gramian_add")
      import
      type(c_ptr), value :: gramian
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_add

    function c_imrep_gramian_add_jets(gramian, samples, jets, ldjets) result(outcome) bind(C, &
          name="imrep_gramian_add_jets")
      import
      type(c_ptr), value :: gramian
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: jets(*)
      integer(c_int64_t), value :: ldjets
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_add_jets

    function c_imrep_gramian_cut(gramian) result(outcome) bind(C, name="imrep_gramian_cut")
      import
      type(c_ptr), value :: gramian
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_cut

    function c_imrep_gramian_matrix(gramian, centred, matrix, ldmatrix) result(outcome) bind(C, &
          name="imrep_gramian_matrix")
      import
      type(c_ptr), value :: gramian
      integer(c_int32_t), value :: centred
      real(c_double), intent(inout), optional :: matrix(*)
      integer(c_int64_t), value :: ldmatrix
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_matrix

    function c_imrep_gramian_spectrum(gramian, values, excitation_order) result(outcome) bind(C, &
          name="imrep_gramian_spectrum")
      import
      type(c_ptr), value :: gramian
      real(c_double), intent(inout), optional :: values(*)
      integer(c_int64_t), intent(out), optional :: excitation_order
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_spectrum

    function c_imrep_gramian_image(gramian, n, basis, ldbasis) result(outcome) bind(C, &
          name="imrep_gramian_image")
      import
      type(c_ptr), value :: gramian
      integer(c_int64_t), value :: n
      real(c_double), intent(inout), optional :: basis(*)
      integer(c_int64_t), value :: ldbasis
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_image

    function c_imrep_gramian_model(gramian, n, feedthrough, model) result(outcome) bind(C, &
          name="imrep_gramian_model")
      import
      type(c_ptr), value :: gramian
      integer(c_int64_t), value :: n
      integer(c_int32_t), value :: feedthrough
      type(c_ptr), intent(out) :: model
      integer(c_int32_t) :: outcome
    end function c_imrep_gramian_model

    function c_imrep_stream_create(options, m, p, dt, stream) result(outcome) bind(C, &
          name="imrep_stream_create")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: m
      integer(c_int64_t), value :: p
      real(c_double), value :: dt
      type(c_ptr), intent(out) :: stream
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_create

    subroutine c_imrep_stream_destroy(stream) bind(C, name="imrep_stream_destroy")
      import
      type(c_ptr), value :: stream
    end subroutine c_imrep_stream_destroy

    function c_imrep_stream_sizes(stream, m, p, samples) result(outcome) bind(C, &
          name="imrep_stream_sizes")
      import
      type(c_ptr), value :: stream
      integer(c_int64_t), intent(out), optional :: m
      integer(c_int64_t), intent(out), optional :: p
      integer(c_int64_t), intent(out), optional :: samples
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_sizes

    function c_imrep_stream_set_name(stream, channel, name) result(outcome) bind(C, &
          name="imrep_stream_set_name")
      import
      type(c_ptr), value :: stream
      integer(c_int64_t), value :: channel
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_set_name

    function c_imrep_stream_add(stream, samples, u, ldu, y, ldy) result(outcome) bind(C, &
          name="imrep_stream_add")
      import
      type(c_ptr), value :: stream
      integer(c_int64_t), value :: samples
      real(c_double), intent(in), optional :: u(*)
      integer(c_int64_t), value :: ldu
      real(c_double), intent(in), optional :: y(*)
      integer(c_int64_t), value :: ldy
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_add

    function c_imrep_stream_cut(stream) result(outcome) bind(C, name="imrep_stream_cut")
      import
      type(c_ptr), value :: stream
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_cut

    function c_imrep_stream_merge(stream, other) result(outcome) bind(C, &
          name="imrep_stream_merge")
      import
      type(c_ptr), value :: stream
      type(c_ptr), value :: other
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_merge

    function c_imrep_stream_model(stream, options, model) result(outcome) bind(C, &
          name="imrep_stream_model")
      import
      type(c_ptr), value :: stream
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: model
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_model

    function c_imrep_stream_serialise(stream, capacity, bytes, size) result(outcome) bind(C, &
          name="imrep_stream_serialise")
      import
      type(c_ptr), value :: stream
      integer(c_int64_t), value :: capacity
      integer(c_int8_t), intent(inout), optional :: bytes(*)
      integer(c_int64_t), intent(out), optional :: size
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_serialise

    function c_imrep_stream_deserialise(size, bytes, stream) result(outcome) bind(C, &
          name="imrep_stream_deserialise")
      import
      integer(c_int64_t), value :: size
      integer(c_int8_t), intent(in), optional :: bytes(*)
      type(c_ptr), intent(out) :: stream
      integer(c_int32_t) :: outcome
    end function c_imrep_stream_deserialise

    function c_strlen(text) result(length) bind(C, name="strlen")
      import
      type(c_ptr), value :: text
      integer(c_size_t) :: length
    end function c_strlen
  end interface

contains

  function imrep_version() result(text)
    character(:), allocatable :: text
    call copy_text(c_imrep_version(), text)
  end function imrep_version

  integer function imrep_version_number()
    imrep_version_number = c_imrep_version_number()
  end function imrep_version_number

  function imrep_last_error() result(text)
    character(:), allocatable :: text
    text = trim(own_error)
    if (text == "") call copy_text(c_imrep_last_error(), text)
  end function imrep_last_error

  function imrep_options_create(task, options) result(outcome)
    character(*), intent(in) :: task
    type(imrep_options), intent(out) :: options
    integer :: outcome
    outcome = c_imrep_options_create(terminated(task), options%ptr)
    if (failed(outcome)) return
  end function imrep_options_create

  subroutine imrep_options_destroy(options)
    type(imrep_options), intent(inout) :: options
    call c_imrep_options_destroy(options%ptr)
    options%ptr = c_null_ptr
  end subroutine imrep_options_destroy

  function imrep_options_set_integer(options, name, value) result(outcome)
    type(imrep_options), intent(in) :: options
    character(*), intent(in) :: name
    integer, intent(in) :: value
    integer :: outcome
    outcome = c_imrep_options_set_integer(or_defaults(options), terminated(name), widened(value))
    if (failed(outcome)) return
  end function imrep_options_set_integer

  function imrep_options_set_real(options, name, value) result(outcome)
    type(imrep_options), intent(in) :: options
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    integer :: outcome
    outcome = c_imrep_options_set_real(or_defaults(options), terminated(name), value)
    if (failed(outcome)) return
  end function imrep_options_set_real

  function imrep_options_set_reals(options, name, values) result(outcome)
    type(imrep_options), intent(in) :: options
    character(*), intent(in) :: name
    real(c_double), intent(in), optional, contiguous :: values(:)
    integer :: outcome
    integer(c_int64_t) :: count
    count = extent_of(values, 1)
    if (misfits("values", values, [integer(c_int64_t) :: count], outcome)) return
    outcome = c_imrep_options_set_reals(or_defaults(options), terminated(name), count, values)
    if (failed(outcome)) return
  end function imrep_options_set_reals

  function imrep_options_set_text(options, name, value) result(outcome)
    type(imrep_options), intent(in) :: options
    character(*), intent(in) :: name
    character(*), intent(in) :: value
    integer :: outcome
    outcome = c_imrep_options_set_text(or_defaults(options), terminated(name), terminated(value))
    if (failed(outcome)) return
  end function imrep_options_set_text

  function imrep_options_set_progress(options, callback, context) result(outcome)
    type(imrep_options), intent(in) :: options
    type(c_funptr), intent(in) :: callback
    type(c_ptr), intent(in) :: context
    integer :: outcome
    outcome = c_imrep_options_set_progress(or_defaults(options), callback, context)
    if (failed(outcome)) return
  end function imrep_options_set_progress

  function imrep_options_count(options, count) result(outcome)
    type(imrep_options), intent(in) :: options
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_options_count(or_defaults(options), count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_options_count

  function imrep_options_describe(options, index, name, type, range, default_value, description) &
        result(outcome)
    type(imrep_options), intent(in) :: options
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: name
    integer, intent(out), optional :: type
    character(:), allocatable, intent(out), optional :: range
    character(:), allocatable, intent(out), optional :: default_value
    character(:), allocatable, intent(out), optional :: description
    integer :: outcome
    type(c_ptr) :: name_c
    type(c_ptr) :: range_c
    type(c_ptr) :: default_value_c
    type(c_ptr) :: description_c
    outcome = c_imrep_options_describe(or_defaults(options), widened(index), name_c, type, &
        range_c, default_value_c, description_c)
    if (failed(outcome)) return
    if (present(name)) call copy_text(name_c, name)
    if (present(range)) call copy_text(range_c, range)
    if (present(default_value)) call copy_text(default_value_c, default_value)
    if (present(description)) call copy_text(description_c, description)
  end function imrep_options_describe

  function imrep_data_create(m, p, data) result(outcome)
    integer, intent(in) :: m
    integer, intent(in) :: p
    type(imrep_data), intent(out) :: data
    integer :: outcome
    outcome = c_imrep_data_create(widened(m), widened(p), data%ptr)
    if (failed(outcome)) return
  end function imrep_data_create

  subroutine imrep_data_destroy(data)
    type(imrep_data), intent(inout) :: data
    call c_imrep_data_destroy(data%ptr)
    data%ptr = c_null_ptr
  end subroutine imrep_data_destroy

  function imrep_data_sizes(data, m, p, records) result(outcome)
    type(imrep_data), intent(in) :: data
    integer, intent(out), optional :: m
    integer, intent(out), optional :: p
    integer, intent(out), optional :: records
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c, records_c
    outcome = c_imrep_data_sizes(data%ptr, m_c, p_c, records_c)
    if (failed(outcome)) return
    if (present(m)) call narrow(m_c, m, outcome)
    if (present(p)) call narrow(p_c, p, outcome)
    if (present(records)) call narrow(records_c, records, outcome)
  end function imrep_data_sizes

  function imrep_data_set_name(data, channel, name) result(outcome)
    type(imrep_data), intent(in) :: data
    integer, intent(in) :: channel
    character(*), intent(in) :: name
    integer :: outcome
    outcome = c_imrep_data_set_name(data%ptr, widened(channel), terminated(name))
    if (failed(outcome)) return
  end function imrep_data_set_name

  function imrep_data_set_unit(data, channel, unit) result(outcome)
    type(imrep_data), intent(in) :: data
    integer, intent(in) :: channel
    character(*), intent(in) :: unit
    integer :: outcome
    outcome = c_imrep_data_set_unit(data%ptr, widened(channel), terminated(unit))
    if (failed(outcome)) return
  end function imrep_data_set_unit

  function imrep_data_set_time_unit(data, unit) result(outcome)
    type(imrep_data), intent(in) :: data
    character(*), intent(in) :: unit
    integer :: outcome
    outcome = c_imrep_data_set_time_unit(data%ptr, terminated(unit))
    if (failed(outcome)) return
  end function imrep_data_set_time_unit

  function imrep_data_add(data, t, dt, u, y) result(outcome)
    type(imrep_data), intent(in) :: data
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, m_c, p_c
    outcome = c_imrep_data_sizes(data%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1), extent_of(y, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    outcome = c_imrep_data_add(data%ptr, samples, t, or_zero(dt), u, leading(u), y, leading(y))
    if (failed(outcome)) return
  end function imrep_data_add

  function imrep_data_set_start(data, record, start) result(outcome)
    type(imrep_data), intent(in) :: data
    integer, intent(in) :: record
    real(c_double), intent(in) :: start
    integer :: outcome
    outcome = c_imrep_data_set_start(data%ptr, widened(record), start)
    if (failed(outcome)) return
  end function imrep_data_set_start

  function imrep_data_set_setpoints(data, record, setpoints) result(outcome)
    type(imrep_data), intent(in) :: data
    integer, intent(in) :: record
    real(c_double), intent(in), optional, contiguous :: setpoints(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, p_c
    outcome = c_imrep_data_sizes(data%ptr, p=p_c)
    if (failed(outcome)) return
    samples = extent_of(setpoints, 1)
    if (misfits("setpoints", setpoints, [integer(c_int64_t) :: samples, p_c], outcome)) return
    outcome = c_imrep_data_set_setpoints(data%ptr, widened(record), samples, setpoints, &
        leading(setpoints))
    if (failed(outcome)) return
  end function imrep_data_set_setpoints

  function imrep_data_keep(data, record, keep) result(outcome)
    type(imrep_data), intent(in) :: data
    integer, intent(in) :: record
    integer(c_int32_t), intent(in), optional, contiguous :: keep(:)
    integer :: outcome
    integer(c_int64_t) :: samples
    samples = extent_of(keep, 1)
    if (misfits("keep", keep, [integer(c_int64_t) :: samples], outcome)) return
    outcome = c_imrep_data_keep(data%ptr, widened(record), samples, keep)
    if (failed(outcome)) return
  end function imrep_data_keep

  function imrep_identify(data, options, model) result(outcome)
    type(imrep_data), intent(in) :: data
    type(imrep_options), intent(in), optional :: options
    type(imrep_model), intent(out) :: model
    integer :: outcome
    outcome = c_imrep_identify(data%ptr, or_defaults(options), model%ptr)
    if (failed(outcome)) return
  end function imrep_identify

  subroutine imrep_model_destroy(model)
    type(imrep_model), intent(inout) :: model
    call c_imrep_model_destroy(model%ptr)
    model%ptr = c_null_ptr
  end subroutine imrep_model_destroy

  function imrep_model_sizes(model, n, m, p, degree) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: n
    integer, intent(out), optional :: m
    integer, intent(out), optional :: p
    integer, intent(out), optional :: degree
    integer :: outcome
    integer(c_int64_t) :: n_c, m_c, p_c, degree_c
    outcome = c_imrep_model_sizes(model%ptr, n_c, m_c, p_c, degree_c)
    if (failed(outcome)) return
    if (present(n)) call narrow(n_c, n, outcome)
    if (present(m)) call narrow(m_c, m, outcome)
    if (present(p)) call narrow(p_c, p, outcome)
    if (present(degree)) call narrow(degree_c, degree, outcome)
  end function imrep_model_sizes

  function imrep_model_name(model, channel, name) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: channel
    character(:), allocatable, intent(out), optional :: name
    integer :: outcome
    type(c_ptr) :: name_c
    outcome = c_imrep_model_name(model%ptr, widened(channel), name_c)
    if (failed(outcome)) return
    if (present(name)) call copy_text(name_c, name)
  end function imrep_model_name

  function imrep_model_unit(model, channel, unit) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: channel
    character(:), allocatable, intent(out), optional :: unit
    integer :: outcome
    type(c_ptr) :: unit_c
    outcome = c_imrep_model_unit(model%ptr, widened(channel), unit_c)
    if (failed(outcome)) return
    if (present(unit)) call copy_text(unit_c, unit)
  end function imrep_model_unit

  function imrep_model_time_unit(model, unit) result(outcome)
    type(imrep_model), intent(in) :: model
    character(:), allocatable, intent(out), optional :: unit
    integer :: outcome
    type(c_ptr) :: unit_c
    outcome = c_imrep_model_time_unit(model%ptr, unit_c)
    if (failed(outcome)) return
    if (present(unit)) call copy_text(unit_c, unit)
  end function imrep_model_time_unit

  function imrep_model_image(model, image) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(inout), optional, contiguous :: image(:, :)
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c, degree_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c, degree=degree_c)
    if (failed(outcome)) return
    if (misfits("image", image, [integer(c_int64_t) :: (m_c + p_c), (degree_c + 1) * m_c], &
        outcome)) return
    outcome = c_imrep_model_image(model%ptr, image, leading(image))
    if (failed(outcome)) return
  end function imrep_model_image

  function imrep_model_state_space(model, a, b, c, d) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(inout), optional, contiguous :: a(:, :)
    real(c_double), intent(inout), optional, contiguous :: b(:, :)
    real(c_double), intent(inout), optional, contiguous :: c(:, :)
    real(c_double), intent(inout), optional, contiguous :: d(:, :)
    integer :: outcome
    integer(c_int64_t) :: n_c, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("a", a, [integer(c_int64_t) :: n_c, n_c], outcome)) return
    if (misfits("b", b, [integer(c_int64_t) :: n_c, m_c], outcome)) return
    if (misfits("c", c, [integer(c_int64_t) :: p_c, n_c], outcome)) return
    if (misfits("d", d, [integer(c_int64_t) :: p_c, m_c], outcome)) return
    outcome = c_imrep_model_state_space(model%ptr, a, leading(a), b, leading(b), c, leading(c), d, &
        leading(d))
    if (failed(outcome)) return
  end function imrep_model_state_space

  function imrep_model_offsets(model, input_offset, output_offset) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(inout), optional, contiguous :: input_offset(:)
    real(c_double), intent(inout), optional, contiguous :: output_offset(:)
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("input_offset", input_offset, [integer(c_int64_t) :: m_c], outcome)) return
    if (misfits("output_offset", output_offset, [integer(c_int64_t) :: p_c], outcome)) return
    outcome = c_imrep_model_offsets(model%ptr, input_offset, output_offset)
    if (failed(outcome)) return
  end function imrep_model_offsets

  function imrep_model_delays(model, delay, delay_error) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(inout), optional, contiguous :: delay(:)
    real(c_double), intent(inout), optional, contiguous :: delay_error(:)
    integer :: outcome
    integer(c_int64_t) :: m_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c)
    if (failed(outcome)) return
    if (misfits("delay", delay, [integer(c_int64_t) :: m_c], outcome)) return
    if (misfits("delay_error", delay_error, [integer(c_int64_t) :: m_c], outcome)) return
    outcome = c_imrep_model_delays(model%ptr, delay, delay_error)
    if (failed(outcome)) return
  end function imrep_model_delays

  function imrep_model_hold(model, hold) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: hold
    integer :: outcome
    outcome = c_imrep_model_hold(model%ptr, hold)
    if (failed(outcome)) return
  end function imrep_model_hold

  function imrep_model_verdict(model, reliable, code, reason, advice) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: reliable
    character(:), allocatable, intent(out), optional :: code
    character(:), allocatable, intent(out), optional :: reason
    character(:), allocatable, intent(out), optional :: advice
    integer :: outcome
    type(c_ptr) :: code_c
    type(c_ptr) :: reason_c
    type(c_ptr) :: advice_c
    outcome = c_imrep_model_verdict(model%ptr, reliable, code_c, reason_c, advice_c)
    if (failed(outcome)) return
    if (present(code)) call copy_text(code_c, code)
    if (present(reason)) call copy_text(reason_c, reason)
    if (present(advice)) call copy_text(advice_c, advice)
  end function imrep_model_verdict

  function imrep_model_running_controller(model, kp, ki) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(out), optional :: kp
    real(c_double), intent(out), optional :: ki
    integer :: outcome
    outcome = c_imrep_model_running_controller(model%ptr, kp, ki)
    if (failed(outcome)) return
  end function imrep_model_running_controller

  function imrep_model_warning_count(model, count) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_model_warning_count(model%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_model_warning_count

  function imrep_model_warning(model, index, code, message) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: code
    character(:), allocatable, intent(out), optional :: message
    integer :: outcome
    type(c_ptr) :: code_c
    type(c_ptr) :: message_c
    outcome = c_imrep_model_warning(model%ptr, widened(index), code_c, message_c)
    if (failed(outcome)) return
    if (present(code)) call copy_text(code_c, code)
    if (present(message)) call copy_text(message_c, message)
  end function imrep_model_warning

  function imrep_model_poles(model, re, im, re_error, im_error) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(inout), optional, contiguous :: re(:)
    real(c_double), intent(inout), optional, contiguous :: im(:)
    real(c_double), intent(inout), optional, contiguous :: re_error(:)
    real(c_double), intent(inout), optional, contiguous :: im_error(:)
    integer :: outcome
    integer(c_int64_t) :: n_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c)
    if (failed(outcome)) return
    if (misfits("re", re, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("im", im, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("re_error", re_error, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("im_error", im_error, [integer(c_int64_t) :: n_c], outcome)) return
    outcome = c_imrep_model_poles(model%ptr, re, im, re_error, im_error)
    if (failed(outcome)) return
  end function imrep_model_poles

  function imrep_model_zeros(model, count, re, im) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: count
    real(c_double), intent(inout), optional, contiguous :: re(:)
    real(c_double), intent(inout), optional, contiguous :: im(:)
    integer :: outcome
    integer(c_int64_t) :: n_c, count_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c)
    if (failed(outcome)) return
    if (misfits("re", re, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("im", im, [integer(c_int64_t) :: n_c], outcome)) return
    outcome = c_imrep_model_zeros(model%ptr, count_c, re, im)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_model_zeros

  function imrep_model_gain(model, gain, gain_error) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(inout), optional, contiguous :: gain(:, :)
    real(c_double), intent(inout), optional, contiguous :: gain_error(:, :)
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("gain", gain, [integer(c_int64_t) :: p_c, m_c], outcome)) return
    if (misfits("gain_error", gain_error, [integer(c_int64_t) :: p_c, m_c], outcome)) return
    outcome = c_imrep_model_gain(model%ptr, gain, leading(gain), gain_error, leading(gain_error))
    if (failed(outcome)) return
  end function imrep_model_gain

  function imrep_model_frequency_response(model, output, input, frequency, magnitude, phase, &
        magnitude_error, phase_error) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: output
    integer, intent(in) :: input
    real(c_double), intent(in), optional, contiguous :: frequency(:)
    real(c_double), intent(inout), optional, contiguous :: magnitude(:)
    real(c_double), intent(inout), optional, contiguous :: phase(:)
    real(c_double), intent(inout), optional, contiguous :: magnitude_error(:)
    real(c_double), intent(inout), optional, contiguous :: phase_error(:)
    integer :: outcome
    integer(c_int64_t) :: count
    count = extent_of(frequency, 1)
    if (misfits("frequency", frequency, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("magnitude", magnitude, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("phase", phase, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("magnitude_error", magnitude_error, [integer(c_int64_t) :: count], outcome)) &
        return
    if (misfits("phase_error", phase_error, [integer(c_int64_t) :: count], outcome)) return
    outcome = c_imrep_model_frequency_response(model%ptr, widened(output), widened(input), count, &
        frequency, magnitude, phase, magnitude_error, phase_error)
    if (failed(outcome)) return
  end function imrep_model_frequency_response

  function imrep_model_step_response(model, output, input, time, response, response_error) &
        result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: output
    integer, intent(in) :: input
    real(c_double), intent(in), optional, contiguous :: time(:)
    real(c_double), intent(inout), optional, contiguous :: response(:)
    real(c_double), intent(inout), optional, contiguous :: response_error(:)
    integer :: outcome
    integer(c_int64_t) :: count
    count = extent_of(time, 1)
    if (misfits("time", time, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("response", response, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("response_error", response_error, [integer(c_int64_t) :: count], outcome)) return
    outcome = c_imrep_model_step_response(model%ptr, widened(output), widened(input), count, time, &
        response, response_error)
    if (failed(outcome)) return
  end function imrep_model_step_response

  function imrep_model_transfer_function(model, output, input, numerator, denominator) &
        result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: output
    integer, intent(in) :: input
    real(c_double), intent(inout), optional, contiguous :: numerator(:)
    real(c_double), intent(inout), optional, contiguous :: denominator(:)
    integer :: outcome
    integer(c_int64_t) :: n_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c)
    if (failed(outcome)) return
    if (misfits("numerator", numerator, [integer(c_int64_t) :: n_c + 1], outcome)) return
    if (misfits("denominator", denominator, [integer(c_int64_t) :: n_c + 1], outcome)) return
    outcome = c_imrep_model_transfer_function(model%ptr, widened(output), widened(input), &
        numerator, denominator)
    if (failed(outcome)) return
  end function imrep_model_transfer_function

  function imrep_model_discretise(model, dt, hold, states, ad, bd, cd, dd, lag) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in) :: dt
    integer, intent(in) :: hold
    integer, intent(out), optional :: states
    real(c_double), intent(inout), optional, contiguous :: ad(:, :)
    real(c_double), intent(inout), optional, contiguous :: bd(:, :)
    real(c_double), intent(inout), optional, contiguous :: cd(:, :)
    real(c_double), intent(inout), optional, contiguous :: dd(:, :)
    integer(c_int64_t), intent(inout), optional, contiguous :: lag(:)
    integer :: outcome
    integer(c_int64_t) :: n_c, m_c, p_c, states_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("ad", ad, [integer(c_int64_t) :: (n_c + m_c), (n_c + m_c)], outcome)) return
    if (misfits("bd", bd, [integer(c_int64_t) :: (n_c + m_c), m_c], outcome)) return
    if (misfits("cd", cd, [integer(c_int64_t) :: p_c, (n_c + m_c)], outcome)) return
    if (misfits("dd", dd, [integer(c_int64_t) :: p_c, m_c], outcome)) return
    if (misfits("lag", lag, [integer(c_int64_t) :: m_c], outcome)) return
    outcome = c_imrep_model_discretise(model%ptr, dt, hold, states_c, ad, leading(ad), bd, &
        leading(bd), cd, leading(cd), dd, leading(dd), lag)
    if (failed(outcome)) return
    if (present(states)) call narrow(states_c, states, outcome)
  end function imrep_model_discretise

  function imrep_model_origin(model, method, automatic, samples, sample_time, window, fit, noise) &
        result(outcome)
    type(imrep_model), intent(in) :: model
    character(:), allocatable, intent(out), optional :: method
    character(:), allocatable, intent(out), optional :: automatic
    integer, intent(out), optional :: samples
    real(c_double), intent(out), optional :: sample_time
    real(c_double), intent(out), optional :: window
    real(c_double), intent(inout), optional, contiguous :: fit(:)
    real(c_double), intent(inout), optional, contiguous :: noise(:)
    integer :: outcome
    integer(c_int64_t) :: p_c, samples_c
    type(c_ptr) :: method_c
    type(c_ptr) :: automatic_c
    outcome = c_imrep_model_sizes(model%ptr, p=p_c)
    if (failed(outcome)) return
    if (misfits("fit", fit, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("noise", noise, [integer(c_int64_t) :: p_c], outcome)) return
    outcome = c_imrep_model_origin(model%ptr, method_c, automatic_c, samples_c, sample_time, &
        window, fit, noise)
    if (failed(outcome)) return
    if (present(method)) call copy_text(method_c, method)
    if (present(automatic)) call copy_text(automatic_c, automatic)
    if (present(samples)) call narrow(samples_c, samples, outcome)
  end function imrep_model_origin

  function imrep_model_candidate_count(model, count) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_model_candidate_count(model%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_model_candidate_count

  function imrep_model_candidate(model, index, order, hold, feedthrough, delay, window, fit, &
        score, chosen) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: index
    integer, intent(out), optional :: order
    integer, intent(out), optional :: hold
    integer, intent(out), optional :: feedthrough
    real(c_double), intent(inout), optional, contiguous :: delay(:)
    real(c_double), intent(out), optional :: window
    real(c_double), intent(out), optional :: fit
    real(c_double), intent(out), optional :: score
    integer, intent(out), optional :: chosen
    integer :: outcome
    integer(c_int64_t) :: m_c, order_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c)
    if (failed(outcome)) return
    if (misfits("delay", delay, [integer(c_int64_t) :: m_c], outcome)) return
    outcome = c_imrep_model_candidate(model%ptr, widened(index), order_c, hold, feedthrough, &
        delay, window, fit, score, chosen)
    if (failed(outcome)) return
    if (present(order)) call narrow(order_c, order, outcome)
  end function imrep_model_candidate

  function imrep_model_record_count(model, count) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_model_record_count(model%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_model_record_count

  function imrep_model_at_rest(model, record, at_rest) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: record
    integer, intent(out), optional :: at_rest
    integer :: outcome
    outcome = c_imrep_model_at_rest(model%ptr, widened(record), at_rest)
    if (failed(outcome)) return
  end function imrep_model_at_rest

  function imrep_model_bad_samples_count(model, count) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_model_bad_samples_count(model%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_model_bad_samples_count

  function imrep_model_bad_samples(model, index, kind, record, channel, first, count, first_time, &
        last_time, value) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: kind
    integer, intent(out), optional :: record
    integer, intent(out), optional :: channel
    integer, intent(out), optional :: first
    integer, intent(out), optional :: count
    real(c_double), intent(out), optional :: first_time
    real(c_double), intent(out), optional :: last_time
    real(c_double), intent(out), optional :: value
    integer :: outcome
    integer(c_int64_t) :: record_c, channel_c, first_c, count_c
    type(c_ptr) :: kind_c
    outcome = c_imrep_model_bad_samples(model%ptr, widened(index), kind_c, record_c, channel_c, &
        first_c, count_c, first_time, last_time, value)
    if (failed(outcome)) return
    if (present(kind)) call copy_text(kind_c, kind)
    if (present(record)) call narrow(record_c, record, outcome)
    if (present(channel)) call narrow(channel_c, channel, outcome)
    if (present(first)) call narrow(first_c, first, outcome)
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_model_bad_samples

  function imrep_model_form(model, form, free_order, free_fit, score) result(outcome)
    type(imrep_model), intent(in) :: model
    character(:), allocatable, intent(out), optional :: form
    integer, intent(out), optional :: free_order
    real(c_double), intent(out), optional :: free_fit
    real(c_double), intent(out), optional :: score
    integer :: outcome
    integer(c_int64_t) :: free_order_c
    type(c_ptr) :: form_c
    outcome = c_imrep_model_form(model%ptr, form_c, free_order_c, free_fit, score)
    if (failed(outcome)) return
    if (present(form)) call copy_text(form_c, form)
    if (present(free_order)) call narrow(free_order_c, free_order, outcome)
  end function imrep_model_form

  function imrep_model_form_parameter(model, output, input, name, value, value_error) &
        result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: output
    integer, intent(in) :: input
    character(*), intent(in) :: name
    real(c_double), intent(out), optional :: value
    real(c_double), intent(out), optional :: value_error
    integer :: outcome
    outcome = c_imrep_model_form_parameter(model%ptr, widened(output), widened(input), &
        terminated(name), value, value_error)
    if (failed(outcome)) return
  end function imrep_model_form_parameter

  function imrep_model_summary(model, verbose, summary) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: verbose
    character(:), allocatable, intent(out), optional :: summary
    integer :: outcome
    type(c_ptr) :: summary_c
    outcome = c_imrep_model_summary(model%ptr, verbose, summary_c)
    if (failed(outcome)) return
    if (present(summary)) call copy_text(summary_c, summary)
  end function imrep_model_summary

  function imrep_model_summary_table(model, name, table) result(outcome)
    type(imrep_model), intent(in) :: model
    character(*), intent(in) :: name
    character(:), allocatable, intent(out), optional :: table
    integer :: outcome
    type(c_ptr) :: table_c
    outcome = c_imrep_model_summary_table(model%ptr, terminated(name), table_c)
    if (failed(outcome)) return
    if (present(table)) call copy_text(table_c, table)
  end function imrep_model_summary_table

  function imrep_model_curve_sizes(model, knots) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: knots
    integer :: outcome
    integer(c_int64_t) :: knots_c
    outcome = c_imrep_model_curve_sizes(model%ptr, knots_c)
    if (failed(outcome)) return
    if (present(knots)) call narrow(knots_c, knots, outcome)
  end function imrep_model_curve_sizes

  function imrep_model_curve(model, input, count, input_value, effect) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: input
    integer, intent(out), optional :: count
    real(c_double), intent(inout), optional, contiguous :: input_value(:)
    real(c_double), intent(inout), optional, contiguous :: effect(:)
    integer :: outcome
    integer(c_int64_t) :: knots_c, count_c
    outcome = c_imrep_model_curve_sizes(model%ptr, knots=knots_c)
    if (failed(outcome)) return
    if (misfits("input_value", input_value, [integer(c_int64_t) :: knots_c], outcome)) return
    if (misfits("effect", effect, [integer(c_int64_t) :: knots_c], outcome)) return
    outcome = c_imrep_model_curve(model%ptr, widened(input), count_c, input_value, effect)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_model_curve

  function imrep_model_with_curve(model, input, input_value, effect, curved) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: input
    real(c_double), intent(in), optional, contiguous :: input_value(:)
    real(c_double), intent(in), optional, contiguous :: effect(:)
    type(imrep_model), intent(out) :: curved
    integer :: outcome
    integer(c_int64_t) :: count
    count = max(extent_of(input_value, 1), extent_of(effect, 1))
    if (misfits("input_value", input_value, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("effect", effect, [integer(c_int64_t) :: count], outcome)) return
    outcome = c_imrep_model_with_curve(model%ptr, widened(input), count, input_value, effect, &
        curved%ptr)
    if (failed(outcome)) return
  end function imrep_model_with_curve

  function imrep_model_pair_delays(model, delay, delay_error, path) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(inout), optional, contiguous :: delay(:, :)
    real(c_double), intent(inout), optional, contiguous :: delay_error(:, :)
    integer(c_int32_t), intent(inout), optional, contiguous :: path(:, :)
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("delay", delay, [integer(c_int64_t) :: p_c, m_c], outcome)) return
    if (misfits("delay_error", delay_error, [integer(c_int64_t) :: p_c, m_c], outcome)) return
    if (misfits("path", path, [integer(c_int64_t) :: p_c, m_c], outcome)) return
    outcome = c_imrep_model_pair_delays(model%ptr, delay, leading(delay), delay_error, &
        leading(delay_error), path, leading(path))
    if (failed(outcome)) return
  end function imrep_model_pair_delays

  function imrep_model_output_plant(model, output, plant) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: output
    type(imrep_model), intent(out) :: plant
    integer :: outcome
    outcome = c_imrep_model_output_plant(model%ptr, widened(output), plant%ptr)
    if (failed(outcome)) return
  end function imrep_model_output_plant

  function imrep_data_add_response(data, output, input, frequency, re, im, weight) result(outcome)
    type(imrep_data), intent(in) :: data
    integer, intent(in) :: output
    integer, intent(in) :: input
    real(c_double), intent(in), optional, contiguous :: frequency(:)
    real(c_double), intent(in), optional, contiguous :: re(:)
    real(c_double), intent(in), optional, contiguous :: im(:)
    real(c_double), intent(in), optional, contiguous :: weight(:)
    integer :: outcome
    integer(c_int64_t) :: count
    count = max(extent_of(frequency, 1), extent_of(re, 1), extent_of(im, 1), extent_of(weight, 1))
    if (misfits("frequency", frequency, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("re", re, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("im", im, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("weight", weight, [integer(c_int64_t) :: count], outcome)) return
    outcome = c_imrep_data_add_response(data%ptr, widened(output), widened(input), count, &
        frequency, re, im, weight)
    if (failed(outcome)) return
  end function imrep_data_add_response

  function imrep_validate_response(model, data, fit, median_error) result(outcome)
    type(imrep_model), intent(in) :: model
    type(imrep_data), intent(in) :: data
    real(c_double), intent(inout), optional, contiguous :: fit(:)
    real(c_double), intent(inout), optional, contiguous :: median_error(:)
    integer :: outcome
    integer(c_int64_t) :: p_c
    outcome = c_imrep_model_sizes(model%ptr, p=p_c)
    if (failed(outcome)) return
    if (misfits("fit", fit, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("median_error", median_error, [integer(c_int64_t) :: p_c], outcome)) return
    outcome = c_imrep_validate_response(model%ptr, data%ptr, fit, median_error)
    if (failed(outcome)) return
  end function imrep_validate_response

  function imrep_model_frequency_range(model, lowest, highest) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(out), optional :: lowest
    real(c_double), intent(out), optional :: highest
    integer :: outcome
    outcome = c_imrep_model_frequency_range(model%ptr, lowest, highest)
    if (failed(outcome)) return
  end function imrep_model_frequency_range

  function imrep_data_estimate_response(data, hold, frequency, re, im, error) result(outcome)
    type(imrep_data), intent(in) :: data
    integer, intent(in) :: hold
    real(c_double), intent(in), optional, contiguous :: frequency(:)
    real(c_double), intent(inout), optional, contiguous :: re(:, :)
    real(c_double), intent(inout), optional, contiguous :: im(:, :)
    real(c_double), intent(inout), optional, contiguous :: error(:, :)
    integer :: outcome
    integer(c_int64_t) :: count, m_c, p_c
    outcome = c_imrep_data_sizes(data%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    count = extent_of(frequency, 1)
    if (misfits("frequency", frequency, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("re", re, [integer(c_int64_t) :: count, p_c * m_c], outcome)) return
    if (misfits("im", im, [integer(c_int64_t) :: count, p_c * m_c], outcome)) return
    if (misfits("error", error, [integer(c_int64_t) :: count, p_c * m_c], outcome)) return
    outcome = c_imrep_data_estimate_response(data%ptr, hold, count, frequency, re, leading(re), &
        im, leading(im), error, leading(error))
    if (failed(outcome)) return
  end function imrep_data_estimate_response

  function imrep_model_rival_count(model, count) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_model_rival_count(model%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_model_rival_count

  function imrep_model_rival(model, index, rival) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: index
    type(imrep_model), intent(out) :: rival
    integer :: outcome
    outcome = c_imrep_model_rival(model%ptr, widened(index), rival%ptr)
    if (failed(outcome)) return
  end function imrep_model_rival

  function imrep_model_unseen_response(model, output, input, frequency, response_error) &
        result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: output
    integer, intent(in) :: input
    real(c_double), intent(in), optional, contiguous :: frequency(:)
    real(c_double), intent(inout), optional, contiguous :: response_error(:)
    integer :: outcome
    integer(c_int64_t) :: count
    count = extent_of(frequency, 1)
    if (misfits("frequency", frequency, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("response_error", response_error, [integer(c_int64_t) :: count], outcome)) return
    outcome = c_imrep_model_unseen_response(model%ptr, widened(output), widened(input), count, &
        frequency, response_error)
    if (failed(outcome)) return
  end function imrep_model_unseen_response

  function imrep_model_disturbance_sizes(model, nz) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(out), optional :: nz
    integer :: outcome
    integer(c_int64_t) :: nz_c
    outcome = c_imrep_model_disturbance_sizes(model%ptr, nz_c)
    if (failed(outcome)) return
    if (present(nz)) call narrow(nz_c, nz, outcome)
  end function imrep_model_disturbance_sizes

  function imrep_model_disturbance(model, sample_time, a, k, c, covariance) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(out), optional :: sample_time
    real(c_double), intent(inout), optional, contiguous :: a(:, :)
    real(c_double), intent(inout), optional, contiguous :: k(:, :)
    real(c_double), intent(inout), optional, contiguous :: c(:, :)
    real(c_double), intent(inout), optional, contiguous :: covariance(:, :)
    integer :: outcome
    integer(c_int64_t) :: p_c, nz_c
    outcome = c_imrep_model_sizes(model%ptr, p=p_c)
    if (failed(outcome)) return
    outcome = c_imrep_model_disturbance_sizes(model%ptr, nz=nz_c)
    if (failed(outcome)) return
    if (misfits("a", a, [integer(c_int64_t) :: nz_c, nz_c], outcome)) return
    if (misfits("k", k, [integer(c_int64_t) :: nz_c, p_c], outcome)) return
    if (misfits("c", c, [integer(c_int64_t) :: p_c, nz_c], outcome)) return
    if (misfits("covariance", covariance, [integer(c_int64_t) :: p_c, p_c], outcome)) return
    outcome = c_imrep_model_disturbance(model%ptr, sample_time, a, leading(a), k, leading(k), c, &
        leading(c), covariance, leading(covariance))
    if (failed(outcome)) return
  end function imrep_model_disturbance

  function imrep_model_disturbance_spectrum(model, output, frequency, density) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: output
    real(c_double), intent(in), optional, contiguous :: frequency(:)
    real(c_double), intent(inout), optional, contiguous :: density(:)
    integer :: outcome
    integer(c_int64_t) :: count
    count = extent_of(frequency, 1)
    if (misfits("frequency", frequency, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("density", density, [integer(c_int64_t) :: count], outcome)) return
    outcome = c_imrep_model_disturbance_spectrum(model%ptr, widened(output), count, frequency, &
        density)
    if (failed(outcome)) return
  end function imrep_model_disturbance_spectrum

  function imrep_model_save(model, path) result(outcome)
    type(imrep_model), intent(in) :: model
    character(*), intent(in) :: path
    integer :: outcome
    outcome = c_imrep_model_save(model%ptr, terminated(path))
    if (failed(outcome)) return
  end function imrep_model_save

  function imrep_model_load(path, model) result(outcome)
    character(*), intent(in) :: path
    type(imrep_model), intent(out) :: model
    integer :: outcome
    outcome = c_imrep_model_load(terminated(path), model%ptr)
    if (failed(outcome)) return
  end function imrep_model_load

  function imrep_model_serialise(model, capacity, bytes, size) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: capacity
    integer(c_int8_t), intent(inout), optional, contiguous :: bytes(:)
    integer, intent(out), optional :: size
    integer :: outcome
    integer(c_int64_t) :: size_c
    if (misfits("bytes", bytes, [integer(c_int64_t) :: capacity], outcome)) return
    outcome = c_imrep_model_serialise(model%ptr, widened(capacity), bytes, size_c)
    if (failed(outcome)) return
    if (present(size)) call narrow(size_c, size, outcome)
  end function imrep_model_serialise

  function imrep_model_deserialise(bytes, model) result(outcome)
    integer(c_int8_t), intent(in), optional, contiguous :: bytes(:)
    type(imrep_model), intent(out) :: model
    integer :: outcome
    integer(c_int64_t) :: size
    size = extent_of(bytes, 1)
    if (misfits("bytes", bytes, [integer(c_int64_t) :: size], outcome)) return
    outcome = c_imrep_model_deserialise(size, bytes, model%ptr)
    if (failed(outcome)) return
  end function imrep_model_deserialise

  function imrep_simulate(model, t, dt, u, x0, y, x) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: x0(:)
    real(c_double), intent(inout), optional, contiguous :: y(:, :)
    real(c_double), intent(inout), optional, contiguous :: x(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, n_c, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("x0", x0, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: samples, n_c], outcome)) return
    outcome = c_imrep_simulate(model%ptr, samples, t, or_zero(dt), u, leading(u), x0, y, &
        leading(y), x, leading(x))
    if (failed(outcome)) return
  end function imrep_simulate

  function imrep_model_steady_state(model, u, x, y) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: u(:)
    real(c_double), intent(inout), optional, contiguous :: x(:)
    real(c_double), intent(inout), optional, contiguous :: y(:)
    integer :: outcome
    integer(c_int64_t) :: n_c, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: m_c], outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: p_c], outcome)) return
    outcome = c_imrep_model_steady_state(model%ptr, u, x, y)
    if (failed(outcome)) return
  end function imrep_model_steady_state

  function imrep_validate(model, t, dt, u, y, fit, predictor, yhat, x0) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    real(c_double), intent(inout), optional, contiguous :: fit(:)
    integer, intent(out), optional :: predictor
    real(c_double), intent(inout), optional, contiguous :: yhat(:, :)
    real(c_double), intent(inout), optional, contiguous :: x0(:)
    integer :: outcome
    integer(c_int64_t) :: samples, n_c, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1), extent_of(y, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("fit", fit, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("yhat", yhat, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("x0", x0, [integer(c_int64_t) :: n_c], outcome)) return
    outcome = c_imrep_validate(model%ptr, samples, t, or_zero(dt), u, leading(u), y, leading(y), &
        fit, predictor, yhat, leading(yhat), x0)
    if (failed(outcome)) return
  end function imrep_validate

  function imrep_blind_fit(model, t, dt, u, y, known, fit, yhat) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    integer, intent(in) :: known
    real(c_double), intent(inout), optional, contiguous :: fit(:)
    real(c_double), intent(inout), optional, contiguous :: yhat(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1), extent_of(y, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("fit", fit, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("yhat", yhat, [integer(c_int64_t) :: samples, p_c], outcome)) return
    outcome = c_imrep_blind_fit(model%ptr, samples, t, or_zero(dt), u, leading(u), y, leading(y), &
        widened(known), fit, yhat, leading(yhat))
    if (failed(outcome)) return
  end function imrep_blind_fit

  function imrep_prediction_errors(model, t, dt, u, y, errors, deviation) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    real(c_double), intent(inout), optional, contiguous :: errors(:, :)
    real(c_double), intent(inout), optional, contiguous :: deviation(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1), extent_of(y, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("errors", errors, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("deviation", deviation, [integer(c_int64_t) :: samples, p_c], outcome)) return
    outcome = c_imrep_prediction_errors(model%ptr, samples, t, or_zero(dt), u, leading(u), y, &
        leading(y), errors, leading(errors), deviation, leading(deviation))
    if (failed(outcome)) return
  end function imrep_prediction_errors

  function imrep_without_bad_samples(model, t, dt, u, y, recognised, u_used, y_used) &
        result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    integer, intent(out), optional :: recognised
    real(c_double), intent(inout), optional, contiguous :: u_used(:, :)
    real(c_double), intent(inout), optional, contiguous :: y_used(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1), extent_of(y, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("u_used", u_used, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y_used", y_used, [integer(c_int64_t) :: samples, p_c], outcome)) return
    outcome = c_imrep_without_bad_samples(model%ptr, samples, t, or_zero(dt), u, leading(u), y, &
        leading(y), recognised, u_used, leading(u_used), y_used, leading(y_used))
    if (failed(outcome)) return
  end function imrep_without_bad_samples

  function imrep_predict_jet(model, derivatives, latent, w, x) result(outcome)
    type(imrep_model), intent(in) :: model
    integer, intent(in) :: derivatives
    real(c_double), intent(in), optional, contiguous :: latent(:, :)
    real(c_double), intent(inout), optional, contiguous :: w(:, :)
    real(c_double), intent(inout), optional, contiguous :: x(:, :)
    integer :: outcome
    integer(c_int64_t) :: n_c, m_c, p_c, degree_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c, degree=degree_c)
    if (failed(outcome)) return
    if (misfits("latent", latent, [integer(c_int64_t) :: m_c, (degree_c + derivatives + 1)], &
        outcome)) return
    if (misfits("w", w, [integer(c_int64_t) :: (m_c + p_c), (derivatives + 1)], outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: n_c, (derivatives + 1)], outcome)) return
    outcome = c_imrep_predict_jet(model%ptr, widened(derivatives), latent, leading(latent), w, &
        leading(w), x, leading(x))
    if (failed(outcome)) return
  end function imrep_predict_jet

  function imrep_predict_sinusoids(model, frequency, amplitude, phase, t, dt, derivatives, w, x) &
        result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: frequency(:)
    real(c_double), intent(in), optional, contiguous :: amplitude(:, :)
    real(c_double), intent(in), optional, contiguous :: phase(:, :)
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    integer, intent(in) :: derivatives
    real(c_double), intent(inout), optional, contiguous :: w(:, :)
    real(c_double), intent(inout), optional, contiguous :: x(:, :)
    integer :: outcome
    integer(c_int64_t) :: terms, samples, n_c, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    terms = max(extent_of(frequency, 1), extent_of(amplitude, 1), extent_of(phase, 1))
    samples = extent_of(t, 1)
    if (misfits("frequency", frequency, [integer(c_int64_t) :: terms], outcome)) return
    if (misfits("amplitude", amplitude, [integer(c_int64_t) :: terms, m_c], outcome)) return
    if (misfits("phase", phase, [integer(c_int64_t) :: terms, m_c], outcome)) return
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("w", w, [integer(c_int64_t) :: samples, (m_c + p_c) * (derivatives + 1)], &
        outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: samples, n_c * (derivatives + 1)], outcome)) return
    outcome = c_imrep_predict_sinusoids(model%ptr, terms, frequency, amplitude, &
        leading(amplitude), phase, leading(phase), samples, t, or_zero(dt), widened(derivatives), &
        w, leading(w), x, leading(x))
    if (failed(outcome)) return
  end function imrep_predict_sinusoids

  function imrep_predict_spline(model, point_times, latent, spline_degree, t, dt, derivatives, w, &
        x) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: point_times(:)
    real(c_double), intent(in), optional, contiguous :: latent(:, :)
    integer, intent(in) :: spline_degree
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    integer, intent(in) :: derivatives
    real(c_double), intent(inout), optional, contiguous :: w(:, :)
    real(c_double), intent(inout), optional, contiguous :: x(:, :)
    integer :: outcome
    integer(c_int64_t) :: points, samples, n_c, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    points = max(extent_of(point_times, 1), extent_of(latent, 1))
    samples = extent_of(t, 1)
    if (misfits("point_times", point_times, [integer(c_int64_t) :: points], outcome)) return
    if (misfits("latent", latent, [integer(c_int64_t) :: points, m_c], outcome)) return
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("w", w, [integer(c_int64_t) :: samples, (m_c + p_c) * (derivatives + 1)], &
        outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: samples, n_c * (derivatives + 1)], outcome)) return
    outcome = c_imrep_predict_spline(model%ptr, points, point_times, latent, leading(latent), &
        widened(spline_degree), samples, t, or_zero(dt), widened(derivatives), w, leading(w), x, &
        leading(x))
    if (failed(outcome)) return
  end function imrep_predict_spline

  function imrep_predict_samples(model, t, dt, latent, derivatives, w, x) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: latent(:, :)
    integer, intent(in) :: derivatives
    real(c_double), intent(inout), optional, contiguous :: w(:, :)
    real(c_double), intent(inout), optional, contiguous :: x(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, n_c, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(latent, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("latent", latent, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("w", w, [integer(c_int64_t) :: samples, (m_c + p_c) * (derivatives + 1)], &
        outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: samples, n_c * (derivatives + 1)], outcome)) return
    outcome = c_imrep_predict_samples(model%ptr, samples, t, or_zero(dt), latent, leading(latent), &
        widened(derivatives), w, leading(w), x, leading(x))
    if (failed(outcome)) return
  end function imrep_predict_samples

  function imrep_latent_signal(model, t, dt, u, y, latent, x) result(outcome)
    type(imrep_model), intent(in) :: model
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    real(c_double), intent(inout), optional, contiguous :: latent(:, :)
    real(c_double), intent(inout), optional, contiguous :: x(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, n_c, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1), extent_of(y, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("latent", latent, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: samples, n_c], outcome)) return
    outcome = c_imrep_latent_signal(model%ptr, samples, t, or_zero(dt), u, leading(u), y, &
        leading(y), latent, leading(latent), x, leading(x))
    if (failed(outcome)) return
  end function imrep_latent_signal

  function imrep_plan_create(model, options, y_from, x0, y_to, duration, dt, plan) result(outcome)
    type(imrep_model), intent(in) :: model
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in), optional, contiguous :: y_from(:)
    real(c_double), intent(in), optional, contiguous :: x0(:)
    real(c_double), intent(in), optional, contiguous :: y_to(:)
    real(c_double), intent(in) :: duration
    real(c_double), intent(in) :: dt
    type(imrep_plan), intent(out) :: plan
    integer :: outcome
    integer(c_int64_t) :: n_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, n=n_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("y_from", y_from, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("x0", x0, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("y_to", y_to, [integer(c_int64_t) :: p_c], outcome)) return
    outcome = c_imrep_plan_create(model%ptr, or_defaults(options), y_from, x0, y_to, duration, dt, &
        plan%ptr)
    if (failed(outcome)) return
  end function imrep_plan_create

  subroutine imrep_plan_destroy(plan)
    type(imrep_plan), intent(inout) :: plan
    call c_imrep_plan_destroy(plan%ptr)
    plan%ptr = c_null_ptr
  end subroutine imrep_plan_destroy

  function imrep_plan_sizes(plan, samples, n, m, p) result(outcome)
    type(imrep_plan), intent(in) :: plan
    integer, intent(out), optional :: samples
    integer, intent(out), optional :: n
    integer, intent(out), optional :: m
    integer, intent(out), optional :: p
    integer :: outcome
    integer(c_int64_t) :: samples_c, n_c, m_c, p_c
    outcome = c_imrep_plan_sizes(plan%ptr, samples_c, n_c, m_c, p_c)
    if (failed(outcome)) return
    if (present(samples)) call narrow(samples_c, samples, outcome)
    if (present(n)) call narrow(n_c, n, outcome)
    if (present(m)) call narrow(m_c, m, outcome)
    if (present(p)) call narrow(p_c, p, outcome)
  end function imrep_plan_sizes

  function imrep_plan_trajectory(plan, u, y, x) result(outcome)
    type(imrep_plan), intent(in) :: plan
    real(c_double), intent(inout), optional, contiguous :: u(:, :)
    real(c_double), intent(inout), optional, contiguous :: y(:, :)
    real(c_double), intent(inout), optional, contiguous :: x(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples_c, n_c, m_c, p_c
    outcome = c_imrep_plan_sizes(plan%ptr, samples=samples_c, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples_c, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples_c, p_c], outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: samples_c, n_c], outcome)) return
    outcome = c_imrep_plan_trajectory(plan%ptr, u, leading(u), y, leading(y), x, leading(x))
    if (failed(outcome)) return
  end function imrep_plan_trajectory

  function imrep_plan_summary(plan, duration, hold, cost, residual) result(outcome)
    type(imrep_plan), intent(in) :: plan
    real(c_double), intent(out), optional :: duration
    integer, intent(out), optional :: hold
    real(c_double), intent(out), optional :: cost
    real(c_double), intent(out), optional :: residual
    integer :: outcome
    outcome = c_imrep_plan_summary(plan%ptr, duration, hold, cost, residual)
    if (failed(outcome)) return
  end function imrep_plan_summary

  function imrep_plan_warning_count(plan, count) result(outcome)
    type(imrep_plan), intent(in) :: plan
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_plan_warning_count(plan%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_plan_warning_count

  function imrep_plan_warning(plan, index, code, message) result(outcome)
    type(imrep_plan), intent(in) :: plan
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: code
    character(:), allocatable, intent(out), optional :: message
    integer :: outcome
    type(c_ptr) :: code_c
    type(c_ptr) :: message_c
    outcome = c_imrep_plan_warning(plan%ptr, widened(index), code_c, message_c)
    if (failed(outcome)) return
    if (present(code)) call copy_text(code_c, code)
    if (present(message)) call copy_text(message_c, message)
  end function imrep_plan_warning

  function imrep_estimator_create(model, options, dt, estimator) result(outcome)
    type(imrep_model), intent(in) :: model
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in) :: dt
    type(imrep_estimator), intent(out) :: estimator
    integer :: outcome
    outcome = c_imrep_estimator_create(model%ptr, or_defaults(options), dt, estimator%ptr)
    if (failed(outcome)) return
  end function imrep_estimator_create

  subroutine imrep_estimator_destroy(estimator)
    type(imrep_estimator), intent(inout) :: estimator
    call c_imrep_estimator_destroy(estimator%ptr)
    estimator%ptr = c_null_ptr
  end subroutine imrep_estimator_destroy

  function imrep_estimator_sizes(estimator, n, m, p) result(outcome)
    type(imrep_estimator), intent(in) :: estimator
    integer, intent(out), optional :: n
    integer, intent(out), optional :: m
    integer, intent(out), optional :: p
    integer :: outcome
    integer(c_int64_t) :: n_c, m_c, p_c
    outcome = c_imrep_estimator_sizes(estimator%ptr, n_c, m_c, p_c)
    if (failed(outcome)) return
    if (present(n)) call narrow(n_c, n, outcome)
    if (present(m)) call narrow(m_c, m, outcome)
    if (present(p)) call narrow(p_c, p, outcome)
  end function imrep_estimator_sizes

  function imrep_estimator_step(estimator, u, y, x, x_error, yhat, yhat_error) result(outcome)
    type(imrep_estimator), intent(in) :: estimator
    real(c_double), intent(in), optional, contiguous :: u(:)
    real(c_double), intent(in), optional, contiguous :: y(:)
    real(c_double), intent(inout), optional, contiguous :: x(:)
    real(c_double), intent(inout), optional, contiguous :: x_error(:)
    real(c_double), intent(inout), optional, contiguous :: yhat(:)
    real(c_double), intent(inout), optional, contiguous :: yhat_error(:)
    integer :: outcome
    integer(c_int64_t) :: n_c, m_c, p_c
    outcome = c_imrep_estimator_sizes(estimator%ptr, n=n_c, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("x_error", x_error, [integer(c_int64_t) :: n_c], outcome)) return
    if (misfits("yhat", yhat, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("yhat_error", yhat_error, [integer(c_int64_t) :: p_c], outcome)) return
    outcome = c_imrep_estimator_step(estimator%ptr, u, y, x, x_error, yhat, yhat_error)
    if (failed(outcome)) return
  end function imrep_estimator_step

  function imrep_estimator_flags(estimator, flags) result(outcome)
    type(imrep_estimator), intent(in) :: estimator
    integer, intent(out), optional :: flags
    integer :: outcome
    outcome = c_imrep_estimator_flags(estimator%ptr, flags)
    if (failed(outcome)) return
  end function imrep_estimator_flags

  function imrep_estimator_reset(estimator) result(outcome)
    type(imrep_estimator), intent(in) :: estimator
    integer :: outcome
    outcome = c_imrep_estimator_reset(estimator%ptr)
    if (failed(outcome)) return
  end function imrep_estimator_reset

  function imrep_forecast(model, options, t, dt, u, y, first, yhat, yhat_error, noise_ratio) &
        result(outcome)
    type(imrep_model), intent(in) :: model
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    integer, intent(out), optional :: first
    real(c_double), intent(inout), optional, contiguous :: yhat(:, :)
    real(c_double), intent(inout), optional, contiguous :: yhat_error(:, :)
    real(c_double), intent(inout), optional, contiguous :: noise_ratio(:)
    integer :: outcome
    integer(c_int64_t) :: samples, m_c, p_c, first_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1), extent_of(y, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("yhat", yhat, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("yhat_error", yhat_error, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("noise_ratio", noise_ratio, [integer(c_int64_t) :: p_c], outcome)) return
    outcome = c_imrep_forecast(model%ptr, or_defaults(options), samples, t, or_zero(dt), u, &
        leading(u), y, leading(y), first_c, yhat, leading(yhat), yhat_error, leading(yhat_error), &
        noise_ratio)
    if (failed(outcome)) return
    if (present(first)) call narrow(first_c, first, outcome)
  end function imrep_forecast

  function imrep_fit_by_horizon(model, options, t, dt, u, y, horizon, fit) result(outcome)
    type(imrep_model), intent(in) :: model
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    integer(c_int64_t), intent(in), optional, contiguous :: horizon(:)
    real(c_double), intent(inout), optional, contiguous :: fit(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, count, m_c, p_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(u, 1), extent_of(y, 1))
    count = extent_of(horizon, 1)
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    if (misfits("horizon", horizon, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("fit", fit, [integer(c_int64_t) :: count, p_c], outcome)) return
    outcome = c_imrep_fit_by_horizon(model%ptr, or_defaults(options), samples, t, or_zero(dt), u, &
        leading(u), y, leading(y), count, horizon, fit, leading(fit))
    if (failed(outcome)) return
  end function imrep_fit_by_horizon

  function imrep_tuning_create(model, options, output, input, tuning) result(outcome)
    type(imrep_model), intent(in) :: model
    type(imrep_options), intent(in), optional :: options
    integer, intent(in) :: output
    integer, intent(in) :: input
    type(imrep_tuning), intent(out) :: tuning
    integer :: outcome
    outcome = c_imrep_tuning_create(model%ptr, or_defaults(options), widened(output), &
        widened(input), tuning%ptr)
    if (failed(outcome)) return
  end function imrep_tuning_create

  subroutine imrep_tuning_destroy(tuning)
    type(imrep_tuning), intent(inout) :: tuning
    call c_imrep_tuning_destroy(tuning%ptr)
    tuning%ptr = c_null_ptr
  end subroutine imrep_tuning_destroy

  function imrep_tuning_sizes(tuning, samples, frequencies) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    integer, intent(out), optional :: samples
    integer, intent(out), optional :: frequencies
    integer :: outcome
    integer(c_int64_t) :: samples_c, frequencies_c
    outcome = c_imrep_tuning_sizes(tuning%ptr, samples_c, frequencies_c)
    if (failed(outcome)) return
    if (present(samples)) call narrow(samples_c, samples, outcome)
    if (present(frequencies)) call narrow(frequencies_c, frequencies, outcome)
  end function imrep_tuning_sizes

  function imrep_tuning_gains(tuning, kp, ki, kd, tf, setpoint_weight, dt) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    real(c_double), intent(out), optional :: kp
    real(c_double), intent(out), optional :: ki
    real(c_double), intent(out), optional :: kd
    real(c_double), intent(out), optional :: tf
    real(c_double), intent(out), optional :: setpoint_weight
    real(c_double), intent(out), optional :: dt
    integer :: outcome
    outcome = c_imrep_tuning_gains(tuning%ptr, kp, ki, kd, tf, setpoint_weight, dt)
    if (failed(outcome)) return
  end function imrep_tuning_gains

  function imrep_tuning_summary(tuning, ms, worst_ms, gain_margin, lower_gain_margin, &
        phase_margin, crossover, delay_margin, load_error) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    real(c_double), intent(out), optional :: ms
    real(c_double), intent(out), optional :: worst_ms
    real(c_double), intent(out), optional :: gain_margin
    real(c_double), intent(out), optional :: lower_gain_margin
    real(c_double), intent(out), optional :: phase_margin
    real(c_double), intent(out), optional :: crossover
    real(c_double), intent(out), optional :: delay_margin
    real(c_double), intent(out), optional :: load_error
    integer :: outcome
    outcome = c_imrep_tuning_summary(tuning%ptr, ms, worst_ms, gain_margin, lower_gain_margin, &
        phase_margin, crossover, delay_margin, load_error)
    if (failed(outcome)) return
  end function imrep_tuning_summary

  function imrep_tuning_form(tuning, form, unit, gain, integral, derivative, filter, span_gain, &
        band) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    integer, intent(in) :: form
    real(c_double), intent(in) :: unit
    real(c_double), intent(out), optional :: gain
    real(c_double), intent(out), optional :: integral
    real(c_double), intent(out), optional :: derivative
    real(c_double), intent(out), optional :: filter
    real(c_double), intent(out), optional :: span_gain
    real(c_double), intent(out), optional :: band
    integer :: outcome
    outcome = c_imrep_tuning_form(tuning%ptr, form, unit, gain, integral, derivative, filter, &
        span_gain, band)
    if (failed(outcome)) return
  end function imrep_tuning_form

  function imrep_tuning_travel(tuning, load_travel, noise_travel) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    real(c_double), intent(out), optional :: load_travel
    real(c_double), intent(out), optional :: noise_travel
    integer :: outcome
    outcome = c_imrep_tuning_travel(tuning%ptr, load_travel, noise_travel)
    if (failed(outcome)) return
  end function imrep_tuning_travel

  function imrep_tuning_range(tuning, lowest, highest, least_slope, steepest_slope, inverse) &
        result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    real(c_double), intent(out), optional :: lowest
    real(c_double), intent(out), optional :: highest
    real(c_double), intent(out), optional :: least_slope
    real(c_double), intent(out), optional :: steepest_slope
    integer, intent(out), optional :: inverse
    integer :: outcome
    outcome = c_imrep_tuning_range(tuning%ptr, lowest, highest, least_slope, steepest_slope, &
        inverse)
    if (failed(outcome)) return
  end function imrep_tuning_range

  function imrep_tuning_current(tuning, current) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    type(imrep_tuning), intent(out) :: current
    integer :: outcome
    outcome = c_imrep_tuning_current(tuning%ptr, current%ptr)
    if (failed(outcome)) return
  end function imrep_tuning_current

  function imrep_tuning_responses(tuning, t, u, y) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    real(c_double), intent(inout), optional, contiguous :: t(:)
    real(c_double), intent(inout), optional, contiguous :: u(:, :)
    real(c_double), intent(inout), optional, contiguous :: y(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples_c
    outcome = c_imrep_tuning_sizes(tuning%ptr, samples=samples_c)
    if (failed(outcome)) return
    if (misfits("t", t, [integer(c_int64_t) :: samples_c], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples_c, 2], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples_c, 2], outcome)) return
    outcome = c_imrep_tuning_responses(tuning%ptr, t, u, leading(u), y, leading(y))
    if (failed(outcome)) return
  end function imrep_tuning_responses

  function imrep_tuning_sensitivity(tuning, frequency, sensitivity, worst_sensitivity, &
        complementary) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    real(c_double), intent(inout), optional, contiguous :: frequency(:)
    real(c_double), intent(inout), optional, contiguous :: sensitivity(:)
    real(c_double), intent(inout), optional, contiguous :: worst_sensitivity(:)
    real(c_double), intent(inout), optional, contiguous :: complementary(:)
    integer :: outcome
    integer(c_int64_t) :: frequencies_c
    outcome = c_imrep_tuning_sizes(tuning%ptr, frequencies=frequencies_c)
    if (failed(outcome)) return
    if (misfits("frequency", frequency, [integer(c_int64_t) :: frequencies_c], outcome)) return
    if (misfits("sensitivity", sensitivity, [integer(c_int64_t) :: frequencies_c], outcome)) &
        return
    if (misfits("worst_sensitivity", worst_sensitivity, [integer(c_int64_t) :: frequencies_c], &
        outcome)) return
    if (misfits("complementary", complementary, [integer(c_int64_t) :: frequencies_c], outcome)) &
        return
    outcome = c_imrep_tuning_sensitivity(tuning%ptr, frequency, sensitivity, worst_sensitivity, &
        complementary)
    if (failed(outcome)) return
  end function imrep_tuning_sensitivity

  function imrep_tuning_warning_count(tuning, count) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_tuning_warning_count(tuning%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_tuning_warning_count

  function imrep_tuning_warning(tuning, index, code, message) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: code
    character(:), allocatable, intent(out), optional :: message
    integer :: outcome
    type(c_ptr) :: code_c
    type(c_ptr) :: message_c
    outcome = c_imrep_tuning_warning(tuning%ptr, widened(index), code_c, message_c)
    if (failed(outcome)) return
    if (present(code)) call copy_text(code_c, code)
    if (present(message)) call copy_text(message_c, message)
  end function imrep_tuning_warning

  function imrep_controller_create(model, options, measured, dt, controller) result(outcome)
    type(imrep_model), intent(in) :: model
    type(imrep_options), intent(in), optional :: options
    integer(c_int32_t), intent(in), optional, contiguous :: measured(:)
    real(c_double), intent(in) :: dt
    type(imrep_controller), intent(out) :: controller
    integer :: outcome
    integer(c_int64_t) :: m_c
    outcome = c_imrep_model_sizes(model%ptr, m=m_c)
    if (failed(outcome)) return
    if (misfits("measured", measured, [integer(c_int64_t) :: m_c], outcome)) return
    outcome = c_imrep_controller_create(model%ptr, or_defaults(options), measured, dt, &
        controller%ptr)
    if (failed(outcome)) return
  end function imrep_controller_create

  subroutine imrep_controller_destroy(controller)
    type(imrep_controller), intent(inout) :: controller
    call c_imrep_controller_destroy(controller%ptr)
    controller%ptr = c_null_ptr
  end subroutine imrep_controller_destroy

  function imrep_controller_sizes(controller, m, p) result(outcome)
    type(imrep_controller), intent(in) :: controller
    integer, intent(out), optional :: m
    integer, intent(out), optional :: p
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c
    outcome = c_imrep_controller_sizes(controller%ptr, m_c, p_c)
    if (failed(outcome)) return
    if (present(m)) call narrow(m_c, m, outcome)
    if (present(p)) call narrow(p_c, p, outcome)
  end function imrep_controller_sizes

  function imrep_controller_summary(controller, ms, worst_ms, horizon) result(outcome)
    type(imrep_controller), intent(in) :: controller
    real(c_double), intent(out), optional :: ms
    real(c_double), intent(out), optional :: worst_ms
    real(c_double), intent(out), optional :: horizon
    integer :: outcome
    outcome = c_imrep_controller_summary(controller%ptr, ms, worst_ms, horizon)
    if (failed(outcome)) return
  end function imrep_controller_summary

  function imrep_controller_step(controller, setpoint, y, u_now, u, flags) result(outcome)
    type(imrep_controller), intent(in) :: controller
    real(c_double), intent(in), optional, contiguous :: setpoint(:)
    real(c_double), intent(in), optional, contiguous :: y(:)
    real(c_double), intent(in), optional, contiguous :: u_now(:)
    real(c_double), intent(inout), optional, contiguous :: u(:)
    integer, intent(out), optional :: flags
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c
    outcome = c_imrep_controller_sizes(controller%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    if (misfits("setpoint", setpoint, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: p_c], outcome)) return
    if (misfits("u_now", u_now, [integer(c_int64_t) :: m_c], outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: m_c], outcome)) return
    outcome = c_imrep_controller_step(controller%ptr, setpoint, y, u_now, u, flags)
    if (failed(outcome)) return
  end function imrep_controller_step

  function imrep_controller_preview(controller, setpoint) result(outcome)
    type(imrep_controller), intent(in) :: controller
    real(c_double), intent(in), optional, contiguous :: setpoint(:, :)
    integer :: outcome
    integer(c_int64_t) :: count, p_c
    outcome = c_imrep_controller_sizes(controller%ptr, p=p_c)
    if (failed(outcome)) return
    count = extent_of(setpoint, 1)
    if (misfits("setpoint", setpoint, [integer(c_int64_t) :: count, p_c], outcome)) return
    outcome = c_imrep_controller_preview(controller%ptr, count, setpoint, leading(setpoint))
    if (failed(outcome)) return
  end function imrep_controller_preview

  function imrep_controller_feedforward(controller, u) result(outcome)
    type(imrep_controller), intent(in) :: controller
    real(c_double), intent(in), optional, contiguous :: u(:)
    integer :: outcome
    integer(c_int64_t) :: m_c
    outcome = c_imrep_controller_sizes(controller%ptr, m=m_c)
    if (failed(outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: m_c], outcome)) return
    outcome = c_imrep_controller_feedforward(controller%ptr, u)
    if (failed(outcome)) return
  end function imrep_controller_feedforward

  function imrep_controller_reset(controller) result(outcome)
    type(imrep_controller), intent(in) :: controller
    integer :: outcome
    outcome = c_imrep_controller_reset(controller%ptr)
    if (failed(outcome)) return
  end function imrep_controller_reset

  function imrep_controller_warning_count(controller, count) result(outcome)
    type(imrep_controller), intent(in) :: controller
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_controller_warning_count(controller%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_controller_warning_count

  function imrep_controller_warning(controller, index, code, message) result(outcome)
    type(imrep_controller), intent(in) :: controller
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: code
    character(:), allocatable, intent(out), optional :: message
    integer :: outcome
    type(c_ptr) :: code_c
    type(c_ptr) :: message_c
    outcome = c_imrep_controller_warning(controller%ptr, widened(index), code_c, message_c)
    if (failed(outcome)) return
    if (present(code)) call copy_text(code_c, code)
    if (present(message)) call copy_text(message_c, message)
  end function imrep_controller_warning

  function imrep_tuning_code(tuning, options, name, code) result(outcome)
    type(imrep_tuning), intent(in) :: tuning
    type(imrep_options), intent(in), optional :: options
    character(*), intent(in) :: name
    type(imrep_code), intent(out) :: code
    integer :: outcome
    outcome = c_imrep_tuning_code(tuning%ptr, or_defaults(options), terminated(name), code%ptr)
    if (failed(outcome)) return
  end function imrep_tuning_code

  function imrep_controller_code(controller, options, name, code) result(outcome)
    type(imrep_controller), intent(in) :: controller
    type(imrep_options), intent(in), optional :: options
    character(*), intent(in) :: name
    type(imrep_code), intent(out) :: code
    integer :: outcome
    outcome = c_imrep_controller_code(controller%ptr, or_defaults(options), terminated(name), &
        code%ptr)
    if (failed(outcome)) return
  end function imrep_controller_code

  subroutine imrep_code_destroy(code)
    type(imrep_code), intent(inout) :: code
    call c_imrep_code_destroy(code%ptr)
    code%ptr = c_null_ptr
  end subroutine imrep_code_destroy

  function imrep_code_text(code, source, header) result(outcome)
    type(imrep_code), intent(in) :: code
    character(:), allocatable, intent(out), optional :: source
    character(:), allocatable, intent(out), optional :: header
    integer :: outcome
    type(c_ptr) :: source_c
    type(c_ptr) :: header_c
    outcome = c_imrep_code_text(code%ptr, source_c, header_c)
    if (failed(outcome)) return
    if (present(source)) call copy_text(source_c, source)
    if (present(header)) call copy_text(header_c, header)
  end function imrep_code_text

  function imrep_pencil_create(options, e, a, pencil) result(outcome)
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in), optional, contiguous :: e(:, :)
    real(c_double), intent(in), optional, contiguous :: a(:, :)
    type(imrep_pencil), intent(out) :: pencil
    integer :: outcome
    integer(c_int64_t) :: rows, columns
    rows = max(extent_of(e, 1), extent_of(a, 1))
    columns = max(extent_of(e, 2), extent_of(a, 2))
    if (misfits("e", e, [integer(c_int64_t) :: rows, columns], outcome)) return
    if (misfits("a", a, [integer(c_int64_t) :: rows, columns], outcome)) return
    outcome = c_imrep_pencil_create(or_defaults(options), rows, columns, e, leading(e), a, &
        leading(a), pencil%ptr)
    if (failed(outcome)) return
  end function imrep_pencil_create

  subroutine imrep_pencil_destroy(pencil)
    type(imrep_pencil), intent(inout) :: pencil
    call c_imrep_pencil_destroy(pencil%ptr)
    pencil%ptr = c_null_ptr
  end subroutine imrep_pencil_destroy

  function imrep_pencil_sizes(pencil, rows, columns, normal_rank, right, left, infinite, finite, &
        cuts, degree, stairs) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    integer, intent(out), optional :: rows
    integer, intent(out), optional :: columns
    integer, intent(out), optional :: normal_rank
    integer, intent(out), optional :: right
    integer, intent(out), optional :: left
    integer, intent(out), optional :: infinite
    integer, intent(out), optional :: finite
    integer, intent(out), optional :: cuts
    integer, intent(out), optional :: degree
    integer, intent(out), optional :: stairs
    integer :: outcome
    integer(c_int64_t) :: rows_c, columns_c, normal_rank_c, right_c, left_c, infinite_c, finite_c, &
        cuts_c, degree_c, stairs_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, rows_c, columns_c, normal_rank_c, right_c, left_c, &
        infinite_c, finite_c, cuts_c, degree_c, stairs_c)
    if (failed(outcome)) return
    if (present(rows)) call narrow(rows_c, rows, outcome)
    if (present(columns)) call narrow(columns_c, columns, outcome)
    if (present(normal_rank)) call narrow(normal_rank_c, normal_rank, outcome)
    if (present(right)) call narrow(right_c, right, outcome)
    if (present(left)) call narrow(left_c, left, outcome)
    if (present(infinite)) call narrow(infinite_c, infinite, outcome)
    if (present(finite)) call narrow(finite_c, finite, outcome)
    if (present(cuts)) call narrow(cuts_c, cuts, outcome)
    if (present(degree)) call narrow(degree_c, degree, outcome)
    if (present(stairs)) call narrow(stairs_c, stairs, outcome)
  end function imrep_pencil_sizes

  function imrep_pencil_structure(pencil, right_indices, left_indices, infinite_blocks) &
        result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    integer(c_int64_t), intent(inout), optional, contiguous :: right_indices(:)
    integer(c_int64_t), intent(inout), optional, contiguous :: left_indices(:)
    integer(c_int64_t), intent(inout), optional, contiguous :: infinite_blocks(:)
    integer :: outcome
    integer(c_int64_t) :: right_c, left_c, infinite_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, right=right_c, left=left_c, infinite=infinite_c)
    if (failed(outcome)) return
    if (misfits("right_indices", right_indices, [integer(c_int64_t) :: right_c], outcome)) return
    if (misfits("left_indices", left_indices, [integer(c_int64_t) :: left_c], outcome)) return
    if (misfits("infinite_blocks", infinite_blocks, [integer(c_int64_t) :: infinite_c], outcome)) &
        return
    outcome = c_imrep_pencil_structure(pencil%ptr, right_indices, left_indices, infinite_blocks)
    if (failed(outcome)) return
  end function imrep_pencil_structure

  function imrep_pencil_eigenvalues(pencil, re, im) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    real(c_double), intent(inout), optional, contiguous :: re(:)
    real(c_double), intent(inout), optional, contiguous :: im(:)
    integer :: outcome
    integer(c_int64_t) :: finite_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, finite=finite_c)
    if (failed(outcome)) return
    if (misfits("re", re, [integer(c_int64_t) :: finite_c], outcome)) return
    if (misfits("im", im, [integer(c_int64_t) :: finite_c], outcome)) return
    outcome = c_imrep_pencil_eigenvalues(pencil%ptr, re, im)
    if (failed(outcome)) return
  end function imrep_pencil_eigenvalues

  function imrep_pencil_cuts(pencil, rank, kept, dropped, threshold) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    integer(c_int64_t), intent(inout), optional, contiguous :: rank(:)
    real(c_double), intent(inout), optional, contiguous :: kept(:)
    real(c_double), intent(inout), optional, contiguous :: dropped(:)
    real(c_double), intent(inout), optional, contiguous :: threshold(:)
    integer :: outcome
    integer(c_int64_t) :: cuts_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, cuts=cuts_c)
    if (failed(outcome)) return
    if (misfits("rank", rank, [integer(c_int64_t) :: cuts_c], outcome)) return
    if (misfits("kept", kept, [integer(c_int64_t) :: cuts_c], outcome)) return
    if (misfits("dropped", dropped, [integer(c_int64_t) :: cuts_c], outcome)) return
    if (misfits("threshold", threshold, [integer(c_int64_t) :: cuts_c], outcome)) return
    outcome = c_imrep_pencil_cuts(pencil%ptr, rank, kept, dropped, threshold)
    if (failed(outcome)) return
  end function imrep_pencil_cuts

  function imrep_pencil_warning_count(pencil, count) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_pencil_warning_count(pencil%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_pencil_warning_count

  function imrep_pencil_warning(pencil, index, code, message) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: code
    character(:), allocatable, intent(out), optional :: message
    integer :: outcome
    type(c_ptr) :: code_c
    type(c_ptr) :: message_c
    outcome = c_imrep_pencil_warning(pencil%ptr, widened(index), code_c, message_c)
    if (failed(outcome)) return
    if (present(code)) call copy_text(code_c, code)
    if (present(message)) call copy_text(message_c, message)
  end function imrep_pencil_warning

  function imrep_pencil_scales(pencil, row_scales, column_scales) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    real(c_double), intent(inout), optional, contiguous :: row_scales(:)
    real(c_double), intent(inout), optional, contiguous :: column_scales(:)
    integer :: outcome
    integer(c_int64_t) :: rows_c, columns_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, rows=rows_c, columns=columns_c)
    if (failed(outcome)) return
    if (misfits("row_scales", row_scales, [integer(c_int64_t) :: rows_c], outcome)) return
    if (misfits("column_scales", column_scales, [integer(c_int64_t) :: columns_c], outcome)) &
        return
    outcome = c_imrep_pencil_scales(pencil%ptr, row_scales, column_scales)
    if (failed(outcome)) return
  end function imrep_pencil_scales

  function imrep_pencil_form(pencil, e, a, q, z) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    real(c_double), intent(inout), optional, contiguous :: e(:, :)
    real(c_double), intent(inout), optional, contiguous :: a(:, :)
    real(c_double), intent(inout), optional, contiguous :: q(:, :)
    real(c_double), intent(inout), optional, contiguous :: z(:, :)
    integer :: outcome
    integer(c_int64_t) :: rows_c, columns_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, rows=rows_c, columns=columns_c)
    if (failed(outcome)) return
    if (misfits("e", e, [integer(c_int64_t) :: rows_c, columns_c], outcome)) return
    if (misfits("a", a, [integer(c_int64_t) :: rows_c, columns_c], outcome)) return
    if (misfits("q", q, [integer(c_int64_t) :: rows_c, rows_c], outcome)) return
    if (misfits("z", z, [integer(c_int64_t) :: columns_c, columns_c], outcome)) return
    outcome = c_imrep_pencil_form(pencil%ptr, e, leading(e), a, leading(a), q, leading(q), z, &
        leading(z))
    if (failed(outcome)) return
  end function imrep_pencil_form

  function imrep_pencil_null_basis(pencil, lambda, basis) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    real(c_double), intent(in) :: lambda
    real(c_double), intent(inout), optional, contiguous :: basis(:, :)
    integer :: outcome
    integer(c_int64_t) :: columns_c, right_c, degree_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, columns=columns_c, right=right_c, degree=degree_c)
    if (failed(outcome)) return
    if (misfits("basis", basis, [integer(c_int64_t) :: columns_c, (degree_c + 1) * right_c], &
        outcome)) return
    outcome = c_imrep_pencil_null_basis(pencil%ptr, lambda, basis, leading(basis))
    if (failed(outcome)) return
  end function imrep_pencil_null_basis

  function imrep_pencil_embedding(pencil, k) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    real(c_double), intent(inout), optional, contiguous :: k(:, :)
    integer :: outcome
    integer(c_int64_t) :: columns_c, right_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, columns=columns_c, right=right_c)
    if (failed(outcome)) return
    if (misfits("k", k, [integer(c_int64_t) :: right_c, columns_c], outcome)) return
    outcome = c_imrep_pencil_embedding(pencil%ptr, k, leading(k))
    if (failed(outcome)) return
  end function imrep_pencil_embedding

  function imrep_pencil_embedding_inverse(pencil, lambda, inverse) result(outcome)
    type(imrep_pencil), intent(in) :: pencil
    real(c_double), intent(in) :: lambda
    real(c_double), intent(inout), optional, contiguous :: inverse(:, :)
    integer :: outcome
    integer(c_int64_t) :: columns_c, stairs_c
    outcome = c_imrep_pencil_sizes(pencil%ptr, columns=columns_c, stairs=stairs_c)
    if (failed(outcome)) return
    if (misfits("inverse", inverse, [integer(c_int64_t) :: columns_c, stairs_c * columns_c], &
        outcome)) return
    outcome = c_imrep_pencil_embedding_inverse(pencil%ptr, lambda, inverse, leading(inverse))
    if (failed(outcome)) return
  end function imrep_pencil_embedding_inverse

  function imrep_tikhonov_inverse(a, lambda, inverse) result(outcome)
    real(c_double), intent(in), optional, contiguous :: a(:, :)
    real(c_double), intent(in) :: lambda
    real(c_double), intent(inout), optional, contiguous :: inverse(:, :)
    integer :: outcome
    integer(c_int64_t) :: rows, columns
    rows = extent_of(a, 1)
    columns = extent_of(a, 2)
    if (misfits("a", a, [integer(c_int64_t) :: rows, columns], outcome)) return
    if (misfits("inverse", inverse, [integer(c_int64_t) :: columns, rows], outcome)) return
    outcome = c_imrep_tikhonov_inverse(rows, columns, a, leading(a), lambda, inverse, &
        leading(inverse))
    if (failed(outcome)) return
  end function imrep_tikhonov_inverse

  function imrep_model_from_state_space(options, a, b, c, d, input_offset, output_offset, delay, &
        hold, model) result(outcome)
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in), optional, contiguous :: a(:, :)
    real(c_double), intent(in), optional, contiguous :: b(:, :)
    real(c_double), intent(in), optional, contiguous :: c(:, :)
    real(c_double), intent(in), optional, contiguous :: d(:, :)
    real(c_double), intent(in), optional, contiguous :: input_offset(:)
    real(c_double), intent(in), optional, contiguous :: output_offset(:)
    real(c_double), intent(in), optional, contiguous :: delay(:)
    integer, intent(in) :: hold
    type(imrep_model), intent(out) :: model
    integer :: outcome
    integer(c_int64_t) :: n, m, p
    n = max(extent_of(a, 1), extent_of(b, 1), extent_of(c, 2))
    m = max(extent_of(b, 2), extent_of(d, 2), extent_of(input_offset, 1), extent_of(delay, 1))
    p = max(extent_of(c, 1), extent_of(d, 1), extent_of(output_offset, 1))
    if (misfits("a", a, [integer(c_int64_t) :: n, n], outcome)) return
    if (misfits("b", b, [integer(c_int64_t) :: n, m], outcome)) return
    if (misfits("c", c, [integer(c_int64_t) :: p, n], outcome)) return
    if (misfits("d", d, [integer(c_int64_t) :: p, m], outcome)) return
    if (misfits("input_offset", input_offset, [integer(c_int64_t) :: m], outcome)) return
    if (misfits("output_offset", output_offset, [integer(c_int64_t) :: p], outcome)) return
    if (misfits("delay", delay, [integer(c_int64_t) :: m], outcome)) return
    outcome = c_imrep_model_from_state_space(or_defaults(options), n, m, p, a, leading(a), b, &
        leading(b), c, leading(c), d, leading(d), input_offset, output_offset, delay, hold, &
        model%ptr)
    if (failed(outcome)) return
  end function imrep_model_from_state_space

  function imrep_differentiator_create(options, dt, differentiator) result(outcome)
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in) :: dt
    type(imrep_differentiator), intent(out) :: differentiator
    integer :: outcome
    outcome = c_imrep_differentiator_create(or_defaults(options), dt, differentiator%ptr)
    if (failed(outcome)) return
  end function imrep_differentiator_create

  function imrep_differentiator_create_for(options, t, dt, x, differentiator) result(outcome)
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: x(:)
    type(imrep_differentiator), intent(out) :: differentiator
    integer :: outcome
    integer(c_int64_t) :: samples
    samples = max(extent_of(t, 1), extent_of(x, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: samples], outcome)) return
    outcome = c_imrep_differentiator_create_for(or_defaults(options), samples, t, or_zero(dt), x, &
        differentiator%ptr)
    if (failed(outcome)) return
  end function imrep_differentiator_create_for

  subroutine imrep_differentiator_destroy(differentiator)
    type(imrep_differentiator), intent(inout) :: differentiator
    call c_imrep_differentiator_destroy(differentiator%ptr)
    differentiator%ptr = c_null_ptr
  end subroutine imrep_differentiator_destroy

  function imrep_differentiator_sizes(differentiator, length, levels) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    integer, intent(out), optional :: length
    integer, intent(out), optional :: levels
    integer :: outcome
    integer(c_int64_t) :: length_c, levels_c
    outcome = c_imrep_differentiator_sizes(differentiator%ptr, length_c, levels_c)
    if (failed(outcome)) return
    if (present(length)) call narrow(length_c, length, outcome)
    if (present(levels)) call narrow(levels_c, levels, outcome)
  end function imrep_differentiator_sizes

  function imrep_differentiator_kernel(differentiator, alpha, beta, degree, theta, window, delay, &
        cutoff, exactness) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    real(c_double), intent(out), optional :: alpha
    real(c_double), intent(out), optional :: beta
    integer, intent(out), optional :: degree
    real(c_double), intent(out), optional :: theta
    real(c_double), intent(out), optional :: window
    real(c_double), intent(out), optional :: delay
    real(c_double), intent(out), optional :: cutoff
    integer, intent(out), optional :: exactness
    integer :: outcome
    integer(c_int64_t) :: degree_c, exactness_c
    outcome = c_imrep_differentiator_kernel(differentiator%ptr, alpha, beta, degree_c, theta, &
        window, delay, cutoff, exactness_c)
    if (failed(outcome)) return
    if (present(degree)) call narrow(degree_c, degree, outcome)
    if (present(exactness)) call narrow(exactness_c, exactness, outcome)
  end function imrep_differentiator_kernel

  function imrep_differentiator_taps(differentiator, taps, dt, lag) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    real(c_double), intent(inout), optional, contiguous :: taps(:, :)
    real(c_double), intent(out), optional :: dt
    real(c_double), intent(out), optional :: lag
    integer :: outcome
    integer(c_int64_t) :: length_c, levels_c
    outcome = c_imrep_differentiator_sizes(differentiator%ptr, length=length_c, levels=levels_c)
    if (failed(outcome)) return
    if (misfits("taps", taps, [integer(c_int64_t) :: length_c, levels_c], outcome)) return
    outcome = c_imrep_differentiator_taps(differentiator%ptr, taps, leading(taps), dt, lag)
    if (failed(outcome)) return
  end function imrep_differentiator_taps

  function imrep_differentiator_noise(differentiator, gain, noise) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    real(c_double), intent(inout), optional, contiguous :: gain(:)
    real(c_double), intent(out), optional :: noise
    integer :: outcome
    integer(c_int64_t) :: levels_c
    outcome = c_imrep_differentiator_sizes(differentiator%ptr, levels=levels_c)
    if (failed(outcome)) return
    if (misfits("gain", gain, [integer(c_int64_t) :: levels_c], outcome)) return
    outcome = c_imrep_differentiator_noise(differentiator%ptr, gain, noise)
    if (failed(outcome)) return
  end function imrep_differentiator_noise

  function imrep_differentiator_time_response(differentiator, time, impulse, step) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    real(c_double), intent(in), optional, contiguous :: time(:)
    real(c_double), intent(inout), optional, contiguous :: impulse(:, :)
    real(c_double), intent(inout), optional, contiguous :: step(:)
    integer :: outcome
    integer(c_int64_t) :: count, levels_c
    outcome = c_imrep_differentiator_sizes(differentiator%ptr, levels=levels_c)
    if (failed(outcome)) return
    count = extent_of(time, 1)
    if (misfits("time", time, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("impulse", impulse, [integer(c_int64_t) :: count, levels_c], outcome)) return
    if (misfits("step", step, [integer(c_int64_t) :: count], outcome)) return
    outcome = c_imrep_differentiator_time_response(differentiator%ptr, count, time, impulse, &
        leading(impulse), step)
    if (failed(outcome)) return
  end function imrep_differentiator_time_response

  function imrep_differentiator_frequency_response(differentiator, frequency, re, im) &
        result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    real(c_double), intent(in), optional, contiguous :: frequency(:)
    real(c_double), intent(inout), optional, contiguous :: re(:, :)
    real(c_double), intent(inout), optional, contiguous :: im(:, :)
    integer :: outcome
    integer(c_int64_t) :: count, levels_c
    outcome = c_imrep_differentiator_sizes(differentiator%ptr, levels=levels_c)
    if (failed(outcome)) return
    count = extent_of(frequency, 1)
    if (misfits("frequency", frequency, [integer(c_int64_t) :: count], outcome)) return
    if (misfits("re", re, [integer(c_int64_t) :: count, levels_c], outcome)) return
    if (misfits("im", im, [integer(c_int64_t) :: count, levels_c], outcome)) return
    outcome = c_imrep_differentiator_frequency_response(differentiator%ptr, count, frequency, re, &
        leading(re), im, leading(im))
    if (failed(outcome)) return
  end function imrep_differentiator_frequency_response

  function imrep_differentiator_apply(differentiator, t, dt, x, jets) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    real(c_double), intent(in), optional, contiguous :: t(:)
    real(c_double), intent(in), optional :: dt
    real(c_double), intent(in), optional, contiguous :: x(:)
    real(c_double), intent(inout), optional, contiguous :: jets(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, levels_c
    outcome = c_imrep_differentiator_sizes(differentiator%ptr, levels=levels_c)
    if (failed(outcome)) return
    samples = max(extent_of(t, 1), extent_of(x, 1))
    if (misfits("t", t, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("x", x, [integer(c_int64_t) :: samples], outcome)) return
    if (misfits("jets", jets, [integer(c_int64_t) :: samples, levels_c], outcome)) return
    outcome = c_imrep_differentiator_apply(differentiator%ptr, samples, t, or_zero(dt), x, jets, &
        leading(jets))
    if (failed(outcome)) return
  end function imrep_differentiator_apply

  function imrep_differentiator_step(differentiator, sample, jet) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    real(c_double), intent(in) :: sample
    real(c_double), intent(inout), optional, contiguous :: jet(:)
    integer :: outcome
    integer(c_int64_t) :: levels_c
    outcome = c_imrep_differentiator_sizes(differentiator%ptr, levels=levels_c)
    if (failed(outcome)) return
    if (misfits("jet", jet, [integer(c_int64_t) :: levels_c], outcome)) return
    outcome = c_imrep_differentiator_step(differentiator%ptr, sample, jet)
    if (failed(outcome)) return
  end function imrep_differentiator_step

  function imrep_differentiator_reset(differentiator) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    integer :: outcome
    outcome = c_imrep_differentiator_reset(differentiator%ptr)
    if (failed(outcome)) return
  end function imrep_differentiator_reset

  function imrep_differentiator_warning_count(differentiator, count) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_differentiator_warning_count(differentiator%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_differentiator_warning_count

  function imrep_differentiator_warning(differentiator, index, code, message) result(outcome)
    type(imrep_differentiator), intent(in) :: differentiator
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: code
    character(:), allocatable, intent(out), optional :: message
    integer :: outcome
    type(c_ptr) :: code_c
    type(c_ptr) :: message_c
    outcome = c_imrep_differentiator_warning(differentiator%ptr, widened(index), code_c, &
        message_c)
    if (failed(outcome)) return
    if (present(code)) call copy_text(code_c, code)
    if (present(message)) call copy_text(message_c, message)
  end function imrep_differentiator_warning

  function imrep_excitation_create(options, m, duration, dt, excitation) result(outcome)
    type(imrep_options), intent(in), optional :: options
    integer, intent(in) :: m
    real(c_double), intent(in) :: duration
    real(c_double), intent(in) :: dt
    type(imrep_excitation), intent(out) :: excitation
    integer :: outcome
    outcome = c_imrep_excitation_create(or_defaults(options), widened(m), duration, dt, &
        excitation%ptr)
    if (failed(outcome)) return
  end function imrep_excitation_create

  function imrep_excitation_design(model, options, duration, dt, excitation) result(outcome)
    type(imrep_model), intent(in) :: model
    type(imrep_options), intent(in), optional :: options
    real(c_double), intent(in) :: duration
    real(c_double), intent(in) :: dt
    type(imrep_excitation), intent(out) :: excitation
    integer :: outcome
    outcome = c_imrep_excitation_design(model%ptr, or_defaults(options), duration, dt, &
        excitation%ptr)
    if (failed(outcome)) return
  end function imrep_excitation_design

  subroutine imrep_excitation_destroy(excitation)
    type(imrep_excitation), intent(inout) :: excitation
    call c_imrep_excitation_destroy(excitation%ptr)
    excitation%ptr = c_null_ptr
  end subroutine imrep_excitation_destroy

  function imrep_excitation_sizes(excitation, samples, m) result(outcome)
    type(imrep_excitation), intent(in) :: excitation
    integer, intent(out), optional :: samples
    integer, intent(out), optional :: m
    integer :: outcome
    integer(c_int64_t) :: samples_c, m_c
    outcome = c_imrep_excitation_sizes(excitation%ptr, samples_c, m_c)
    if (failed(outcome)) return
    if (present(samples)) call narrow(samples_c, samples, outcome)
    if (present(m)) call narrow(m_c, m, outcome)
  end function imrep_excitation_sizes

  function imrep_excitation_inputs(excitation, u) result(outcome)
    type(imrep_excitation), intent(in) :: excitation
    real(c_double), intent(inout), optional, contiguous :: u(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples_c, m_c
    outcome = c_imrep_excitation_sizes(excitation%ptr, samples=samples_c, m=m_c)
    if (failed(outcome)) return
    if (misfits("u", u, [integer(c_int64_t) :: samples_c, m_c], outcome)) return
    outcome = c_imrep_excitation_inputs(excitation%ptr, u, leading(u))
    if (failed(outcome)) return
  end function imrep_excitation_inputs

  function imrep_excitation_summary(excitation, description, order, tested_order, predicted_error) &
        result(outcome)
    type(imrep_excitation), intent(in) :: excitation
    character(:), allocatable, intent(out), optional :: description
    integer, intent(out), optional :: order
    integer, intent(out), optional :: tested_order
    real(c_double), intent(out), optional :: predicted_error
    integer :: outcome
    integer(c_int64_t) :: order_c, tested_order_c
    type(c_ptr) :: description_c
    outcome = c_imrep_excitation_summary(excitation%ptr, description_c, order_c, tested_order_c, &
        predicted_error)
    if (failed(outcome)) return
    if (present(description)) call copy_text(description_c, description)
    if (present(order)) call narrow(order_c, order, outcome)
    if (present(tested_order)) call narrow(tested_order_c, tested_order, outcome)
  end function imrep_excitation_summary

  function imrep_excitation_warning_count(excitation, count) result(outcome)
    type(imrep_excitation), intent(in) :: excitation
    integer, intent(out), optional :: count
    integer :: outcome
    integer(c_int64_t) :: count_c
    outcome = c_imrep_excitation_warning_count(excitation%ptr, count_c)
    if (failed(outcome)) return
    if (present(count)) call narrow(count_c, count, outcome)
  end function imrep_excitation_warning_count

  function imrep_excitation_warning(excitation, index, code, message) result(outcome)
    type(imrep_excitation), intent(in) :: excitation
    integer, intent(in) :: index
    character(:), allocatable, intent(out), optional :: code
    character(:), allocatable, intent(out), optional :: message
    integer :: outcome
    type(c_ptr) :: code_c
    type(c_ptr) :: message_c
    outcome = c_imrep_excitation_warning(excitation%ptr, widened(index), code_c, message_c)
    if (failed(outcome)) return
    if (present(code)) call copy_text(code_c, code)
    if (present(message)) call copy_text(message_c, message)
  end function imrep_excitation_warning

  function imrep_gramian_create(m, p, levels, dt, window, alpha, hold, stride, gramian) &
        result(outcome)
    integer, intent(in) :: m
    integer, intent(in) :: p
    integer, intent(in) :: levels
    real(c_double), intent(in) :: dt
    real(c_double), intent(in) :: window
    real(c_double), intent(in) :: alpha
    integer, intent(in) :: hold
    integer, intent(in) :: stride
    type(imrep_gramian), intent(out) :: gramian
    integer :: outcome
    outcome = c_imrep_gramian_create(widened(m), widened(p), widened(levels), dt, window, alpha, &
        hold, widened(stride), gramian%ptr)
    if (failed(outcome)) return
  end function imrep_gramian_create

  subroutine imrep_gramian_destroy(gramian)
    type(imrep_gramian), intent(inout) :: gramian
    call c_imrep_gramian_destroy(gramian%ptr)
    gramian%ptr = c_null_ptr
  end subroutine imrep_gramian_destroy

  function imrep_gramian_sizes(gramian, m, p, levels, jets) result(outcome)
    type(imrep_gramian), intent(in) :: gramian
    integer, intent(out), optional :: m
    integer, intent(out), optional :: p
    integer, intent(out), optional :: levels
    integer, intent(out), optional :: jets
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c, levels_c, jets_c
    outcome = c_imrep_gramian_sizes(gramian%ptr, m_c, p_c, levels_c, jets_c)
    if (failed(outcome)) return
    if (present(m)) call narrow(m_c, m, outcome)
    if (present(p)) call narrow(p_c, p, outcome)
    if (present(levels)) call narrow(levels_c, levels, outcome)
    if (present(jets)) call narrow(jets_c, jets, outcome)
  end function imrep_gramian_sizes

  function imrep_gramian_add(gramian, u, y) result(outcome)
    type(imrep_gramian), intent(in) :: gramian
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, m_c, p_c
    outcome = c_imrep_gramian_sizes(gramian%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(u, 1), extent_of(y, 1))
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    outcome = c_imrep_gramian_add(gramian%ptr, samples, u, leading(u), y, leading(y))
    if (failed(outcome)) return
  end function imrep_gramian_add

  function imrep_gramian_add_jets(gramian, jets) result(outcome)
    type(imrep_gramian), intent(in) :: gramian
    real(c_double), intent(in), optional, contiguous :: jets(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, m_c, p_c, levels_c
    outcome = c_imrep_gramian_sizes(gramian%ptr, m=m_c, p=p_c, levels=levels_c)
    if (failed(outcome)) return
    samples = extent_of(jets, 1)
    if (misfits("jets", jets, [integer(c_int64_t) :: samples, levels_c * (m_c + p_c)], outcome)) &
        return
    outcome = c_imrep_gramian_add_jets(gramian%ptr, samples, jets, leading(jets))
    if (failed(outcome)) return
  end function imrep_gramian_add_jets

  function imrep_gramian_cut(gramian) result(outcome)
    type(imrep_gramian), intent(in) :: gramian
    integer :: outcome
    outcome = c_imrep_gramian_cut(gramian%ptr)
    if (failed(outcome)) return
  end function imrep_gramian_cut

  function imrep_gramian_matrix(gramian, centred, matrix) result(outcome)
    type(imrep_gramian), intent(in) :: gramian
    integer, intent(in) :: centred
    real(c_double), intent(inout), optional, contiguous :: matrix(:, :)
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c, levels_c
    outcome = c_imrep_gramian_sizes(gramian%ptr, m=m_c, p=p_c, levels=levels_c)
    if (failed(outcome)) return
    if (misfits("matrix", matrix, [integer(c_int64_t) :: levels_c * (m_c + p_c), levels_c * (m_c + &
        p_c)], outcome)) return
    outcome = c_imrep_gramian_matrix(gramian%ptr, centred, matrix, leading(matrix))
    if (failed(outcome)) return
  end function imrep_gramian_matrix

  function imrep_gramian_spectrum(gramian, values, excitation_order) result(outcome)
    type(imrep_gramian), intent(in) :: gramian
    real(c_double), intent(inout), optional, contiguous :: values(:)
    integer, intent(out), optional :: excitation_order
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c, levels_c, excitation_order_c
    outcome = c_imrep_gramian_sizes(gramian%ptr, m=m_c, p=p_c, levels=levels_c)
    if (failed(outcome)) return
    if (misfits("values", values, [integer(c_int64_t) :: levels_c * (m_c + p_c)], outcome)) return
    outcome = c_imrep_gramian_spectrum(gramian%ptr, values, excitation_order_c)
    if (failed(outcome)) return
    if (present(excitation_order)) call narrow(excitation_order_c, excitation_order, outcome)
  end function imrep_gramian_spectrum

  function imrep_gramian_image(gramian, n, basis) result(outcome)
    type(imrep_gramian), intent(in) :: gramian
    integer, intent(in) :: n
    real(c_double), intent(inout), optional, contiguous :: basis(:, :)
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c, levels_c
    outcome = c_imrep_gramian_sizes(gramian%ptr, m=m_c, p=p_c, levels=levels_c)
    if (failed(outcome)) return
    if (misfits("basis", basis, [integer(c_int64_t) :: levels_c * (m_c + p_c), levels_c * m_c + &
        n], outcome)) return
    outcome = c_imrep_gramian_image(gramian%ptr, widened(n), basis, leading(basis))
    if (failed(outcome)) return
  end function imrep_gramian_image

  function imrep_gramian_model(gramian, n, feedthrough, model) result(outcome)
    type(imrep_gramian), intent(in) :: gramian
    integer, intent(in) :: n
    integer, intent(in) :: feedthrough
    type(imrep_model), intent(out) :: model
    integer :: outcome
    outcome = c_imrep_gramian_model(gramian%ptr, widened(n), feedthrough, model%ptr)
    if (failed(outcome)) return
  end function imrep_gramian_model

  function imrep_stream_create(options, m, p, dt, stream) result(outcome)
    type(imrep_options), intent(in), optional :: options
    integer, intent(in) :: m
    integer, intent(in) :: p
    real(c_double), intent(in) :: dt
    type(imrep_stream), intent(out) :: stream
    integer :: outcome
    outcome = c_imrep_stream_create(or_defaults(options), widened(m), widened(p), dt, stream%ptr)
    if (failed(outcome)) return
  end function imrep_stream_create

  subroutine imrep_stream_destroy(stream)
    type(imrep_stream), intent(inout) :: stream
    call c_imrep_stream_destroy(stream%ptr)
    stream%ptr = c_null_ptr
  end subroutine imrep_stream_destroy

  function imrep_stream_sizes(stream, m, p, samples) result(outcome)
    type(imrep_stream), intent(in) :: stream
    integer, intent(out), optional :: m
    integer, intent(out), optional :: p
    integer, intent(out), optional :: samples
    integer :: outcome
    integer(c_int64_t) :: m_c, p_c, samples_c
    outcome = c_imrep_stream_sizes(stream%ptr, m_c, p_c, samples_c)
    if (failed(outcome)) return
    if (present(m)) call narrow(m_c, m, outcome)
    if (present(p)) call narrow(p_c, p, outcome)
    if (present(samples)) call narrow(samples_c, samples, outcome)
  end function imrep_stream_sizes

  function imrep_stream_set_name(stream, channel, name) result(outcome)
    type(imrep_stream), intent(in) :: stream
    integer, intent(in) :: channel
    character(*), intent(in) :: name
    integer :: outcome
    outcome = c_imrep_stream_set_name(stream%ptr, widened(channel), terminated(name))
    if (failed(outcome)) return
  end function imrep_stream_set_name

  function imrep_stream_add(stream, u, y) result(outcome)
    type(imrep_stream), intent(in) :: stream
    real(c_double), intent(in), optional, contiguous :: u(:, :)
    real(c_double), intent(in), optional, contiguous :: y(:, :)
    integer :: outcome
    integer(c_int64_t) :: samples, m_c, p_c
    outcome = c_imrep_stream_sizes(stream%ptr, m=m_c, p=p_c)
    if (failed(outcome)) return
    samples = max(extent_of(u, 1), extent_of(y, 1))
    if (misfits("u", u, [integer(c_int64_t) :: samples, m_c], outcome)) return
    if (misfits("y", y, [integer(c_int64_t) :: samples, p_c], outcome)) return
    outcome = c_imrep_stream_add(stream%ptr, samples, u, leading(u), y, leading(y))
    if (failed(outcome)) return
  end function imrep_stream_add

  function imrep_stream_cut(stream) result(outcome)
    type(imrep_stream), intent(in) :: stream
    integer :: outcome
    outcome = c_imrep_stream_cut(stream%ptr)
    if (failed(outcome)) return
  end function imrep_stream_cut

  function imrep_stream_merge(stream, other) result(outcome)
    type(imrep_stream), intent(in) :: stream
    type(imrep_stream), intent(in) :: other
    integer :: outcome
    outcome = c_imrep_stream_merge(stream%ptr, other%ptr)
    if (failed(outcome)) return
  end function imrep_stream_merge

  function imrep_stream_model(stream, options, model) result(outcome)
    type(imrep_stream), intent(in) :: stream
    type(imrep_options), intent(in), optional :: options
    type(imrep_model), intent(out) :: model
    integer :: outcome
    outcome = c_imrep_stream_model(stream%ptr, or_defaults(options), model%ptr)
    if (failed(outcome)) return
  end function imrep_stream_model

  function imrep_stream_serialise(stream, capacity, bytes, size) result(outcome)
    type(imrep_stream), intent(in) :: stream
    integer, intent(in) :: capacity
    integer(c_int8_t), intent(inout), optional, contiguous :: bytes(:)
    integer, intent(out), optional :: size
    integer :: outcome
    integer(c_int64_t) :: size_c
    if (misfits("bytes", bytes, [integer(c_int64_t) :: capacity], outcome)) return
    outcome = c_imrep_stream_serialise(stream%ptr, widened(capacity), bytes, size_c)
    if (failed(outcome)) return
    if (present(size)) call narrow(size_c, size, outcome)
  end function imrep_stream_serialise

  function imrep_stream_deserialise(bytes, stream) result(outcome)
    integer(c_int8_t), intent(in), optional, contiguous :: bytes(:)
    type(imrep_stream), intent(out) :: stream
    integer :: outcome
    integer(c_int64_t) :: size
    size = extent_of(bytes, 1)
    if (misfits("bytes", bytes, [integer(c_int64_t) :: size], outcome)) return
    outcome = c_imrep_stream_deserialise(size, bytes, stream%ptr)
    if (failed(outcome)) return
  end function imrep_stream_deserialise

  logical function failed(outcome)
    integer, intent(in) :: outcome
    failed = outcome /= IMREP_OK
    if (failed) own_error = ""
  end function failed

  logical function misfits(name, array, expected, outcome)
    character(*), intent(in) :: name
    type(*), intent(in), optional :: array(..)
    integer(c_int64_t), intent(in) :: expected(:)
    integer, intent(out) :: outcome
    character(*), parameter :: axes = '(*(i0, :, " x "))'
    character(50) :: has, needs
    misfits = .false.
    if (present(array)) misfits = any(shape(array, c_int64_t) /= expected)
    outcome = merge(IMREP_INVALID_ARGUMENT, IMREP_OK, misfits)
    if (.not. misfits) return
    write (has, axes) shape(array, c_int64_t)
    write (needs, axes) expected
    own_error = name // " has the shape " // trim(has) // " but must have " // trim(needs)
  end function misfits

  integer(c_int64_t) function extent_of(array, axis)
    type(*), intent(in), optional :: array(..)
    integer, intent(in) :: axis
    extent_of = 0
    if (present(array)) extent_of = size(array, axis, c_int64_t)
  end function extent_of

  integer(c_int64_t) function leading(matrix)
    type(*), intent(in), optional :: matrix(..)
    leading = max(1_c_int64_t, extent_of(matrix, 1))
  end function leading

  integer(c_int64_t) function widened(number)
    integer, intent(in) :: number
    widened = number
  end function widened

  subroutine narrow(wide, number, outcome)
    integer(c_int64_t), intent(in) :: wide
    integer, intent(out) :: number
    integer, intent(inout) :: outcome
    number = int(min(wide, int(huge(number), c_int64_t)))
    if (number == wide) return
    outcome = IMREP_LIMIT_EXCEEDED
    own_error = "a result is too large for a default integer; call the c_imrep_ function"
  end subroutine narrow

  real(c_double) function or_zero(number)
    real(c_double), intent(in), optional :: number
    or_zero = 0
    if (present(number)) or_zero = number
  end function or_zero

  type(c_ptr) function or_defaults(options)
    type(imrep_options), intent(in), optional :: options
    or_defaults = c_null_ptr
    if (present(options)) or_defaults = options%ptr
  end function or_defaults

  function terminated(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: terminated
    terminated = trim(text) // c_null_char
  end function terminated

  subroutine copy_text(source, text)
    type(c_ptr), intent(in) :: source
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(source, letters, [c_strlen(source)])
    allocate (character(size(letters)) :: text)
    text = transfer(letters, text)
  end subroutine copy_text
end module imrep
