"""What the methods of a model return. imrep.h defines each field under the same name."""

from typing import NamedTuple

from ._runtime import Integers, Reals
from ._support import Hold


class StateSpace(NamedTuple):
    a: Reals
    b: Reals
    c: Reals
    d: Reals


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
