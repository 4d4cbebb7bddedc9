"""Noisy runs with limits, on which generated controllers are compared with the library's."""

import numpy as np

from closed_loops import LAGS, TANK, UNSTABLE, Plant, model_of, plant_of, wood_berry

STRICT = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Wconversion", "-Wdouble-promotion",
          "-Wshadow", "-Werror"]
SERVO = [0.365e-6], [1, 4.25e-3, 0]  # in steps of 1 ms

# The plant, its dead time, the size of its set-points, the inputs' limit, and other options.
LOOPS = {
    "single": (LAGS, 3, 1.9, 1, {"input_rate": 0.1}),
    "single, output limits": (LAGS, 3, 1.9, 1, {"input_rate": 0.1, "output_max": 0.8}),
    "integrating": (TANK, 2, 5, 1, {"input_rate": 0.1}),
    "unstable": (UNSTABLE, 0, 3, 2, {"input_rate": 0.2}),
    "servo at 1 kHz, output limits": (SERVO, 0, 0.2, 10, {"input_rate": 0.2, "output_max": 0.04}),
    "2 x 2": (None, None, 1, 0.3, {"input_rate": 0.05}),
}


def designed(name):
    """The controller, a maker of its plant, and the range of its inputs."""
    plant, delay, _, limit, options = LOOPS[name]
    if plant is None:
        model, *column = wood_berry()
    else:
        model = model_of(*plant, delay)
    controller = model.controller(dt=1, input_min=-limit, input_max=limit, **options)
    return controller, lambda: plant_of(*plant, delay) if plant else Plant(*column), 2 * limit


def noisy_run(name, step, plant, steps=900):
    """The inputs of each step. Some readings are bad."""
    size, rng, inputs = LOOPS[name][2], np.random.default_rng(0), []
    for k in range(steps):
        if k % 150 == 0:
            setpoints = size * rng.uniform(-1, 1, len(plant.y))
        readings = plant.y + 0.003 * size * rng.standard_normal(len(plant.y))
        readings[0] = {200: np.nan, 201: np.nan, 400: -9999, 401: -9999}.get(k, readings[0])
        inputs.append(step(setpoints, readings))
        plant.step(inputs[-1])
    return np.array(inputs)


def write_code(code, folder, name):
    (folder / f"{name}.h").write_text(code.header, "utf-8")
    (folder / f"{name}.c").write_text(code.source, "utf-8")
    return folder / f"{name}.c"
