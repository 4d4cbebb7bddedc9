"""One exception for each status of the library, and the category of its warnings."""


class Error(Exception):
    """A refusal or a failure. `status` is the number that imrep.h gives it."""

    status = 0


class InvalidArgumentError(Error, ValueError):
    status = 1


class InvalidOptionError(Error, ValueError):
    status = 2


class InvalidDataError(Error, ValueError):
    status = 3


class InsufficientDataError(Error, ValueError):
    status = 4


class NoSolutionError(Error):
    status = 5


class NumericalFailureError(Error, ArithmeticError):
    status = 6


class LimitExceededError(Error, ValueError):
    status = 7


class OutOfMemoryError(Error, MemoryError):
    status = 8


class FileError(Error, OSError):
    status = 9


class InvalidFormatError(Error, ValueError):
    status = 10


class CancelledError(Error):
    status = 11


class InternalError(Error):
    status = 12


class ImrepWarning(UserWarning):
    """A doubt about a result. The code is permanent; the message says what to do."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.message} [{self.code}]"


def error_for(status: int, message: str) -> Error:
    kinds = {kind.status: kind for kind in Error.__subclasses__()}
    return kinds.get(status, Error)(message)
