"""Continuous-time image representations w = M(d/dt) l from measured data.

    model = imrep.identify(u, y, dt=0.01)
    print(model.poles, model.validate(u, y, dt=0.01).fit)

Signals have a row per sample and a column per channel; a vector is one channel. A DataFrame or
Series brings its names, and its index gives the time. Keyword arguments that a signature does not
name are options of the library, which describe_options lists.
"""

from . import _abi
from .accumulators import Gramian, Stream
from .differentiator import Differentiator, differentiate
from .errors import (CancelledError, Error, FileError, ImrepWarning, InsufficientDataError,
                     InternalError, InvalidArgumentError, InvalidDataError, InvalidFormatError,
                     InvalidOptionError, LimitExceededError, NoSolutionError,
                     NumericalFailureError, OutOfMemoryError)
from .excitation import Excitation, design_input, excite
from .feedback import Controller, Estimator, StepFlags, Tuning
from .identification import Data, identify, identify_response
from .model import Model, Plan
from .options import describe_options
from .pencil import Pencil, tikhonov_inverse

__all__ = [
    "CancelledError", "Controller", "Data", "Differentiator", "Error", "Estimator", "Excitation",
    "FileError", "Gramian", "ImrepWarning", "InsufficientDataError", "InternalError",
    "InvalidArgumentError", "InvalidDataError", "InvalidFormatError", "InvalidOptionError",
    "LimitExceededError", "Model", "NoSolutionError", "NumericalFailureError", "OutOfMemoryError",
    "Pencil", "Plan", "StepFlags", "Stream", "Tuning", "describe_options", "design_input",
    "differentiate", "excite", "identify", "identify_response", "tikhonov_inverse",
]
__version__ = _abi.version()
version_number = _abi.version_number()  # 10000 major + 100 minor + patch
