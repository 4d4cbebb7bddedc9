"""Plants with one input, disturbed or badly logged, and an oracle that is told how.

Time is counted in samples. Nothing here uses the library.
"""
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import optimize, signal

from plants import Array

SAMPLES = 2000
TIME = np.arange(SAMPLES)
NOISE = 0.03  # of the sensor; inputs and gains are near 1
Random = np.random.Generator


@dataclass
class Plant:
    """A row of `above` for each output, over `below`, in falling powers of s. Poles are simple."""

    above: Array
    below: Array
    delay: float | Array  # for all outputs, or for each
    horizon: int  # over which its step response is judged

    def step(self, t: Array, bounded: bool = False) -> Array:
        """`bounded` lets unstable modes run backward in time, which solves the same equation."""
        total = np.zeros((len(t), len(self.above)))
        late = t[:, None] - self.delay
        for pole in np.roots(self.below):
            size = np.polyval(self.above.T, [pole]) / np.polyval(np.polyder(self.below), pole)
            shape = (-np.exp(pole * np.minimum(late, 0)) if bounded and pole.real > 0
                     else np.expm1(pole * np.maximum(late, 0)))
            total += (shape * size / pole).real
        return total

    def response(self, u: Array) -> Array:
        step = self.step(np.arange(1 - len(u), len(u)), bounded=True)
        return np.asarray(signal.fftconvolve(step, np.diff(u, prepend=0)[:, None], "valid", 0))


@dataclass
class Trial:
    """The oracle gets u and y, which is NaN where it is of no use, and imrep gets the log."""

    plant: Plant
    u: Array
    y: Array
    shapes: list[Array] = field(default_factory=list)  # of which the disturbance is a sum
    records: list[Array] = field(default_factory=list)  # the rows of each; by default all in one
    logged_u: Array | None = None
    logged_y: Array | None = None
    loss: str = "linear"
    whiteners: list[tuple[Array, Array]] = field(default_factory=list)  # of each output's noise

    def rows(self) -> list[Array]:
        return self.records or [np.arange(len(self.u))]

    def log(self) -> list[tuple[Array, Array, Array]]:
        """Times, input and outputs of each record."""
        u = self.u if self.logged_u is None else self.logged_u
        y = self.y if self.logged_y is None else self.logged_y
        return [(rows.astype(float), u[rows], y[rows]) for rows in self.rows()]


def oracle(trial: Trial) -> Plant:
    """Maximum likelihood for the true structure, started at the truth."""
    truth = trial.plant
    t = np.arange(len(trial.u))
    seen = np.isin(t, np.concatenate(trial.rows()))[:, None] & np.isfinite(trial.y)

    def plant_at(factors: Array) -> Plant:
        above, below, delay = np.split(factors, [truth.above.size, -np.size(truth.delay)])
        return Plant(truth.above * above.reshape(truth.above.shape),
                     truth.below * np.r_[below, 1], truth.delay * delay, truth.horizon)

    def errors(factors: Array) -> Array:
        plant = plant_at(factors)
        poles = np.roots(plant.below)
        columns = [np.ones(len(t)), *trial.shapes]
        for rows in trial.rows():
            for pole in poles[poles.imag >= 0]:
                free = np.zeros(len(t), complex)
                free[rows] = np.exp(pole * (rows - rows[-1 if pole.real > 0 else 0]))
                columns += [free.real, free.imag] if pole.imag else [free.real]
        parts = []
        for output, (miss, known) in enumerate(zip((trial.y - plant.response(trial.u)).T, seen.T)):
            basis = np.array(columns).T
            if trial.whiteners:
                # The first samples stand for the unknown state of the noise's filter.
                basis = np.c_[basis, np.eye(len(t), len(trial.whiteners[output][0]) - 1)]
                above, below = trial.whiteners[output]
                miss, basis = (signal.lfilter(above, below, x, 0) for x in (miss, basis))
            basis = basis[known]
            parts.append(miss[known] - basis @ np.linalg.lstsq(basis, miss[known], rcond=None)[0])
        # Mirroring an unstable pole in the predictor magnifies the errors by its factor.
        return np.asarray(np.concatenate(parts) * np.exp(np.maximum(poles.real, 0).sum()))

    start = np.ones(truth.above.size + len(truth.below) - 1 + np.size(truth.delay))
    return plant_at(optimize.least_squares(errors, start, loss=trial.loss, f_scale=1.7 * NOISE,
                                           max_nfev=20, ftol=1e-6).x)


def random_plant(rng: Random) -> Plant:
    """A lag, two lags or a damped swing of gain 1, mostly behind a dead time."""
    lag = rng.uniform(10, 40)
    below = [np.array([lag, 1]), np.polymul([lag, 1], [lag * rng.uniform(0.15, 0.5), 1]),
             np.array([lag**2 / 9, lag * rng.uniform(0.1, 0.4), 1])][rng.integers(3)]
    delay = rng.uniform(2, lag / 2) if rng.random() < 2 / 3 else 0
    return Plant(np.ones((1, 1)), below, delay, round(6 * lag + delay))


def random_levels(rng: Random, dwell: int) -> Array:
    """From rest at 0, to levels of either sign."""
    count = 2 * SAMPLES // dwell
    levels = np.r_[0, rng.uniform(0.3, 1.3, count) * (-1)**np.arange(count)]
    return np.repeat(levels, rng.integers(dwell // 2 + 1, 2 * dwell, count + 1))[:SAMPLES]


def plain(rng: Random, plant: Plant | None = None, u: Array | None = None) -> Trial:
    plant = plant or random_plant(rng)
    u = random_levels(rng, plant.horizon // 4) if u is None else u
    y = plant.response(u)
    return Trial(plant, u, y + NOISE * rng.standard_normal(y.shape))


def with_shapes(trial: Trial, shapes: list[Array], sizes: Array) -> Trial:
    return replace(trial, y=trial.y + (sizes @ np.array(shapes))[:, None], shapes=shapes)


def either_sign(rng: Random, least: float, most: float, count: int) -> Array:
    return np.asarray(rng.choice([-1, 1], count) * rng.uniform(least, most, count))


def load_steps(rng: Random) -> Trial:
    trial = plain(rng)
    loads = [trial.plant.response(1.0 * (TIME >= k))[:, 0] for k in rng.integers(100, 1900, 4)]
    return with_shapes(trial, loads, either_sign(rng, 0.2, 0.8, 4))


def ramp(rng: Random) -> Trial:
    return with_shapes(plain(rng), [TIME / SAMPLES], either_sign(rng, 0.5, 3, 1))


def two_hums(rng: Random) -> Trial:
    periods = rng.uniform(5, 20), rng.uniform(25, 90)
    waves = [np.cos(2 * np.pi * TIME / period - phase) for period in periods
             for phase in (np.pi / 2, 0)]
    return with_shapes(plain(rng), waves, either_sign(rng, 0.1, 0.3, 4))


def heavy_tails(rng: Random) -> Trial:
    trial = plain(rng)
    y = trial.plant.response(trial.u) + NOISE * rng.standard_t(3, trial.y.shape)
    return replace(trial, y=y, loss="cauchy")


def noisy_steps(rng: Random) -> Trial:
    trial = plain(rng)
    return replace(trial, logged_u=trial.u + rng.uniform(0.05, 0.2) * rng.standard_normal(SAMPLES))


def noisy_smooth_input(rng: Random) -> Trial:
    u = signal.sosfilt(signal.butter(6, 0.06, output="sos"), rng.standard_normal(SAMPLES))
    trial = plain(rng, u=u / u.std())
    return replace(trial, logged_u=trial.u + rng.uniform(0.05, 0.2) * rng.standard_normal(SAMPLES))


def missing_values(rng: Random) -> Trial:
    trial = ramp(rng)
    trial.y[rng.random(SAMPLES) < 0.3] = np.nan
    trial.y[somewhere(rng, 100)] = np.nan
    return trial


def irregular_stamps(rng: Random) -> Trial:
    plant, rows = random_plant(rng), np.cumsum(np.r_[0, rng.integers(1, 5, SAMPLES)])
    rows = rows[rows < SAMPLES]
    u = random_levels(rng, plant.horizon // 4)[rows][np.searchsorted(rows, TIME, "right") - 1]
    trial = with_shapes(plain(rng, plant, u), [TIME / SAMPLES], either_sign(rng, 0.5, 3, 1))
    return replace(trial, records=[rows])


def with_colours(rng: Random, trial: Trial, colours: list[Array]) -> Trial:
    """Each output gains noise of deviation 0.1 to 0.5, with those poles, beside its sensor's."""
    whiteners = []
    for column, poles in zip(trial.y.T, colours):
        below = np.poly(poles).real
        noise = signal.lfilter([1], below, rng.standard_normal(SAMPLES))
        size = rng.uniform(0.1, 0.5) / noise.std()
        column += size * noise
        # The sum of the two spectra, factorised.
        spectrum = NOISE**2 * np.convolve(below, below[::-1])
        spectrum[len(poles)] += size**2
        above = np.poly(sorted(np.roots(spectrum), key=abs)[:len(poles)]).real
        whiteners.append((below * np.sqrt(above[-1] / below[-1]), above))
    return replace(trial, whiteners=whiteners)


def resonant_noise(rng: Random) -> Trial:
    pole = 0.99 * np.exp(2j * np.pi / rng.uniform(15, 150))
    return with_colours(rng, plain(rng), [np.array([pole, pole.conjugate()])])


def smooth_drift(rng: Random) -> Trial:
    return with_colours(rng, plain(rng), [np.array([0.999, 0.97])])


def plant_of_three(rng: Random) -> Plant:
    plant = random_plant(rng)
    plant.above = either_sign(rng, 0.5, 1, 3)[:, None]
    if len(plant.below) > 2:
        plant.above = np.c_[either_sign(rng, 0.2, 0.5, 3) * plant.below[0]**0.5, plant.above]
    return plant


def drifting_outputs(rng: Random) -> Trial:
    colours = [np.array([pole]) for pole in (0.9999, 0.99, 0.9)]
    return with_colours(rng, plain(rng, plant_of_three(rng)), colours)


def two_dead_times(rng: Random) -> Trial:
    """Sensors near the input and far from it. The difference counts among the spare states."""
    plant, far = random_plant(rng), rng.uniform(20, 60)
    return plain(rng, Plant(either_sign(rng, 0.5, 1, 2)[:, None], plant.below, np.array([2, far]),
                            plant.horizon + round(far)))


def three_outputs(rng: Random) -> Trial:
    """One has a ramp, one a hum, and one only noise."""
    trial, phase = plain(rng, plant_of_three(rng)), 2 * np.pi * TIME / rng.uniform(8, 90)
    trial.y[:, :2] += np.c_[TIME / SAMPLES, 0.3 * np.sin(phase)]
    return replace(trial, shapes=[TIME / SAMPLES, np.sin(phase), np.cos(phase)])


def four_records(rng: Random) -> Trial:
    """Cut from one run with a ramp, so that each has its own level and starts in motion."""
    return replace(ramp(rng), records=[TIME[first:first + 400] for first in range(100, 2000, 500)])


def unstable_loop(rng: Random) -> Trial:
    rate, lag = rng.uniform(0.01, 0.03), rng.uniform(3, 8)
    plant = Plant(np.ones((1, 1)), np.polymul([1 / rate, -1], [lag, 1]), 0, round(2 / rate))
    (above,), below, _ = signal.cont2discrete(([1], plant.below), 1)
    gain, noise = rng.uniform(2, 3), NOISE * rng.standard_normal(SAMPLES)
    drive = gain * (random_levels(rng, plant.horizon) - noise)
    u, y = (signal.lfilter(side, below + gain * above, drive) for side in (below, above))
    return Trial(plant, u, (y + noise)[:, None])


def somewhere(rng: Random, length: int) -> Array:
    return np.arange(length) + int(rng.integers(50, SAMPLES - 50 - length))


def misread(trial: Trial, rows: Array, readings: Array | float) -> Trial:
    logged = trial.y.copy()
    logged[rows, 0], trial.y[rows] = readings, np.nan
    return replace(trial, logged_y=logged)


def mixed_spikes(rng: Random) -> Trial:
    """From 7 standard deviations of the noise to 10 times the signal."""
    trial, rows = plain(rng), rng.choice(SAMPLES, 20, replace=False)
    sizes = rng.choice([-1, 1], 20) * 0.2 * 50**rng.random(20)
    return misread(trial, rows, trial.y[rows, 0] + sizes)


def sentinels(rng: Random) -> Trial:
    return misread(plain(rng), np.r_[rng.choice(SAMPLES, 5), somewhere(rng, 40)], -9999)


def input_spikes(rng: Random) -> Trial:
    trial = plain(rng)
    logged = trial.u.copy()
    logged[rng.choice(SAMPLES, 6)] = np.r_[-9999, -9999, either_sign(rng, 3, 30, 4)]
    return replace(trial, logged_u=logged)


def dropouts(rng: Random) -> Trial:
    trial = plain(rng)
    trial.y += rng.uniform(0, 4)
    return misread(trial, np.concatenate([somewhere(rng, n) for n in rng.integers(2, 20, 5)]), 0)


def frozen(rng: Random) -> Trial:
    trial, rows = plain(rng), somewhere(rng, int(rng.integers(30, 400)))
    return misread(trial, rows, trial.y[rows[0] - 1, 0])


def clipped(rng: Random) -> Trial:
    trial = plain(rng)
    limit = float(np.quantile(trial.y, rng.uniform(0.7, 0.95)))
    return misread(trial, np.flatnonzero(trial.y > limit), limit)


def rezeroed(rng: Random) -> Trial:
    return with_shapes(plain(rng), [1.0 * (TIME >= rng.integers(200, 1800))],
                       either_sign(rng, 0.3, 3, 1))


def slow_sensor(rng: Random) -> Trial:
    trial, period = plain(rng), int(rng.integers(2, 9))
    stale = TIME[TIME % period > 0]
    return misread(trial, stale, trial.y[stale - stale % period, 0])


def by_name(*situations: Callable[[Random], Trial]) -> dict[str, Callable[[Random], Trial]]:
    return {make.__name__: make for make in situations}


DISTURBANCES = by_name(
    plain, load_steps, ramp, two_hums, heavy_tails, noisy_steps, noisy_smooth_input, missing_values,
    irregular_stamps, resonant_noise, smooth_drift, three_outputs, drifting_outputs, two_dead_times,
    four_records, unstable_loop)
BAD_SAMPLES = by_name(
    mixed_spikes, sentinels, input_spikes, dropouts, frozen, clipped, rezeroed, slow_sensor)
