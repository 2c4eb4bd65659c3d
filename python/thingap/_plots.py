"""Results on Matplotlib axes. Matplotlib is imported only when there are no axes yet."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import InputError

Table = Mapping[str, NDArray[Any]]

# A table is drawn along the first of these that varies in it, with a line for each value of its group.
_ABSCISSAS = ("eps", "x", "s", "order")
_GROUPS = ("order", "model")
# The first of these that holds a number is drawn by default.
_USUAL = "ratio err_u err_u_hi err_p Q_density dp_density r_k rho best_error worst Q u h y unknowns".split()
_LINE_STYLES = ("-", "--", ":", "-.")


def axes_last(first: Any, second: Any) -> tuple[Any, Any]:
    return (second, first) if hasattr(first, "set_xlabel") else (first, second)


def _axes(ax: Any) -> Any:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError("drawing needs Matplotlib; install it, or pass the arrays to another library") from None
    return pyplot.subplots(layout="constrained")[1]


def _varies(table: Table, name: str) -> bool:
    return name in table and len(np.unique(table[name])) > 1


def _usual_column(table: Table) -> str:
    name = next((name for name in _USUAL if name in table and np.nan_to_num(table[name]).any()), list(table)[-1])
    is_given = name == "Q" and not (_varies(table, "Q") and table["Q"].ravel()[1:].any())
    return "dp" if is_given and "dp" in table and table["dp"].ravel()[1:].any() and _varies(table, "dp") else name


def _plot_field(table: Table, name: str, ax: Any, **style: Any) -> None:
    values = table[name]
    reach = float(np.nanmax(np.abs(values))) or 1.0
    if np.nanmin(values) < -0.01 * reach and np.nanmax(values) > 0.01 * reach and not style:
        style = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    filled = ax.contourf(table["x"], table["y"], values, **{"levels": 24, **style})
    ax.figure.colorbar(filled, ax=ax, label=name)
    if "psi" in table and np.ptp(table["psi"]) > 0:
        ax.contour(table["x"], table["y"], table["psi"], levels=12, colors="k", linewidths=0.4, linestyles="-")
    ax.set(xlabel="x", ylabel="y")


def _plot_lines(table: Table, names: list[str], ax: Any, **style: Any) -> None:
    varying = [name for name in _ABSCISSAS if _varies(table, name)]
    along = next(name for name in (*varying, "model", *_ABSCISSAS, *table) if name in table)
    group = next((name for name in _GROUPS if name in table and name != along), None)
    x = table[along].ravel()
    keys = table[group].ravel() if group else np.zeros(len(x))
    is_size = all(name.startswith(("err_", "bound", "best_error", "rel_", "worst")) for name in names)
    for index, key in enumerate(dict.fromkeys(keys.tolist())):
        for number, name in enumerate(names):
            y = table[name].ravel()[keys == key]
            words = [name] * (len(names) > 1 or not group) + [f"order {key}" if group == "order" else key] * bool(group)
            usual = {
                "color": f"C{index if group else number}",
                "linestyle": _LINE_STYLES[number % len(_LINE_STYLES) if group else 0],
                "marker": "." if len(y) < 30 and not number else "",
                "label": ", ".join(words),
            }
            ax.plot(x[keys == key], np.abs(y) if is_size else y, **{**usual, **style})
    ax.set(xlabel=along, ylabel=", ".join(names))
    if is_size and any(np.nan_to_num(table[name]).any() for name in names):
        ax.set_yscale("log")
    if along == "eps":
        ax.set_xscale("log")
    if group or len(names) > 1:
        ax.legend(fontsize="small")


def plot_table(table: Table, y: Any, ax: Any, **style: Any) -> Any:
    if not table:
        raise InputError("the table is empty")
    names = [_usual_column(table)] if y is None else list(y) if isinstance(y, list | tuple) else [y]
    for name in names or ["column"]:
        if not isinstance(name, str) or name not in table:
            raise InputError(f"there is no {name} to draw, but there are {', '.join(table)}")
    ax = _axes(ax)
    if "y" in table and table["y"].ndim == 2 and min(table["y"].shape) > 1:
        _plot_field(table, names[0], ax, **style)
    else:
        _plot_lines(table, names, ax, **style)
    return ax


def plot_walls(walls: Table, ax: Any, **style: Any) -> Any:
    ax = _axes(ax)
    for name in "bottom", "top":
        ax.plot(walls["x"], walls[name], **{"color": "k", **style})
    ax.set(xlabel="x", ylabel="y", xlim=(0, 1))
    return ax
