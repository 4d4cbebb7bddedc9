"""Plants and loops that SciPy simulates, for the tests of what closes a loop."""

import json

import numpy as np
from scipy import linalg, signal

import imrep

LAGS = [2], [40, 14, 1]
TANK = [0.1], [3, 1, 0]
UNSTABLE = [1], np.polymul([10, -1], [1, 1])


def model_of(above, below, delay=0, **more):
    return imrep.Model.from_state_space(*signal.tf2ss(above, below), input_delay=[delay], **more)


def with_fields(model, **fields):
    return imrep.Model.from_bytes(json.dumps(json.loads(model.to_bytes()) | fields).encode())


def wood_berry():
    """The column of Wood and Berry (1973), in minutes. The reflux takes 6 longer to reach the
    bottom than the top; the model has a Padé approximation for that, and the plant the dead time.
    """
    a, b, c = np.diag(-1 / np.array([16.7, 21, 10.9, 14.4])), np.tile(np.eye(2), (2, 1)), np.zeros(
        (2, 4))
    c[0, :2], c[1, 2:] = [12.8 / 16.7, -18.9 / 21], [6.6 / 10.9, -19.4 / 14.4]
    pa, pb, pc, pd = signal.tf2ss([3, -3, 1], [3, 3, 1])
    whole = linalg.block_diag(a, pa)
    whole[2, 4:] = pc
    model = imrep.Model.from_state_space(whole, np.r_[b, np.c_[pb, [0, 0]]],
                                         np.c_[c, np.zeros((2, 2))], input_delay=[1, 3])
    assert pd == 1
    return model, (a, np.eye(4), c, np.zeros((2, 4))), [1, 3, 7, 3], np.tile(np.eye(2), (2, 1))


def exact_wood_berry(**more):
    """The same model, with each output's own plant beside the approximation."""
    model, (a, _, c, _), delays, _ = wood_berry()
    outputs = (imrep.Model.from_state_space(a[own, own], np.eye(2), c[[i], own],
                                            input_delay=delays[own])
               for i, own in enumerate((slice(0, 2), slice(2, 4))))
    return with_fields(model, imrep_output_plants=[json.loads(output.to_bytes()) | more
                                                   for output in outputs])


class Plant:
    """Held inputs, one apart, with whole dead times; `spread` hands them to the system's own."""

    def __init__(self, system, lags, spread=None):
        self.a, self.b, self.c, self.d, _ = signal.cont2discrete(tuple(system), 1)
        self.spread = np.eye(len(lags)) if spread is None else spread
        self.lags, self.x, self.past = lags, np.zeros(len(self.a)), np.zeros(
            (1 + max(lags), len(lags)))

    @property
    def y(self):
        return self.c @ self.x

    def step(self, u):
        self.past = np.r_[[self.spread @ u], self.past[:-1]]
        self.x = self.a @ self.x + self.b @ self.past[self.lags, range(len(self.lags))]


def plant_of(above, below, delay=0):
    return Plant(signal.tf2ss(above, below), [delay])


def close(controller, plant, setpoint, steps, load=0, sensor=lambda k, y: y):
    rows = []
    for k in range(steps):
        u = controller.step(setpoint, sensor(k, plant.y))
        rows.append((u, plant.y, int(controller.flags)))
        plant.step(u + load)
    return map(np.array, zip(*rows))


def peak_and_load_error(plant, delay, kp, ki, kd=0, tf=1, timed=True):
    """Of the continuous loop, with the dead time by Padé's formula in the simulation."""
    above, below = [kp * tf + kd, kp + ki * tf, ki], [tf, 1, 0]
    s = 1j * np.geomspace(1e-4, 1e2, 3000)
    loop = (np.polyval(np.polymul(plant[0], above), s) / np.polyval(np.polymul(plant[1], below), s)
            * np.exp(-s * delay))
    lag = np.array([1, 20, 180, 840, 1680]) * delay**np.arange(4, -1, -1.0)
    late = np.polymul(plant[0], lag * [1, -1, 1, -1, 1])
    closed = np.polyadd(np.polymul(np.polymul(plant[1], lag), below), np.polymul(late, above))
    if np.roots(closed).real.max() >= 0:
        return np.inf, np.inf
    residues, poles, _ = signal.residue(np.polymul(late, [tf, 1]), closed)
    t = np.linspace(0, 12 / -poles.real.max(), 4000)
    return 1 / np.abs(1 + loop).min(), np.trapz(np.abs(np.exp(np.outer(t, poles)) @ residues), t)


def with_rivals(model, *rivals, **more):
    fields = [json.loads(rival.to_bytes()) for rival in rivals]
    return with_fields(model, imrep_band={"rivals": fields, **more})


def sampled_peak(plant, delay, tuning, weights=(0.5, 0.5)):
    """Of a PID loop at a step of 1 whose integral and derivative give the newest sample these
    weights. It is infinite where the loop is unstable.
    """
    above, below, _ = signal.cont2discrete(plant, 1)
    below = np.r_[below, np.zeros(delay)]
    move, (integral, derivative) = np.array([1, -1]), (np.array([w, 1 - w]) for w in weights)
    lag = tuning.tf * move + derivative if tuning.kd else np.array([1, 0])
    law = (np.convolve(tuning.kp * move + tuning.ki * integral, lag)
           + tuning.kd * np.convolve(move, move))
    opened = np.convolve(below, np.convolve(move, lag))
    closed = np.polyadd(opened, np.convolve(above[0], law))
    z = np.exp(1j * np.geomspace(1e-4, np.pi, 4000))
    stable = np.abs(np.roots(closed)).max() < 1
    return np.abs(np.polyval(opened, z) / np.polyval(closed, z)).max() if stable else np.inf
