"""A model: its image, its state space, and what follows from them."""

import html
import importlib
import os
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi, _plots
from ._frames import Record, record_of, times_of
from ._responses import add_points
from ._runtime import Complexes, Input, Reals, as_array
from ._support import HOLDS, Hold, coefficients, complexes, hold_number, issue_warnings, serialised
from ._times import Duration, Times, from_first, sampling, seconds
from .errors import ImrepWarning, InvalidArgumentError
from .feedback import Controller, Estimator, Tuning
from .options import OptionValue, make_options
from .results import (BadSamples, BlindFit, Candidate, Curve, DiscreteModel, Disturbance, Estimate,
                      Forecast, Form, FrequencyResponse, Origin, Prediction, PredictionErrors,
                      Response, ResponseValidation, RunningController, StateSpace, StepResponse,
                      Summary, UsedSamples, Validation, Verdict)

_FORM_PARAMETERS = "gain", "time_constant", "time_constant_2", "frequency", "damping", "delay"


def _prediction(derivatives: int, w: Reals, x: Reals) -> Prediction:
    return Prediction(coefficients(w, derivatives + 1), coefficients(x, derivatives + 1))


def _channel(given: int | str | None, names: list[str]) -> int:
    """By name or by index from 0; None is the only one."""
    if given is None and len(names) == 1:
        return 0
    if given in names:
        return names.index(str(given))
    if given not in range(len(names)):
        raise InvalidArgumentError(f"choose one of {names} by name or index, not {given!r}")
    return int(given or 0)


class Plan:
    """A move to rest: u, y and x at times dt apart, after which the inputs keep their values."""

    def __init__(self, handle: _abi.PlanHandle) -> None:
        self.u, self.y, self.x = _abi.plan_trajectory(handle)
        self.duration, hold, self.cost, self.residual = _abi.plan_summary(handle)
        self.hold = HOLDS[hold]
        self.warnings = issue_warnings(handle, _abi.plan_warning_count, _abi.plan_warning)


class Model:
    """An immutable model of order n with m inputs and p outputs. It can be pickled.

    Signals have a row per sample, offsets included. Errors are standard errors, NaN if unknown.
    Columns of a DataFrame are found by the model's names, so one that holds the inputs and the
    outputs can stand for both u and y. Without dt and t, its index gives the time. Wherever a time
    is taken, dates and durations become seconds.
    """

    def __init__(self, handle: _abi.ModelHandle) -> None:
        self._handle = handle
        self.order, m, p, self.degree = _abi.model_sizes(handle)
        names = [_abi.model_name(handle, channel) for channel in range(m + p)]
        self.inputs, self.outputs = names[:m], names[m:]
        units = {name: _abi.model_unit(handle, channel) for channel, name in enumerate(names)}
        self.units = {name: unit for name, unit in units.items() if unit}
        self.time_unit = _abi.model_time_unit(handle)
        self.input_offset, self.output_offset = _abi.model_offsets(handle)
        self.input_delay, self.input_delay_error = _abi.model_delays(handle)
        self.hold = HOLDS[_abi.model_hold(handle)]
        self.warnings = issue_warnings(handle, _abi.model_warning_count, _abi.model_warning)

    def __repr__(self) -> str:
        return f"<imrep.Model of order {self.order} from {self.inputs} to {self.outputs}>"

    def _repr_html_(self) -> str:
        notes = "".join(f"<p><b>Warning:</b> {html.escape(str(w))}</p>" for w in self.warnings)
        return f"<pre>{html.escape(self.summary())}</pre>{notes}"

    def _record(self, u: ArrayLike, y: Input, t: Times | None, dt: Duration | None) -> Record:
        return record_of(u, y, t, dt, self.inputs, self.outputs)

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return Model.from_bytes, (self.to_bytes(),)

    @staticmethod
    def from_state_space(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: Input = None, *,
                         input_offset: Input = None, output_offset: Input = None,
                         input_delay: Input = None, hold: Hold = "zoh",
                         **options: OptionValue) -> "Model":
        """The minimal model of a known plant. The options are those of the task "pencil"."""
        return Model(_abi.model_from_state_space(
            make_options("pencil", options), a, b, c, d, input_offset, output_offset,
            seconds(input_delay), hold_number(hold)))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "Model":
        return Model(_abi.model_load(os.fspath(path)))

    def save(self, path: str | os.PathLike[str]) -> None:
        _abi.model_save(self._handle, os.fspath(path))

    @staticmethod
    def from_bytes(content: bytes) -> "Model":
        return Model(_abi.model_deserialise(np.frombuffer(content, np.uint8)))

    def to_bytes(self) -> bytes:
        """The content of the model file."""
        return serialised(self._handle, _abi.model_serialise)

    @property
    def verdict(self) -> Verdict:
        """Whether the model may be acted on; if not, why, and the one thing to do about it."""
        reliable, code, reason, advice = _abi.model_verdict(self._handle)
        return Verdict(bool(reliable), code, reason, advice)

    @property
    def reliable(self) -> bool:
        return self.verdict.reliable

    @property
    def running(self) -> RunningController | None:
        """The controller kp + ki / s that held the logged loop, if one was found."""
        law = RunningController(*_abi.model_running_controller(self._handle))
        return None if np.isnan(law.kp) else law

    @property
    def rivals(self) -> list["Model"]:
        """Plants of other structures that the data do not reject."""
        return [Model(_abi.model_rival(self._handle, index))
                for index in range(_abi.model_rival_count(self._handle))]

    @property
    def curves(self) -> dict[str, Curve]:
        """The static curves in front of the linear part, by the names of their inputs."""
        knots = (_abi.model_curve(self._handle, input) for input in range(len(self.inputs)))
        return {name: Curve(values[:count], effect[:count])
                for name, (count, values, effect) in zip(self.inputs, knots) if count > 0}

    def with_curve(self, input_value: ArrayLike, effect: ArrayLike, *,
                   input: int | str | None = None) -> "Model":
        """A copy with this curve in front of an input, or for empty lists without one."""
        return Model(
            _abi.model_with_curve(self._handle, _channel(input, self.inputs), input_value, effect))

    @property
    def delay(self) -> Reals:
        """The whole dead time from each input to each output, of shape (p, m)."""
        return _abi.model_pair_delays(self._handle)[0]

    @property
    def delay_error(self) -> Reals:
        return _abi.model_pair_delays(self._handle)[1]

    @property
    def path(self) -> NDArray[np.bool_]:
        """Whether each input reaches each output, of shape (p, m)."""
        return _abi.model_pair_delays(self._handle)[2].astype(np.bool_)

    def output_plant(self, output: int | str | None = None) -> "Model":
        """One output as a model of its own, whose state space and dead times are exact."""
        return Model(_abi.model_output_plant(self._handle, _channel(output, self.outputs)))

    @property
    def image(self) -> Reals:
        """image[k] is Mk, of shape (m + p, m), in (u, y) = sum of Mk l^(k)."""
        return coefficients(_abi.model_image(self._handle), self.degree + 1)

    @property
    def state_space(self) -> StateSpace:
        return StateSpace(*_abi.model_state_space(self._handle))

    @property
    def poles(self) -> Complexes:
        return complexes(*_abi.model_poles(self._handle)[:2])

    @property
    def pole_errors(self) -> Complexes:
        """The real part belongs to a pole's real part, the imaginary to its imaginary part."""
        return complexes(*_abi.model_poles(self._handle)[2:])

    @property
    def zeros(self) -> Complexes:
        count, real, imaginary = _abi.model_zeros(self._handle)
        return complexes(real[:count], imaginary[:count])

    @property
    def gain(self) -> Reals:
        return _abi.model_gain(self._handle)[0]

    @property
    def gain_error(self) -> Reals:
        return _abi.model_gain(self._handle)[1]

    @property
    def origin(self) -> Origin:
        method, automatic, samples, sample_time, window, fit, noise = _abi.model_origin(
            self._handle)
        return Origin(method, automatic.split(",") if automatic else [], samples, sample_time,
                      window, fit, noise)

    @property
    def candidates(self) -> list[Candidate]:
        """The structures that identification tried."""
        rows = (_abi.model_candidate(self._handle, index)
                for index in range(_abi.model_candidate_count(self._handle)))
        return [Candidate(order, HOLDS[hold], bool(direct), delay, window, fit, score, bool(chosen))
                for order, hold, direct, delay, window, fit, score, chosen in rows]

    @property
    def at_rest(self) -> list[bool]:
        """For each record that the model came from, whether it was taken to start at rest."""
        return [bool(_abi.model_at_rest(self._handle, record))
                for record in range(_abi.model_record_count(self._handle))]

    @property
    def bad_samples(self) -> list[BadSamples]:
        """The runs of samples that identification did not take at face value."""
        names = self.inputs + self.outputs
        runs = (_abi.model_bad_samples(self._handle, index)
                for index in range(_abi.model_bad_samples_count(self._handle)))
        return [BadSamples(kind, record, names[channel], range(first, first + count), *rest)
                for kind, record, channel, first, count, *rest in runs]

    @property
    def disturbance(self) -> Disturbance | None:
        """z[k+1] = a z[k] + k e[k], and c z[k] + e[k] is added to the outputs."""
        disturbance = Disturbance(*_abi.model_disturbance(self._handle))
        return disturbance if disturbance.sample_time > 0 else None

    @property
    def form(self) -> Form | None:
        """The form that the option "form" asked for, and what it cost against the free model."""
        form = Form(*_abi.model_form(self._handle))
        return form if form.form else None

    def form_parameters(self, output: int = 0, input: int = 0) -> dict[str, Estimate]:
        """Such as "gain", "time_constant" and "delay"; none for a free model."""
        every = {name: Estimate(*_abi.model_form_parameter(self._handle, output, input, name))
                 for name in _FORM_PARAMETERS}
        return {name: estimate for name, estimate in every.items() if not np.isnan(estimate.value)}

    def summary(self, verbose: bool = False) -> Summary:
        """What `imrep show` prints."""
        return Summary(_abi.model_summary(self._handle, int(verbose)))

    def summary_table(self, name: str) -> list[list[str]]:
        """The cells of one of its tables, such as "overview" or "poles"."""
        lines = _abi.model_summary_table(self._handle, name).split("\n")[:-1]
        return [line.split("\t") for line in lines]

    def step_response(self, time: Times, output: int = 0, input: int = 0) -> StepResponse:
        """The change of an output after a unit step at time 0, dead time included."""
        return StepResponse(*_abi.model_step_response(self._handle, output, input, seconds(time)))

    def disturbance_spectrum(self, frequency: ArrayLike, output: int = 0) -> Reals:
        """Its integral from 0 to the Nyquist frequency, in radians, is the variance."""
        return _abi.model_disturbance_spectrum(self._handle, output, frequency)

    def frequency_response(self, frequency: ArrayLike, output: int = 0,
                           input: int = 0) -> FrequencyResponse:
        """Four real arrays, not complex values: magnitude, phase and their standard errors.

        The frequencies are in radians per unit of time. The magnitude is a ratio, and the phase is
        in radians, unwrapped, dead time included. The response is magnitude * exp(1j * phase).
        """
        return FrequencyResponse(
            *_abi.model_frequency_response(self._handle, output, input, frequency))

    @property
    def frequency_range(self) -> tuple[float, float] | None:
        """The lowest and highest angular frequency of the response that it came from, if any."""
        lowest, highest = _abi.model_frequency_range(self._handle)
        return None if np.isnan(lowest) else (lowest, highest)

    def unseen_response(self, frequency: ArrayLike, output: int = 0, input: int = 0) -> Reals:
        """The standard error of the response that the data could not have shown."""
        return _abi.model_unseen_response(self._handle, output, input, frequency)

    def transfer_function(self, output: int = 0, input: int = 0) -> tuple[Reals, Reals]:
        """Numerator and denominator in rising powers of s, without the dead time."""
        return _abi.model_transfer_function(self._handle, output, input)

    def discretise(self, dt: Duration, hold: Hold = "zoh") -> DiscreteModel:
        n, a, b, c, d, lag = _abi.model_discretise(self._handle, seconds(dt), hold_number(hold))
        return DiscreteModel(a[:n, :n], b[:n], c[:, :n], d, lag)

    def to_scipy(self) -> Any:
        """A scipy.signal.StateSpace for deviations from the operating point."""
        from scipy import signal

        self._warn_of_dropped_delay("scipy.signal.StateSpace has no dead time; delay its inputs")
        self._warn_of_linear_form()
        return signal.StateSpace(*self.state_space)

    def to_control(self, pade: int = 0) -> Any:
        """A StateSpace of python-control for deviations from the operating point.

        That has no dead time. `pade` is the order of an approximation to put in front of each
        input; with 0, the dead times are dropped with a warning.
        """
        control = importlib.import_module("control")
        system = control.ss(*self.state_space)
        if pade > 0:
            delays = (control.ss(control.tf(*control.pade(delay, pade)))
                      for delay in self.input_delay)
            system = system * control.append(*delays)
        else:
            self._warn_of_dropped_delay("python-control has no dead time; give pade=ORDER to "
                                        "approximate it, or delay the inputs")
        self._warn_of_linear_form()
        inputs, outputs = ([name.replace(".", "_") for name in names]  # a dot means a subsystem
                           for names in (self.inputs, self.outputs))
        return control.ss(system.A, system.B, system.C, system.D, inputs=inputs, outputs=outputs)

    def _warn_of_dropped_delay(self, advice: str) -> None:
        if self.input_delay.any():
            warnings.warn(ImrepWarning("delay_dropped", f"{advice} by {self.input_delay}"),
                          stacklevel=3)

    def _warn_of_linear_form(self) -> None:
        if self.curves:
            warnings.warn(ImrepWarning(
                "curve_dropped", f"the curves in front of {list(self.curves)} are left out; pass "
                "the inputs through Model.curves first"), stacklevel=3)
        if (self.delay != self.input_delay).any():
            warnings.warn(ImrepWarning(
                "delay_approximated", "Pade states approximate what each pair's dead time has "
                "beyond input_delay; Model.output_plant is exact"), stacklevel=3)

    def simulate(self, u: ArrayLike, *, dt: Duration | None = None, t: Times | None = None,
                 x0: Input = None) -> Response:
        """The response from the state x0, or from rest at the operating point."""
        record = record_of(u, None, t, dt, self.inputs)
        return Response(*_abi.simulate(self._handle, record.t, record.dt, record.u, x0))

    def steady_state(self, u: ArrayLike) -> Response:
        x, y = _abi.model_steady_state(self._handle, u)
        return Response(y, x)

    def validate(self, u: ArrayLike, y: Input = None, *, dt: Duration | None = None,
                 t: Times | None = None) -> Validation:
        """The fit in percent per output, with the initial state fitted to the record."""
        fit, predictor, yhat, x0 = _abi.validate(self._handle, *self._record(u, y, t, dt))
        return Validation(fit, bool(predictor), yhat, x0)

    def validate_response(self, frequency: ArrayLike, response: ArrayLike) -> ResponseValidation:
        """The fit and the median error in percent per output; arrays as in identify_response."""
        _, m, p, _ = _abi.model_sizes(self._handle)
        data = _abi.data_create(m, p)
        add_points(data, frequency, response)
        return ResponseValidation(*_abi.validate_response(self._handle, data))

    def blind_fit(self, u: ArrayLike, y: Input = None, *, dt: Duration | None = None,
                  t: Times | None = None, known: int = 0) -> BlindFit:
        """The first `known` samples, or the first fifth, set the state; the rest is scored."""
        return BlindFit(*_abi.blind_fit(self._handle, *self._record(u, y, t, dt), known))

    def prediction_errors(self, u: ArrayLike, y: Input = None, *, dt: Duration | None = None,
                          t: Times | None = None) -> PredictionErrors:
        """Each output less its prediction one step ahead; a right model leaves them white."""
        return PredictionErrors(*_abi.prediction_errors(self._handle, *self._record(u, y, t, dt)))

    def without_bad_samples(self, u: ArrayLike, y: Input = None, *, dt: Duration | None = None,
                            t: Times | None = None) -> UsedSamples:
        """A record that the model came from, as identification used it; any other as it is."""
        recognised, *used = _abi.without_bad_samples(self._handle, *self._record(u, y, t, dt))
        return UsedSamples(bool(recognised), *used)

    def plot_step(self, time: Times | None = None, *, axes: Any = None) -> Any:
        """A matplotlib figure of the step responses. `axes`: p x m of your own to draw in."""
        return _plots.step(self, seconds(time), axes)

    def plot_bode(self, frequency: Input = None, *, axes: Any = None) -> Any:
        """A matplotlib figure of magnitude over phase. `axes`: 2 p x m of your own to draw in."""
        return _plots.bode(self, frequency, axes)

    def plot_curves(self, *, axes: Any = None) -> Any:
        """A matplotlib figure of each input's curve. `axes`: m of your own to draw in."""
        return _plots.curves(self.inputs, self.curves, axes)

    def plot_fit(self, u: ArrayLike, y: Input = None, *, dt: Duration | None = None,
                 t: Times | None = None, axes: Any = None) -> Any:
        """A matplotlib figure of what `validate` compares. `axes`: p of your own to draw in."""
        result = self.validate(u, y, dt=dt, t=t)
        measured = self.without_bad_samples(u, y, dt=dt, t=t).y
        times = (np.asarray(from_first(times_of(t, dt, u, y))[0]) if dt is None
                 else np.arange(len(measured)) * seconds(dt))
        return _plots.fit(self, times, measured, result.yhat, result.fit,
                          "predicted" if result.predictor else "simulated", axes)

    def predict_jet(self, latent: ArrayLike, derivatives: int = 0) -> Prediction:
        """At one instant, from degree + derivatives + 1 rows: l, l', and so on."""
        w, x = _abi.predict_jet(self._handle, derivatives, np.atleast_2d(np.transpose(latent)))
        return Prediction(w.T, x.T)

    def predict_sinusoids(self, frequency: ArrayLike, amplitude: ArrayLike, phase: ArrayLike, *,
                          t: Times, derivatives: int = 0) -> Prediction:
        """l_j(t) is the sum over i of amplitude[i, j] sin(frequency[i] t + phase[i, j])."""
        return _prediction(derivatives, *_abi.predict_sinusoids(
            self._handle, frequency, amplitude, phase, seconds(t), 0, derivatives))

    def predict_spline(self, point_times: Times, latent: ArrayLike, *, t: Times,
                       spline_degree: int = 0, derivatives: int = 0) -> Prediction:
        """l is the spline through the points, by default of a degree that makes w smooth."""
        return _prediction(derivatives, *_abi.predict_spline(
            self._handle, seconds(point_times), latent, spline_degree, seconds(t, point_times), 0,
            derivatives))

    def predict_samples(self, latent: ArrayLike, *, dt: Duration | None = None,
                        t: Times | None = None, derivatives: int = 0) -> Prediction:
        return _prediction(derivatives, *_abi.predict_samples(
            self._handle, *sampling(t, dt), latent, derivatives))

    def latent_signal(self, u: ArrayLike, y: Input = None, *, dt: Duration | None = None,
                      t: Times | None = None) -> tuple[Reals, Reals]:
        """The latent signal and the state of a measured trajectory."""
        return _abi.latent_signal(self._handle, *self._record(u, y, t, dt))

    def plan(self, y_from: Input, y_to: ArrayLike, *, dt: Duration, duration: Duration = 0,
             x0: Input = None, **options: OptionValue) -> Plan:
        """The move from rest at y_from to rest at y_to. With limits and no duration, the shortest.

        The options are those of the task "plan".
        """
        return Plan(_abi.plan_create(self._handle, make_options("plan", options), y_from, x0, y_to,
                                     seconds(duration), seconds(dt)))

    def estimator(self, *, dt: Duration, **options: OptionValue) -> Estimator:
        """The options are those of the task "estimate", here and in the next two."""
        return Estimator(
            _abi.estimator_create(self._handle, make_options("estimate", options), seconds(dt)))

    def forecast(self, u: ArrayLike, y: Input = None, *, dt: Duration | None = None,
                 t: Times | None = None, **options: OptionValue) -> Forecast:
        """Continues a record whose last outputs are NaN, or whose array y is shorter than u."""
        record = self._record(u, y, t, dt)
        rows = np.shape(np.asarray(record.u))[:1]
        outputs = as_array(record.y, np.float64, 2)
        if outputs is not None and outputs.shape[:1] < rows:
            future = np.full((rows[0] - len(outputs), *outputs.shape[1:]), np.nan)
            record = record._replace(y=np.concatenate([outputs, future]))
        return Forecast(*_abi.forecast(self._handle, make_options("estimate", options), *record))

    def fit_by_horizon(self, u: ArrayLike, y: Input = None, *, horizon: ArrayLike,
                       dt: Duration | None = None, t: Times | None = None,
                       **options: OptionValue) -> Reals:
        """The fit in percent of predictions made so many rows ahead: a row per horizon."""
        if np.any(np.mod(horizon, 1)):
            raise InvalidArgumentError("a horizon is a whole number of rows")
        return _abi.fit_by_horizon(self._handle, make_options("estimate", options),
                                   *self._record(u, y, t, dt), horizon)

    def tune(self, *, output: int | str | None = None, input: int | str | None = None,
             **options: OptionValue) -> Tuning:
        """PI or PID gains, with the options of the task "tune". Of several, name the pair."""
        return Tuning(_abi.tuning_create(
            self._handle, make_options("tune", options), _channel(output, self.outputs),
            _channel(input, self.inputs)))

    def controller(self, *, dt: Duration, measured: Sequence[int | str] | str = (),
                   **options: OptionValue) -> Controller:
        """With the options of the task "control". It may not move the measured inputs."""
        marks = np.zeros(len(self.inputs), np.int32)
        for name in [measured] if isinstance(measured, str) else measured:
            marks[_channel(name, self.inputs)] = 1
        return Controller(_abi.controller_create(self._handle, make_options("control", options),
                                                 marks, seconds(dt)))
