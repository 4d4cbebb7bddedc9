"""What a designed input gains over random splines of the same amplitude and duration.

The design sees only a first model, identified from one noisy run with the default spline. Every
input is then played on the true plant, with fresh noise, and a model is identified from it.
"""

import argparse
import os
import warnings
from typing import Any, NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402
from scipy import signal  # noqa: E402

import imrep  # noqa: E402

Reals = NDArray[np.float64]
STEPS = 2000
KNOT_COUNTS = (14, 40, 300, 1000)  # the default has 100


class Plant(NamedTuple):
    name: str
    system: Any  # (A, B, C, D)
    duration: float
    noise: float


PLANTS = (
    Plant("three lags", signal.tf2ss([1], np.poly([-0.3, -1, -4]) / 1.2), 60, 0.01),
    Plant("the paper's", signal.tf2ss([1, 0, 2], [1, 2, 1, 2]), 20, 0.02),
    Plant("Rao-Garnier", signal.tf2ss([-6400, 1600], [1, 5, 408, 416, 1600]), 20, 0.3),
    Plant("2 x 2, resonant", ([[-0.2, 3, 0], [-3, -0.2, 0], [0, 0, -0.5]],
                              [[1, 0], [0, 0.5], [0.4, -0.6]], [[1, 0, 0.5], [0, 0.3, 1]],
                              np.zeros((2, 2))), 40, 0.05),
)


def identify(plant: Plant, u: Reals, random: np.random.Generator) -> imrep.Model:
    times = np.linspace(0, plant.duration, STEPS + 1)
    y = signal.lsim(plant.system, u, times, interp=False)[1]
    return imrep.identify(u, y + plant.noise * random.standard_normal(y.shape), dt=times[1],
                          order=len(plant.system[0]), hold="zoh", feedthrough=False, delay=[0])


def response_error(plant: Plant, model: imrep.Model) -> float:
    """The measure that the design minimises, as docs/excitation.md defines it."""
    rates = np.abs(np.linalg.eigvals(plant.system[0]))
    band = 1 / plant.duration + 1j * np.geomspace(rates.min() / 3, 3 * rates.max(), 200)

    def response(system: Any) -> Any:
        a, b, c, d = (np.asarray(matrix, dtype=np.float64) for matrix in system)
        return c @ np.linalg.solve(band[:, None, None] * np.eye(len(a)) - a, b[None]) + d

    truth = response(plant.system)
    gains = np.linalg.norm(truth, axis=2)
    errors = np.linalg.norm(response(model.state_space) - truth, axis=2)
    return float(np.sqrt(np.mean((errors / np.maximum(gains, np.median(gains, axis=0) / 20))**2)))


def compare(plant: Plant, runs: int, knot_counts: tuple[int, ...]) -> str:
    random = np.random.default_rng(1)
    size: dict[str, Any] = dict(duration=plant.duration, dt=plant.duration / STEPS)
    m = np.shape(plant.system[1])[1]

    def typical_error(inputs: list[Reals]) -> float:
        return float(np.median([response_error(plant, identify(plant, u, random)) for u in inputs]))

    def of_random_inputs(**options: Any) -> float:
        return typical_error([imrep.excite(m, **size, seed=seed, **options).u
                              for seed in range(runs)])

    first_model = identify(plant, imrep.excite(m, **size, seed=runs).u, random)
    design = imrep.design_input(first_model, **size)
    designed = typical_error([design.u] * runs)
    splines = of_random_inputs()
    tuned = min(splines, *(of_random_inputs(knots=knots) for knots in knot_counts))
    binary = of_random_inputs(signal="binary")
    cells = [f"{design.predicted_error:.2%}", f"{designed:.2%}",
             *(f"{error:.2%} ({error / designed:.1f})" for error in (splines, tuned, binary))]
    return f"| {plant.name} | " + " | ".join(cells) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one plant, and 5 runs instead of 40")
    quick = parser.parse_args().quick
    warnings.simplefilter("ignore", imrep.ImrepWarning)
    print("Median relative error of the frequency response (and its ratio to the design's)\n")
    print("| plant | predicted | designed | default splines | splines, best knot count | binary |")
    print("| --- " * 6 + "|")
    for plant in PLANTS[:1] if quick else PLANTS:
        print(compare(plant, 5 if quick else 40, KNOT_COUNTS[:2] if quick else KNOT_COUNTS))


if __name__ == "__main__":
    main()
