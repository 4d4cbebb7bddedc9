"""The Kronecker structure of a pencil, and what follows from it."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _abi
from ._runtime import Reals
from ._support import coefficients, complexes, issue_warnings
from .options import OptionValue, make_options


class RankCut(NamedTuple):
    rank: int
    kept: float
    dropped: float
    threshold: float


class KroneckerForm(NamedTuple):
    """s e - a = q' R (sE - A) C z, where R and C hold the pencil's scales."""

    e: Reals
    a: Reals
    q: Reals
    z: Reals


class Pencil:
    """sE - A, with options of the task "pencil". A polynomial matrix P has P[k] for s^k."""

    def __init__(self, e: ArrayLike, a: ArrayLike, **options: OptionValue) -> None:
        self._handle = handle = _abi.pencil_create(make_options("pencil", options), e, a)
        _, _, self.normal_rank, *_, self._degree, self._stairs = _abi.pencil_sizes(handle)
        self.right_indices, self.left_indices, self.infinite_blocks = _abi.pencil_structure(handle)
        self.finite_eigenvalues = complexes(*_abi.pencil_eigenvalues(handle))
        self.cuts = [RankCut(*cut) for cut in zip(*_abi.pencil_cuts(handle))]
        self.row_scales, self.column_scales = _abi.pencil_scales(handle)
        self.warnings = issue_warnings(handle, _abi.pencil_warning_count, _abi.pencil_warning)

    def form(self) -> KroneckerForm:
        return KroneckerForm(*_abi.pencil_form(self._handle))

    def null_basis(self, lambda_: float = 0) -> Reals:
        """A minimal polynomial basis of the right null space."""
        return coefficients(_abi.pencil_null_basis(self._handle, lambda_), self._degree + 1)

    def embedding(self) -> Reals:
        """The constant rows K that make [sE - A; K] unimodular."""
        return _abi.pencil_embedding(self._handle)

    def embedding_inverse(self, lambda_: float = 0) -> Reals:
        """The polynomial inverse of [sE - A; K]."""
        return coefficients(_abi.pencil_embedding_inverse(self._handle, lambda_), self._stairs)


def tikhonov_inverse(a: ArrayLike, lambda_: float = 0) -> Reals:
    """V diag(s / (s^2 + lambda)) U' for a = U diag(s) V'."""
    return _abi.tikhonov_inverse(a, lambda_)
