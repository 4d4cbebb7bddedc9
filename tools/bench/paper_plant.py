"""The plant of the paper's experiment, its response, and the paper's error E. Needs no imrep."""

import numpy as np
from numpy.typing import NDArray
from scipy import signal

Reals = NDArray[np.float64]

A = np.array([[0.0, 1, 0], [-1, 0, 1], [0, 0, -2]])
B = np.array([0.0, 0, 1])
C = np.array([1.0, 0, 1])
IMAGE = np.array([[2.0, 2], [1, 0], [2, 1], [1, 0]])  # row k multiplies s^k; columns u, y

DT = 1e-3
DURATION = 3 * np.pi
SPLINE_DEGREE = 7
KNOTS = 14
NOISE_LEVELS = (1e-4, 5e-4, 1e-3, 5e-3, 1e-2, 2e-2)

# The paper does not print its latent signal. Ours is the sum of a sin(omega t + phase).
LATENT = ((1.0, 0.5, 0.0), (0.5, 1.3, 0.4), (0.2, 2.1, 1.0))
PREDICTION_TIMES = np.linspace(0, 16, 1601)


def response(u: Reals) -> Reals:
    """The output from rest for a smooth input, with an error of order DT^4."""
    curvature = np.diff(u, 2)
    ends = 2 * curvature[[0, -1]] - curvature[[1, -2]]
    chords = u - np.concatenate([ends[:1], curvature, ends[1:]]) / 12  # same area as the curve
    poles, modes = np.linalg.eig(A)
    y = np.zeros(len(u))
    for pole, residue in zip(poles, (C @ modes) * np.linalg.solve(modes, B)):
        whole = np.expm1(pole * DT) / pole
        newer = (whole / DT - 1) / pole
        drive = np.concatenate([[0], newer * chords[1:] + (whole - newer) * chords[:-1]])
        y += (residue * signal.lfilter([1], [1, -np.exp(pole * DT)], drive)).real
    return y


def state_error(image: Reals) -> float:
    """E for an image whose row k multiplies s^k.

    The state comes from the predicted u and y through the observability matrix. The reference is
    the true plant's response to the same u from the same first state, in closed form.
    """
    observability = np.array([C, C @ A, C @ A @ A])
    toeplitz = np.array([[0, 0, 0], [C @ B, 0, 0], [C @ A @ B, C @ B, 0]])
    predicted = np.zeros((3, len(PREDICTION_TIMES)))
    forced = np.zeros_like(predicted)
    for amplitude, frequency, phase in LATENT:
        s = 1j * frequency
        u, y = s ** np.arange(len(image)) @ image
        latent = amplitude * np.exp(s * PREDICTION_TIMES + 1j * phase)
        jet = s ** np.arange(3)
        predicted += np.outer(np.linalg.solve(observability, y * jet - u * toeplitz @ jet),
                              latent).imag
        forced += np.outer(np.linalg.solve(s * np.eye(3) - A, u * B), latent).imag
    poles, modes = np.linalg.eig(A)
    weights = np.linalg.solve(modes, predicted[:, 0] - forced[:, 0])
    reference = forced + ((modes * weights) @ np.exp(np.outer(poles, PREDICTION_TIMES))).real
    spread = reference.std(axis=1, ddof=1, keepdims=True)
    return float(np.linalg.norm((predicted - reference) / spread)
                 / np.linalg.norm(reference / spread))
