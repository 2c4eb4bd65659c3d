"""The Stokes flow at one eps."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _plots
from ._library import Handle, InputError, Progress, elements_lock, lib
from ._result import Grid, Result, along, fetch, shaped
from ._settings import encode, order_of, points

if TYPE_CHECKING:
    from ._channel import Channel

_WHOLE_FLOW = -1


class Flow:
    """What Channel.solve returns. The keys of summary.json, such as Q, dp, drag and load, are its attributes and items.

    `notes` says why any of them is NaN.
    Where it was solved on a communicator, its methods and close() are collective.
    """

    def __init__(self, channel: "Channel", solution: Handle, uses_elements: bool) -> None:
        self.channel = channel
        self._solution = solution
        self._lock: Any = elements_lock if uses_elements else nullcontext()
        summary = self._fetch(lib.TgSolutionTable, b"summary", with_parts=False)
        self.summary: dict[str, Any] = summary.rows()[0]
        self.notes = summary.notes

    def _fetch(self, function: Callable[..., int], *arguments: object, **keywords: Any) -> Result:
        with self.channel._turn(), self._lock:
            if not self._solution:
                raise InputError("the flow has been closed")
            return fetch(function, self._solution, *arguments, **keywords)

    def table(self, name: str) -> Result:
        """Any table of the C library's TgSolutionTable."""
        return self._fetch(lib.TgSolutionTable, encode("table", name))

    @property
    def errors(self) -> Result:
        """The columns of errors.csv, for the solve's orders."""
        return self.table("errors")

    @property
    def quantities(self) -> Result:
        """The columns of quantities.csv: Stokes, Reynolds, and the solve's other orders."""
        return self.table("quantities")

    @property
    def reynolds(self) -> dict[str, Any]:
        """Reynolds' row of the quantities, with its relative errors."""
        return self.quantities.rows()[1]

    @property
    def verdict(self) -> dict[str, Any]:
        """The row of verdict.csv: whether Reynolds meets the solve's tolerance."""
        return self.table("verdict").rows()[0]

    @property
    def si(self) -> Result:
        """The columns of si.csv, for a channel with lengths and a viscosity."""
        return self.table("si")

    @property
    def walls(self) -> Result:
        """The columns of walls.csv: pressure and shear along both walls, by Stokes and by Reynolds."""
        return self.table("walls")

    @property
    def eddies(self) -> Result:
        """The columns of eddies.csv, the strongest first."""
        return self.table("eddies")

    @property
    def separations(self) -> Result:
        """The columns of separations.csv: where the flow leaves a wall at rest, or meets it again."""
        return self.table("separations")

    def sample(self, x: ArrayLike, s: ArrayLike, minus_order: int | None = None) -> Result | Grid:
        """u, v, omega, p, psi and more at (x, s), which broadcast; less the series through minus_order."""
        x, s = points(x, s)
        order = _WHOLE_FLOW if minus_order is None else order_of(minus_order)
        return shaped(self._fetch(lib.TgSolutionFields, order, x.size, x.ctypes, s.ctypes), x.shape)

    def gradient(self, wall: str = "top", changes: Any = None, *, progress: Progress | None = None) -> Result:
        """The derivatives of Q, dp and drag as a smooth wall at rest rises by t f(x), for each function f of changes.

        Without changes, it gives nodes x, and columns such that the derivative of Q is `result.Q @ f(result.x)`.
        """
        return along(self._fetch(lib.TgSolutionGradient, encode("wall", wall), progress=progress), changes)

    def plot(self, field: Any = None, ax: Any = None, **style: Any) -> Any:
        """Draws a field of sample(), by default u, with the streamlines. Returns the Matplotlib axes."""
        field, ax = _plots.axes_last(field, ax)
        ax = self.sample(self.channel._stations(), np.linspace(0, 1, 41)[:, None]).plot(field, ax, **style)
        return self.channel.plot(ax)

    def close(self) -> None:
        """Frees the solution now, and not when the last reference goes. The summary stays."""
        with self.channel._turn():
            self._solution.close()

    def __enter__(self) -> "Flow":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        summary = self.__dict__.get("summary", {})
        if name not in summary:
            raise AttributeError(f"a flow has no {name}, but has {', '.join(summary)}")
        return summary[name]

    def __getitem__(self, name: str) -> Any:
        return self.summary[name]

    def __contains__(self, name: object) -> bool:
        return name in self.summary

    def keys(self) -> Iterable[str]:
        return self.summary.keys()

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """A flow is a table of one row, as pandas.DataFrame(flow) needs."""
        yield dict(self.summary)

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.summary]

    def __reduce__(self) -> Any:
        raise TypeError("a Flow cannot be copied or pickled, but its summary and its tables can")

    def __repr__(self) -> str:
        numbers = ", ".join(f"{name}={self[name]:.7g}" for name in ("eps", "Q", "dp", "drag", "load"))
        return f"<thingap.Flow by {self.method}: {numbers}, fe_error={self.fe_error:.1e}>"
