"""From arrays to a model. The plant is 1/(s + 1) + 4/(s + 4), so the poles are -1 and -4."""

import numpy as np

import imrep

dt, k = 0.05, np.arange(500)
u = np.where(np.cos(k * k / 900) > 0, 1.0, -1.0)  # u and y stand in for a measurement
y = 0.002 * np.sin(k * k)
for rate in 1, 4:
    step_response = 1 - np.exp(-rate * dt * k)
    y += np.convolve(np.diff(u, prepend=0), step_response)[:k.size]

model = imrep.identify(u, y, dt=dt)
for pole in model.poles:
    print(f"pole {pole.real:.6f} {pole.imag:.6f}")
