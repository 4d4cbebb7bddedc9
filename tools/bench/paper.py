"""The paper's experiment: the error E of the predicted state, over random inputs and noise."""

import argparse
import os
import warnings
from multiprocessing import Pool
from pathlib import Path
from typing import Any, NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np  # noqa: E402

import imrep  # noqa: E402
import paper_plant as plant  # noqa: E402

METHODS: dict[str, dict[str, Any]] = {
    "the paper's settings": dict(method="direct", order=3, window=0.084, alpha=8, lambda_=1e-8),
    "direct, automatic window": dict(method="direct", order=3),
    "default, no options": {},
}
COLOURS = ("#d55e00", "#009e73", "#0072b2")
PUBLISHED = ((20.37, 0.26), (80.44, 0.41))  # SNR and E of the paper's two examples
FIGURE = Path(__file__).resolve().parents[2] / "docs" / "images" / "paper.svg"


class Run(NamedTuple):
    noise: float
    snr: float
    errors: list[float]  # per method; infinite where the identification was refused


def run(seed: int) -> Run:
    warnings.simplefilter("ignore", imrep.ImrepWarning)
    noise = plant.NOISE_LEVELS[seed % len(plant.NOISE_LEVELS)]
    u = imrep.excite(duration=plant.DURATION, dt=plant.DT, degree=plant.SPLINE_DEGREE,
                     knots=plant.KNOTS, limit=False, seed=seed).u[:, 0]
    y = plant.response(u)
    disturbance = noise * np.random.default_rng(seed).standard_normal(len(y))
    errors = []
    for options in METHODS.values():
        try:
            model = imrep.identify(u, y + disturbance, dt=plant.DT, **options)
            errors.append(plant.state_error(model.image[:, :, 0]))
        except imrep.Error:
            errors.append(np.inf)
    return Run(noise, float(10 * np.log10(np.sum(y**2) / np.sum(disturbance**2))), errors)


def table(runs: list[Run]) -> str:
    def row(*cells: str) -> str:
        return "| " + " | ".join(cells) + " |"

    errors = np.array([each.errors for each in runs])
    lines = [row("median E at noise", *METHODS, "paper's settings / default"),
             row(*["---"] * (len(METHODS) + 2))]
    for noise in plant.NOISE_LEVELS:
        medians = np.median(errors[[each.noise == noise for each in runs]], axis=0)
        lines.append(row(f"{noise:.0e}", *(f"{median:.2g}" for median in medians),
                         f"{medians[0] / medians[-1]:.0f}"))
    lines.append(row(f"of {len(runs)} runs, E < 0.1",
                     *(f"{share:.1%}" for share in np.mean(errors < 0.1, axis=0)), ""))
    lines.append(row("refused", *map(str, np.sum(np.isinf(errors), axis=0)), ""))
    return "\n".join(lines)


def scatter(runs: list[Run]) -> str:
    """E against SNR. Points outside the frame, and refused runs, are drawn on its edge."""
    left, right, top, bottom = 60, 700, 40, 380
    snr_ticks, decades = range(10, 101, 10), range(-6, 2)

    def x(snr: float) -> int:
        return round(float(np.interp(snr, (snr_ticks[0], snr_ticks[-1]), (left, right))))

    def y(error: float) -> int:
        return round(float(np.interp(np.log10(error), (decades[0], decades[-1]), (bottom, top))))

    grid = "".join([*(f"M{x(snr)} {top}V{bottom}" for snr in snr_ticks),
                    *(f"M{left} {y(10.0**k)}H{right}" for k in decades)])
    parts = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 425" role="img" '
             'font-family="sans-serif" font-size="12" text-anchor="middle">',
             "<title>Error of the predicted state against the signal-to-noise ratio</title>",
             '<rect width="720" height="425" fill="#fff"/>', f'<path d="{grid}" stroke="#ddd"/>',
             *(f'<text x="{x(snr)}" y="{bottom + 16}">{snr}</text>' for snr in snr_ticks),
             *(f'<text x="{left - 6}" y="{y(10.0**k) + 4}" text-anchor="end">'
               f'{10.0**k:g}</text>' for k in decades),
             f'<text x="{(left + right) // 2}" y="{bottom + 36}">SNR (dB)</text>',
             f'<text x="12" y="{(top + bottom) // 2}">E</text>']
    for index, (name, colour) in enumerate(zip(METHODS, COLOURS)):
        dots = "".join(sorted({f"M{x(each.snr)} {y(each.errors[index])}h0" for each in runs}))
        parts += [f'<path d="{dots}" stroke="{colour}" stroke-width="3" stroke-linecap="round" '
                  'stroke-opacity=".7"/>',
                  f'<text x="{130 + 165 * index}" y="24" fill="{colour}">&#9679; {name}</text>']
    parts += [f'<circle cx="{x(snr)}" cy="{y(error)}" r="5" fill="none" stroke="#000"/>'
              for snr, error in PUBLISHED]
    return "\n".join([*parts, '<text x="620" y="24">&#9675; shown in the paper</text>', "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="12 runs, and no figure by default")
    parser.add_argument("--runs", type=int, help="at least 6; by default 1500")
    parser.add_argument("--svg", type=Path, help=f"the figure; by default {FIGURE}")
    arguments = parser.parse_args()
    count = max(arguments.runs or (12 if arguments.quick else 1500), len(plant.NOISE_LEVELS))
    with Pool() as pool:
        runs = pool.map(run, range(count))
    print(table(runs))
    if arguments.svg or not arguments.quick:
        figure = arguments.svg or FIGURE
        figure.parent.mkdir(exist_ok=True)
        figure.write_text(scatter(runs), encoding="utf-8")


if __name__ == "__main__":
    main()
