"""What the methods of a model return. imrep.h defines each field under the same name."""

from statistics import NormalDist
from typing import NamedTuple

from ._runtime import Complexes, Integers, Reals
from ._support import Hold


class StateSpace(NamedTuple):
    a: Reals
    b: Reals
    c: Reals
    d: Reals


class Curve(NamedTuple):
    """f(input_value[k]) = effect[k], and f is straight between the knots."""

    input_value: Reals
    effect: Reals


class DiscreteModel(NamedTuple):
    a: Reals
    b: Reals
    c: Reals
    d: Reals
    lag: Integers


class FrequencyResponse(NamedTuple):
    magnitude: Reals
    phase: Reals
    magnitude_error: Reals
    phase_error: Reals


class EstimatedResponse(NamedTuple):
    """Both are indexed by frequency, output and input."""

    response: Complexes
    error: Reals


class ResponseValidation(NamedTuple):
    fit: Reals
    median_error: Reals


class Verdict(NamedTuple):
    """The strings are empty for a model that is reliable."""

    reliable: bool
    code: str
    reason: str
    advice: str


class RunningController(NamedTuple):
    kp: float
    ki: float


class Origin(NamedTuple):
    method: str
    automatic: list[str]
    samples: int
    sample_time: float
    window: float
    fit: Reals
    noise: Reals


class Candidate(NamedTuple):
    order: int
    hold: Hold
    feedthrough: bool
    delay: Reals
    window: float
    fit: float
    score: float
    chosen: bool


class BadSamples(NamedTuple):
    """`rows` are those of that record, and `channel` is a name."""

    kind: str
    record: int
    channel: str
    rows: range
    first_time: float
    last_time: float
    value: float


class Disturbance(NamedTuple):
    sample_time: float
    a: Reals
    k: Reals
    c: Reals
    covariance: Reals


class Form(NamedTuple):
    form: str
    free_order: int
    free_fit: float
    score: float


class Estimate(NamedTuple):
    value: float
    error: float


class StepResponse(NamedTuple):
    response: Reals
    response_error: Reals


class Response(NamedTuple):
    y: Reals
    x: Reals


class Prediction(NamedTuple):
    """w = (u, y) and the state. The first index is the order of the derivative."""

    w: Reals
    x: Reals


class Validation(NamedTuple):
    fit: Reals
    predictor: bool
    yhat: Reals
    x0: Reals


class BlindFit(NamedTuple):
    fit: Reals
    yhat: Reals


class PredictionErrors(NamedTuple):
    errors: Reals
    deviation: Reals


class UsedSamples(NamedTuple):
    recognised: bool
    u: Reals
    y: Reals


class Summary(str):
    """Text that a prompt or a notebook shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


class Forecast(NamedTuple):
    """Each row is predicted from the outputs before it; none was measured from row `first` on."""

    first: int
    yhat: Reals
    yhat_error: Reals
    noise_ratio: Reals

    @property
    def band(self) -> tuple[Reals, Reals]:
        """Below and above yhat, for 95% of the measurements."""
        margin = NormalDist().inv_cdf(0.975) * self.yhat_error
        return self.yhat - margin, self.yhat + margin
