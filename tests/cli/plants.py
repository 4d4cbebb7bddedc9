"""Model files written without the library, and an independent way to play inputs on them."""

import json
from pathlib import Path

import numpy as np
from numpy.polynomial import polynomial
from scipy import interpolate, linalg, signal


def model_fields(entries, delay=0.0, hold="zoh", input_offset=0.0, output_offset=0.0):
    """The required fields of a model. Input j has the denominator entries[j][0], and a numerator
    for each output after it, in falling powers. The image is then these polynomials themselves."""
    m, p = len(entries), len(entries[0]) - 1
    image = np.zeros((max(len(column[0]) for column in entries), m + p, m))
    parts = []
    for j, (below, *above) in enumerate(entries):
        for row, coefficients in zip([j, *range(m, m + p)], [below, *above]):
            image[:len(coefficients), row, j] = coefficients[::-1]
        parts.append(controller_form(image[:len(below), j, j], image[:len(below), m:, j]))
    a, b, c, d = zip(*parts)
    return described(linalg.block_diag(*a), linalg.block_diag(*b), np.hstack(c), np.hstack(d),
                     image, delay, hold, input_offset, output_offset)


def controller_form(below, above):
    n = len(below) - 1
    a, b = np.eye(n, k=1), np.zeros((n, 1))
    a[n - 1:], b[n - 1:] = -below[:n] / below[n], 1 / below[n]
    d = above[n][:, None] / below[n]
    return a, b, above[:n].T - d * below[:n], d


def modal_fields(poles, residues, delay=0.0):
    """A sum of first-order lags, with A diagonal."""
    below = polynomial.polyfromroots(poles)
    above = sum(r * polynomial.polyfromroots(np.delete(poles, k)) for k, r in enumerate(residues))
    image = np.stack([below, np.append(above, 0)], 1)[:, :, None]
    return described(np.diag(poles), np.ones((len(poles), 1)), np.array([residues]),
                     np.zeros((1, 1)), image, delay, "zoh", 0.0, 0.0)


def described(a, b, c, d, image, delay, hold, input_offset, output_offset):
    p, m = d.shape
    return {"format": "imrep-model", "version": 1, "order": len(a),
            "inputs": [f"u{j + 1}" for j in range(m)], "outputs": [f"y{i + 1}" for i in range(p)],
            "image": image.tolist(),
            "state_space": {"A": a.tolist(), "B": b.tolist(), "C": c.tolist(), "D": d.tolist()},
            "input_offset": (np.zeros(m) + input_offset).tolist(),
            "output_offset": (np.zeros(p) + output_offset).tolist(),
            "input_delay": (np.zeros(m) + delay).tolist(), "hold": hold, "warnings": []}


def save(fields, name="model.json"):
    Path(name).write_text(json.dumps(fields), encoding="utf-8")
    return name


def matrices(fields):
    n, m, p = fields["order"], len(fields["inputs"]), len(fields["outputs"])
    shapes = {"A": (n, n), "B": (n, m), "C": (p, n), "D": (p, m)}
    return [np.reshape(fields["state_space"][key], shape) for key, shape in shapes.items()]


def held(t, u, hold):
    """The input as a piecewise polynomial, whose last piece goes on."""
    if hold == "spline":
        return interpolate.CubicSpline(t, u)
    slopes = np.append(np.diff(u) / np.diff(t), 0) * (hold == "foh")
    return interpolate.PPoly(np.array([slopes, u]), np.append(t, 2 * t[-1] - t[0]))


def respond(fields, t, u, state=None, hold=None):
    """The outputs at t, by an exponential between each two instants at which anything happens."""
    a, b, c, d = matrices(fields)
    n, m = b.shape
    t = t - t[0]
    delays = fields["input_delay"]
    curves = [held(t, u[:, j] - fields["input_offset"][j], hold or fields["hold"])
              for j in range(m)]
    generator = linalg.block_diag(a, np.kron(np.eye(4, k=1), np.eye(m)))
    generator[:n, n:n + m] = b
    events = np.unique(np.concatenate([t, *(t + delay for delay in delays)]))
    events = events[events <= t[-1]]
    jets = np.zeros((len(events), 4, m))
    for j, (curve, delay) in enumerate(zip(curves, delays)):
        since = events - delay + 1e-11 * t[1]
        for k in range(4):
            jets[:, k, j] = np.where(since < 0, curve(0) * (k == 0), curve(since, k))
    x = np.zeros((len(events), n)) + (0 if state is None else state)
    flows = {}
    for k, length in enumerate(np.diff(events)):
        key = round(length / t[1], 11)
        if key not in flows:
            flows[key] = linalg.expm(generator * length)[:n]
        x[k + 1] = flows[key] @ np.append(x[k], jets[k])
    rows = np.searchsorted(events, t)
    return x[rows] @ c.T + jets[rows, 0] @ d.T + fields["output_offset"]


def columns(table, names):
    return np.stack([table[name] for name in names], 1)


def named(names, values):
    return dict(zip(names, values.T))


def random_steps(rng, samples, inputs, length=15):
    return np.repeat(rng.uniform(-1, 1, (samples // length + 1, inputs)), length, 0)[:samples]


def under_feedback(fields, dt, reference, gain):
    """The inputs and outputs of a plant with one of each under u = reference - gain y."""
    a, b, c, _, _ = signal.cont2discrete(matrices(fields), dt)
    x, rows = np.zeros(len(a)), []
    for r in reference:
        y = c[0] @ x
        rows.append((r - gain * y, y))
        x = a @ x + b[:, 0] * rows[-1][0]
    return np.array(rows).T


UNDAMPED = [([1, 2, 1, 2], [1, 0, 2])]
RIGHT_ZERO = [([1, 3, 2], [-2, 2])]
DOUBLE_INTEGRATOR = [([1, 0, 0], [1])]
TWO_BY_TWO = [([1, 0.6, 4], [4], [1, 1]), ([1, 3, 2], [0.5, 1, -1], [3])]
