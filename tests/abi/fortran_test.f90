! Each conversion of the Fortran layer, and the raw interfaces below it.
module progress_probe
  use, intrinsic :: iso_c_binding
  implicit none
contains
  integer(c_int32_t) function cancel(context, fraction, stage) bind(C)
    type(c_ptr), value :: context
    real(c_double), value :: fraction
    character(kind=c_char), intent(in) :: stage(*)
    logical, pointer :: called
    call c_f_pointer(context, called)
    called = fraction >= 0 .and. stage(1) /= c_null_char
    cancel = 1
  end function cancel
end module progress_probe

program fortran_test
  use, intrinsic :: iso_c_binding
  use imrep
  use progress_probe
  implicit none

  call test_strings()
  call test_arrays()
  call test_progress()
  call test_description()
  call test_shape()
  call test_response()
  call test_feedback()
  print '(a)', "No errors detected"

contains

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (condition) return
    print '(4a)', "failed: ", what, "; the last error was: ", imrep_last_error()
    error stop
  end subroutine expect

  subroutine test_strings()
    type(imrep_options) :: options
    character(20) :: padded = "pencil"
    character(:), allocatable :: name
    integer :: count
    call expect(imrep_version_number() == IMREP_HEADER_VERSION, "the version")
    call expect(index(imrep_version(), ".") == 2, "the version as text")
    call expect(imrep_options_create(padded, options) == IMREP_OK, "trailing blanks")
    call expect(imrep_options_count(options, count) == IMREP_OK, "a count")
    call expect(imrep_options_describe(options, count - 1, name=name) == IMREP_OK, "a string out")
    call expect(len(name) > 0 .and. verify(name, "abcdefghijklmnopqrstuvwxyz_") == 0, "a name")
    call expect(imrep_options_set_real(options, "nonsense", 1d0) == IMREP_INVALID_OPTION, "a refusal")
    call expect(index(imrep_last_error(), "'nonsense'") > 0, "the library's message")
    call imrep_options_destroy(options)
    call imrep_options_destroy(options)
  end subroutine test_strings

  ! dx/dt = diag(-1, -2) x + [1 0 3; 0 2 4] u and y = x have the gain [1 0 3; 0 1 2].
  subroutine test_arrays()
    real(c_double), parameter :: a(2, 2) = reshape([-1, 0, 0, -2], [2, 2])
    real(c_double), parameter :: b(2, 3) = reshape([1, 0, 0, 2, 3, 4], [2, 3])
    real(c_double), parameter :: c(2, 2) = reshape([1, 0, 0, 1], [2, 2])
    real(c_double), parameter :: expected(2, 3) = reshape([1, 0, 0, 1, 3, 2], [2, 3])
    real(c_double) :: gain(4, 3)
    type(imrep_model) :: model
    integer :: n, m
    call expect(imrep_model_from_state_space(a=a, b=b, c=c, hold=IMREP_HOLD_ZOH, model=model) == &
                IMREP_OK, "sizes from the arrays")
    call expect(imrep_model_sizes(model, n, m) == IMREP_OK, "sizes out")
    call expect(n == 2 .and. m == 3, "the sizes")

    gain = 7
    call expect(imrep_model_gain(model, gain(1:4:2, :)) == IMREP_OK, "a strided section")
    call expect(all(abs(gain(1:4:2, :) - expected) < 1d-12), "the gain")
    call expect(all(abs(gain(2:4:2, :) - 7) < 1d-12), "the rows between")
    call expect(c_imrep_model_gain(model%ptr, gain, 4_c_int64_t, lderror=0_c_int64_t) == IMREP_OK, &
                "the raw interface")
    call expect(all(abs(gain(1:2, :) - expected) < 1d-12), "the raw gain")

    call expect(imrep_model_gain(model, gain(1:2, 1:2)) == IMREP_INVALID_ARGUMENT, "a wrong shape")
    call expect(imrep_last_error() == "gain has the shape 2 x 2 but must have 2 x 3", "its message")
    call imrep_model_destroy(model)
    call expect(imrep_model_gain(model, gain) == IMREP_INVALID_ARGUMENT, "a destroyed handle")
    call expect(index(imrep_last_error(), "model is NULL") > 0, "the newer message")
  end subroutine test_arrays

  ! Two lags apart, of which the second gets a dead zone.
  subroutine test_shape()
    real(c_double), parameter :: unit(2, 2) = reshape([1, 0, 0, 1], [2, 2])
    real(c_double) :: delay(2, 2), effect(3), y(1)
    integer(c_int32_t) :: path(2, 2)
    type(imrep_model) :: model, curved, plant
    integer :: count
    call expect(imrep_model_from_state_space(a=-unit, b=unit, c=unit, delay=[1d0, 4d0], &
                hold=IMREP_HOLD_ZOH, model=model) == IMREP_OK, "two lags")
    call expect(imrep_model_pair_delays(model, delay, path=path) == IMREP_OK, "the pairs")
    call expect(all(path == nint(unit)) .and. abs(delay(2, 2) - 4) < 1d-12, "their dead times")
    call expect(imrep_model_with_curve(model, 1, [0d0, 1d0, 2d0], [0d0, 0d0, 3d0], curved) == &
                IMREP_OK, "a curve")
    call expect(imrep_model_output_plant(curved, 1, plant) == IMREP_OK, "one output")
    call expect(imrep_model_curve(plant, 1, count, effect=effect) == IMREP_OK, "its curve")
    call expect(count == 3 .and. abs(effect(3) - 3) < 1d-12, "the knots")
    call expect(imrep_model_steady_state(plant, [9d0, 1.5d0], y=y) == IMREP_OK, "a steady state")
    call expect(abs(y(1) - 1.5d0) < 1d-12, "through the curve")
    call imrep_model_destroy(plant)
    call imrep_model_destroy(curved)
    call imrep_model_destroy(model)
  end subroutine test_shape

  ! The plant is 6 / (s + 2) behind a dead time of 1.
  subroutine test_description()
    real(c_double), parameter :: one(1, 1) = 1
    real(c_double) :: step(2), u(50, 1), y(50, 1), fit(1)
    integer :: reliable
    character(:), allocatable :: summary
    type(imrep_model) :: model
    integer :: k
    call expect(imrep_model_from_state_space(a=-2 * one, b=one, c=6 * one, delay=[1d0], &
                hold=IMREP_HOLD_ZOH, model=model) == IMREP_OK, "a lag")
    call expect(imrep_model_verdict(model, reliable, reason=summary) == IMREP_OK, "a verdict")
    call expect(reliable == 1 .and. len(summary) == 0, "a known plant is reliable")
    call expect(imrep_model_summary(model, 0, summary) == IMREP_OK, "a summary")
    call expect(index(summary, "s + 2") > 0, "its image")
    call expect(imrep_model_step_response(model, 0, 0, [0.5d0, 2d0], step) == IMREP_OK, "a step")
    call expect(all(abs(step - [0d0, 3 * (1 - exp(-2d0))]) < 1d-12), "the step response")
    u = 0
    y(:, 1) = [(exp(-0.2d0 * k), k = 1, 50)]
    call expect(imrep_blind_fit(model, dt=0.1d0, u=u, y=y, known=5, fit=fit) == IMREP_OK, "a fit")
    call expect(fit(1) > 99.999, "the blind fit")
    call imrep_model_destroy(model)
  end subroutine test_description

  subroutine test_progress()
    type(imrep_options) :: options
    type(imrep_data) :: data
    type(imrep_model) :: model
    procedure(imrep_progress_callback), pointer :: callback
    real(c_double) :: t(200), u(200, 1)
    logical, target :: called
    integer :: k
    t = [(k, k = 1, 200)]
    u(:, 1) = sin(t**2)
    called = .false.
    callback => cancel
    call expect(imrep_data_create(1, 1, data) == IMREP_OK, "data")
    call expect(imrep_data_add(data, t, u=u, y=cshift(u, -1)) == IMREP_OK, "stamps without dt")
    call expect(imrep_options_create("identify", options) == IMREP_OK, "options")
    call expect(imrep_options_set_progress(options, c_funloc(callback), c_loc(called)) == IMREP_OK, &
                "a callback")
    call expect(imrep_identify(data, options, model) == IMREP_CANCELLED, "cancelling")
    call expect(called, "the callback's arguments")
    call imrep_options_destroy(options)
    call imrep_data_destroy(data)
  end subroutine test_progress

  ! 3 / (2 s + 1), from its frequency response.
  subroutine test_response()
    type(imrep_data) :: data
    type(imrep_model) :: model
    real(c_double) :: w(20), gain(1, 1), error(1), highest
    complex(c_double) :: g(20)
    integer :: k
    w = [(0.01d0 * 1.5d0**k, k=1, 20)]
    g = 3 / cmplx(1, 2 * w, c_double)
    call expect(imrep_data_create(1, 1, data) == IMREP_OK, "data")
    call expect(imrep_data_add_response(data, 0, 0, w, real(g), aimag(g)) == IMREP_OK, "points")
    call expect(imrep_identify(data, model=model) == IMREP_OK, "a model of a response")
    call expect(imrep_model_gain(model, gain) == IMREP_OK, "its gain")
    call expect(imrep_validate_response(model, data, median_error=error) == IMREP_OK, "its error")
    call expect(imrep_model_frequency_range(model, highest=highest) == IMREP_OK, "its range")
    call expect(abs(gain(1, 1) - 3) + error(1) + abs(highest - w(20)) < 1d-4, "the plant")
    call imrep_model_destroy(model)
    call imrep_data_destroy(data)
  end subroutine test_response

  ! dy/dt = u - y, held at 1 against a load of 0.5.
  subroutine test_feedback()
    real(c_double), parameter :: one(1, 1) = 1, dt = 0.1d0
    type(imrep_model) :: model
    type(imrep_tuning) :: tuning
    type(imrep_controller) :: controller
    type(imrep_code) :: code
    character(:), allocatable :: source, header
    real(c_double) :: u(1), y(1), ms, kp, ki, gain, minutes
    integer :: k, flags
    call expect(imrep_model_from_state_space(a=-one, b=one, c=one, delay=[dt], hold=IMREP_HOLD_ZOH, &
                                             model=model) == IMREP_OK, "a lag")
    call expect(imrep_tuning_create(model, output=0, input=0, tuning=tuning) == IMREP_OK, "gains")
    call expect(imrep_tuning_summary(tuning, ms) == IMREP_OK, "margins")
    call expect(abs(ms - 1.6d0) < 1d-3, "the peak sensitivity")
    call expect(imrep_tuning_gains(tuning, kp, ki) == IMREP_OK, "the parallel form")
    call expect(imrep_tuning_form(tuning, IMREP_PID_STANDARD, 60d0, gain, minutes) == IMREP_OK, "a form")
    call expect(abs(60 * minutes - kp / ki) < 1d-12, "the integral time in minutes")
    call expect(imrep_controller_create(model, dt=dt, controller=controller) == IMREP_OK, "control")
    y = 0
    do k = 1, 200
      call expect(imrep_controller_step(controller, [1d0], y, u=u, flags=flags) == IMREP_OK, "a step")
      y = y + (1 - exp(-dt)) * (u + 0.5d0 - y)
    end do
    call expect(abs(y(1) - 1) + abs(u(1) - 0.5d0) < 1d-6 .and. flags == 0, "no offset")
    call expect(imrep_controller_code(controller, name="lag", code=code) == IMREP_OK, "code")
    call expect(imrep_code_text(code, source, header) == IMREP_OK, "its text")
    call expect(index(source, "lag_step") > 0 .and. index(header, "lag_step") > 0, "its step")
    call imrep_code_destroy(code)
    call imrep_controller_destroy(controller)
    call imrep_tuning_destroy(tuning)
    call imrep_model_destroy(model)
  end subroutine test_feedback
end program fortran_test
