"""The paper's experiment, from `excite` to the error of the predicted state."""

import importlib
import json
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def plant(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[2] / "tools" / "bench")
    return importlib.import_module("paper_plant")


@pytest.fixture
def image_from(imrep, plant, read_csv, write_csv, tmp_path):
    def identify(seed, noise, *options):
        imrep("excite", "--degree", plant.SPLINE_DEGREE, "--knots", plant.KNOTS, "--no-limit",
              "--duration", plant.DURATION, "--dt", plant.DT, "--seed", seed, "-o", "u.csv")
        t, u = read_csv("u.csv").values()
        y = plant.response(u) + noise * np.random.default_rng(seed).standard_normal(len(u))
        imrep("identify", write_csv("run.csv", t=t, u=u, y=y), "-o", "model.json", *options)
        return np.array(json.loads((tmp_path / "model.json").read_text())["image"])[:, :, 0]

    return identify


def test_the_error_tells_the_true_image_from_a_wrong_one(plant):
    assert plant.state_error(-3 * plant.IMAGE) < 1e-13
    assert plant.state_error(plant.IMAGE * [1, 1.1]) > 0.05


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_without_noise_the_papers_route_finds_the_image(plant, image_from, seed):
    image = image_from(seed, 0, "--method", "direct", "--order", 3, "--window", 0.084)
    assert plant.state_error(image) < 1e-3
    assert image / image[3, 0] == pytest.approx(plant.IMAGE, abs=2e-3)


# In all but the first, a ringing disturbance explains the undamped pair nearly as well.
@pytest.mark.parametrize("seed", [1, 53, 287, 1103, 1151])
def test_the_default_survives_the_papers_largest_noise(plant, image_from, seed):
    assert plant.state_error(image_from(seed, 2e-2)) < 0.1
