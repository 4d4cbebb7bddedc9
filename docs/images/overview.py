#!/usr/bin/python3
"""Makes up the log docs/examples/heater.csv, and draws the README's picture of it.

The plant is 0.5 exp(-6 s) / ((40 s + 1) (8 s + 1)), under a drift, sensor noise and two bad
readings. The model comes from the log alone, and the controller runs on the true plant.
"""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib import pyplot

import imrep

DOCS = Path(__file__).resolve().parents[1]
DT, NOISE, IDLE = 2.0, 0.08, 40
PLANT = imrep.Model.from_state_space([[-1 / 40, 0], [1 / 8, -1 / 8]], [0.5 / 40, 0], [[0, 1]],
                                     input_offset=[IDLE], output_offset=[50], input_delay=[6])
GREY, BLUE, GREEN, ORANGE = "#8f98a3", "#0b62c4", "#23795a", "#c4510b"


def write_log(path: Path, random: np.random.Generator) -> None:
    heater = np.repeat([IDLE, 55, 35, 50, 30, 60, 45, 25, 50, 40],
                       [30, 90, 40, 25, 100, 70, 30, 85, 60, 70])
    temperature = PLANT.simulate(heater, dt=DT).y[:, 0]
    temperature += random.normal(0, NOISE, heater.size)
    temperature += random.normal(0, 0.04, heater.size).cumsum()
    temperature[[170, 460]] += 9, -6
    time = pd.Timestamp("2025-03-03 09:00") + pd.to_timedelta(DT * np.arange(heater.size), "s")
    pd.DataFrame({"time": time, "heater": heater, "temperature": temperature.round(2)}).to_csv(
        path, index=False)


def draw_log(above: Any, below: Any, model: imrep.Model, log: Any) -> None:
    minutes = DT * np.arange(len(log)) / 60
    above.plot(minutes, log["temperature"], color=GREY, linewidth=2.5, label="measured")
    above.plot(minutes, model.validate(log).yhat, color=BLUE, linewidth=1, label="model")
    bad = [row for run in model.bad_samples for row in run.rows]
    above.plot(minutes[bad], log["temperature"].iloc[bad], "x", color=ORANGE, label="left out")
    above.set(title="A log goes in", ylabel="temperature", ylim=(33, 66))
    above.legend(loc="upper center", ncol=3, frameon=False, handlelength=1, columnspacing=1)
    below.step(minutes, log["heater"], color=GREEN, where="post")
    below.set(xlabel="minutes", ylabel="heater, %")


def draw_plant(above: Any, below: Any, model: imrep.Model) -> None:
    time = np.linspace(0, 240, 121)
    step, error = model.step_response(time)
    above.fill_between(time / 60, step - 2 * error, step + 2 * error, color=BLUE, alpha=0.2, lw=0)
    above.plot(time / 60, step, color=BLUE, label="step response, 95% band")
    above.plot(time / 60, PLANT.step_response(time).response, ":k", label="the true plant")
    above.set(title="The plant and its PID gains come out", xlabel="minutes")
    above.legend(loc="lower right", frameon=False)
    pid = model.tune(type="pid", dt=DT)
    below.axis("off")
    below.text(0.5, 0.3, f"gain {model.gain.item():.3f} ± {model.gain_error.item():.3f}, "
               f"dead time {model.input_delay[0]:.1f} s\n"
               f"kp {pid.kp:.3g}, ki {pid.ki:.3g}, kd {pid.kd:.3g}", ha="center", linespacing=1.6)


def draw_loop(above: Any, below: Any, model: imrep.Model, random: np.random.Generator) -> None:
    controller = model.controller(dt=DT, input_min=0, input_max=100)
    minutes = DT * np.arange(210) / 60
    setpoint, load = np.where(minutes < 0.5, 50, 65), np.where(minutes < 4, 0, -15)
    heater, temperature = np.full(minutes.size, float(IDLE)), np.zeros(minutes.size)
    for k in range(minutes.size):
        temperature[k] = PLANT.simulate(heater + load, dt=DT).y[k, 0] + random.normal(0, NOISE)
        heater[k:] = controller.step(setpoint[k], temperature[k], heater[k])
    above.step(minutes, setpoint, color=GREY, where="post", label="set-point")
    above.plot(minutes, temperature, color=BLUE, label="temperature")
    above.annotate("a load", (4.2, 64.5), (3.4, 60), arrowprops={"arrowstyle": "-", "lw": 0.6})
    above.set(title="Or a controller that keeps to the limits")
    above.legend(loc="lower right", frameon=False)
    below.axhline(100, color=ORANGE, linestyle=":")
    below.step(minutes, heater, color=GREEN, where="post")
    below.set(xlabel="minutes")


def main() -> None:
    random, path = np.random.default_rng(1), DOCS / "examples" / "heater.csv"
    write_log(path, random)
    log = pd.read_csv(path, index_col="time", parse_dates=True)
    model = imrep.identify(log["heater"], log["temperature"])
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "imrep", "font.size": 9,
                                "axes.spines.top": False, "axes.spines.right": False})
    figure, panels = pyplot.subplots(2, 3, figsize=(10.5, 3.5), constrained_layout=True,
                                     gridspec_kw={"height_ratios": [3, 1]})
    draw_log(panels[0, 0], panels[1, 0], model, log)
    draw_plant(panels[0, 1], panels[1, 1], model)
    draw_loop(panels[0, 2], panels[1, 2], model, random)
    figure.savefig(DOCS / "images" / "overview.svg",
                   metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))


if __name__ == "__main__":
    main()
