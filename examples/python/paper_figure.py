"""The paper's figure: the true error of each order against eps, and the formula of its a priori bound."""

import matplotlib.pyplot as plt
import numpy as np

import thingap

figure, axes = plt.subplots(1, 2, figsize=(10, 4.5), sharey=True, layout="constrained")
for ax, a in zip(axes, (1 / 5, 1 / 100), strict=True):
    errors = thingap.Channel(a=a).sweep(np.geomspace(0.04, 0.3, 8), [0, 2, 4, 10, 20], method="ritz", digits=3)
    errors.plot(["err_u", "bound"], ax)
    ax.set(title=f"a = {a:g}", ylabel="error of the velocity", ylim=(1e-12, 1e6))
figure.savefig("paper_figure.png")
