"""The wall of least drag at a fixed flux and smallest gap, by Reynolds' equation and by Stokes'.

Fluid is pressed over a flat floor, under a wall h(x) = MEAN + the sum of c_n cos(2 pi n x) that comes down to SMALLEST
at x = 1/2 and nowhere lower. Each step of the search takes the gradient in all the c_n from one more solve.
"""

from collections.abc import Callable
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import LinearConstraint, minimize

import thingap

Array = NDArray[np.float64]
EPS, FLUX, SMALLEST, MEAN, MODES = 0.3, 0.1, 0.4, 0.8, 4


def wave(n: int, x: Array) -> Array:
    return np.array(np.cos(2 * np.pi * n * x))


WAVES = [partial(wave, n) for n in range(1, MODES + 1)]


def channel(c: Array) -> thingap.Channel:
    return thingap.Channel(top=thingap.Fourier(cos=[MEAN, *c]), flux=FLUX)


def reynolds(c: Array) -> tuple[float, Array]:
    walls = channel(c)
    return walls.reynolds["drag"], walls.gradient("top", WAVES).drag


def stokes(c: Array) -> tuple[float, Array]:
    flow = channel(c).solve(EPS, method="ritz", digits=4)
    return flow.drag, flow.gradient("top", WAVES).drag


def least(drag: Callable[[Array], tuple[float, Array]], start: Array) -> Array:
    heights = np.transpose([f(np.linspace(0, 0.5, 51)) for f in WAVES])
    neck = LinearConstraint(heights[-1:], SMALLEST - MEAN, SMALLEST - MEAN)
    elsewhere = LinearConstraint(heights[:-1], SMALLEST - MEAN, np.inf)
    found = minimize(drag, start, jac=True, method="SLSQP", constraints=[neck, elsewhere], tol=1e-6)
    if not found.success:
        raise RuntimeError(found.message)
    return np.array(found.x)


shapes = {"cosine": (MEAN - SMALLEST) * np.eye(MODES)[0]}
shapes["Reynolds"] = least(reynolds, shapes["cosine"])
shapes["Stokes"] = least(stokes, shapes["Reynolds"])

figure, ax = plt.subplots(layout="constrained")
x = np.linspace(0, 1, 201)
for name, c in shapes.items():
    print(f"{name:8} wall: drag {reynolds(c)[0]:.6f} by Reynolds, {stokes(c)[0]:.6f} by Stokes")
    ax.plot(x, channel(c).h(x), label=name)
ax.set(xlabel="x", ylabel="h", xlim=(0, 1), ylim=(0, None), title=f"Walls of least drag, eps = {EPS}")
ax.legend()
figure.savefig("least_drag.png")
