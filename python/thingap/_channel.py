"""A channel, which is two walls and a drive, and the Stokes flow in it."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from ctypes import byref, c_char_p, c_void_p
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _plots
from ._library import Call, Handle, InputError, InputWarning, Progress, check, elements_lock, lib, warn
from ._result import Grid, Result, along, concatenate, fetch, shaped
from ._settings import Doubles, doubles, encode, number_of, order_of, points, set_option, snapshot, tables_as_files

_GOAL_FIELDS, _GOAL_ERRORS = range(2)
_EVERY_ORDER = _WHOLE_FLOW = -1
# A misfit below this is no news.
_ROUND_OFF = 1e-10
# Where a channel and its unpickled copy are compared: multiples of the golden ratio, which favour no wave.
_WITNESSES = np.arange(1, 65) * 0.6180339887498949 % 1
# The options that belong to one call. All others describe the channel.
_SETTINGS = ("eps", "orders", "max_order", "tolerance", "method", "digits", "across", "along", "mesh")
# With one of these, a table may take a solve by PETSc.
_OF_SURFACES = ("surface", "bottom_surface", "angle", "period_z", "profile", "bottom_profile")


class Channel:
    """Two walls of period 1, and what drives the flow between them. It never changes.

    The keywords are the program's options: a, gap, top, bottom, set, polygon, bottom_polygon, profile, bottom_profile,
    v0, v1, dp, flux, period, height, viscosity, re, density, and those of a profile. gap, top and bottom may each be a formula, a
    function of x, a SciPy spline, a Fourier, or samples (x, y). tolerance is the misfit allowed where one is fitted,
    as a share of the smallest gap or of a wall's range; `fit` reports what was reached.

    A formula in x and z, an angle, or surface and bottom_surface, each a file or a 2D array, make it a surface.
    """

    def __init__(self, *, tolerance: float | None = None, **options: Any) -> None:
        options = {name: value for name, value in options.items() if value is not None}
        self._tolerance = None if tolerance is None else number_of("tolerance", tolerance)
        if self._tolerance is not None and not 0 <= self._tolerance < 1:
            raise InputError(f"tolerance {tolerance}: a fit's must be a share, from 0 to 1")
        self._lock = threading.RLock()
        self._is_busy = False
        self._warned: set[bytes] = set()
        self._study = Handle(lib.TgStudyDestroy)
        check(lib.TgStudyCreate(self._study.place))
        with tables_as_files(options) as given:
            for name, value in given.items():
                set_option(self._study, name, value, self._tolerance)
            Call()(lib.TgStudyCheck, self._study)
        self._options = {name: snapshot(value) for name, value in options.items()}
        formulas = " ".join(value for name in ("gap", "top", "bottom") if isinstance(value := options.get(name), str))
        self._may_be_surface = "z" in formulas or any(name in options for name in _OF_SURFACES)
        self._pass_on_warnings()
        self._judge_fit()

    def _judge_fit(self) -> None:
        for row in self.fit.rows():
            misfit = f"-{row['wall']}: the fit misses the given values by {row['misfit']:.2g} of their scale"
            is_function = callable(self._options[row["wall"]])
            if self._tolerance is not None and row["misfit"] > max(self._tolerance, _ROUND_OFF):
                cure = "give a spline, or a polygon" if is_function else 'give a smaller fit_tolerance, or fit="lines"'
                raise InputError(f"{misfit}; allow a larger tolerance, {cure}")
            if self._tolerance is None and row["misfit"] > _ROUND_OFF and is_function:
                warn(f"{misfit}; results are those of the fitted wall. Give a tolerance to accept that", InputWarning)

    def _pass_on_warnings(self) -> None:
        text = c_char_p()
        for index in count():
            check(lib.TgStudyWarning(self._study, index, byref(text)))
            if text.value is None:
                return
            if text.value not in self._warned:
                self._warned.add(text.value)
                warn(text.value.decode(), InputWarning)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """A channel and its flows share their terms, so they serve one call at a time."""
        with self._lock:
            if self._is_busy:
                raise InputError("the channel is in use by the call that reports its progress")
            try:
                self._is_busy = True
                yield
            finally:
                self._is_busy = False

    @contextmanager
    def _with(self, settings: Mapping[str, Any]) -> Iterator[None]:
        """Each setting is the call's, or else the channel's, or else the program's default."""
        for name in settings.keys() - _SETTINGS:
            raise InputError(f"{name}: no such setting; a call takes {', '.join(_SETTINGS)}, and Channel() the rest")
        with self._turn():
            for name in _SETTINGS:
                value = settings.get(name)
                set_option(self._study, name, self._options.get(name) if value is None else value)
            yield
            self._pass_on_warnings()

    def _fetch(self, function: Callable[..., int], *arguments: object) -> Result:
        with self._with({}):
            return fetch(function, self._study, *arguments)

    def table(self, name: str, *, progress: Progress | None = None, **settings: Any) -> Result:
        """Any table of the C library's TgStudyTable."""
        lock: Any = elements_lock if name == "forecast" or self._may_be_surface else nullcontext()
        with self._with(settings), lock:
            return fetch(lib.TgStudyTable, self._study, encode("table", name), progress=progress)

    # ---- The walls ----

    @property
    def fit(self) -> Result:
        """A row for each wall that was fitted to a function, to samples or to a profile, with its misfit."""
        return self.table("fit")

    @property
    def geometry(self) -> dict[str, Any]:
        """h_min, h_max, I1, I2, I3 with their enclosures; the theorem's eps_limit; the drive; and the walls' eps."""
        return self.table("geometry").rows()[0]

    def radii(self, max_order: int | None = None) -> Result:
        """The paper's r_k, with their enclosures."""
        return self.table("radii", max_order=max_order)

    def advise_cutoff(self, eps: Any = None) -> dict[str, Any]:
        """For a profile: whether the paper's theorem covers it at eps and, if not, the cutoff with which it does."""
        return self.table("cutoff", eps=eps).rows()[0]

    def walls(self, x: ArrayLike) -> Result | Grid:
        """bottom, top and h at each x, and their slopes."""
        x = doubles("x", x)
        return shaped(self._fetch(lib.TgStudyWalls, x.size, x.ctypes), x.shape)

    def h(self, x: ArrayLike) -> Doubles:
        """The gap at each x."""
        return self.walls(x)["h"]

    def _stations(self) -> Doubles:
        """Places along x that show the walls."""
        return np.union1d(np.linspace(0, 1, 301), self.table("stations")["x"])

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Draws the walls, and returns the Matplotlib axes."""
        return _plots.plot_walls(dict(self.walls(self._stations()).items()), ax, **style)

    # ---- The series ----

    def series(self, max_order: int | None = None) -> Result:
        """The columns of flux.csv: the coefficients of eps^order in Q and in dp."""
        return self.table("flux", max_order=max_order)

    def flux_terms(self, max_order: int | None = None) -> Doubles:
        """Q^(0), Q^(2), and so on."""
        return self.series(max_order)["Q"]

    def term(self, order: int, x: ArrayLike, s: ArrayLike) -> Result | Grid:
        """The coefficients of eps^order in u, v, omega and p at (x, s), which broadcast. Order 0 is Reynolds."""
        x, s = points(x, s)
        return shaped(self._fetch(lib.TgStudyTerm, order_of(order), x.size, x.ctypes, s.ctypes), x.shape)

    def terms(self, x: ArrayLike, s: ArrayLike, max_order: int | None = None) -> Result:
        """The columns of terms.csv: a row for each point and each order."""
        x, s = points(x, s)
        with self._with({"max_order": max_order}):
            return fetch(lib.TgStudyTerm, self._study, _EVERY_ORDER, x.size, x.ctypes, s.ctypes)

    def quantities(self, eps: Any = None, orders: Any = None) -> Result:
        """Q, dp, drag, load and the rest, by the series through each order. It needs no solve."""
        return self.table("quantities", eps=eps, orders=orders)

    @property
    def reynolds(self) -> dict[str, Any]:
        """The same by Reynolds' equation, in which eps plays no part."""
        return self.table("reynolds").rows()[0]

    def gradient(self, wall: str = "top", changes: Any = None) -> Result:
        """As Flow.gradient, by Reynolds' equation."""
        return along(self._fetch(lib.TgStudyGradient, encode("wall", wall)), changes)

    def bound(self, eps: Any = None, orders: Any = None, digits: int | None = None, **settings: Any) -> Result:
        """The columns of bounds.csv: the paper's bounds, and intervals that hold the true errors."""
        return self.table("bounds", eps=eps, orders=orders, digits=digits, **settings)

    def advise(self, tolerance: float | str, eps: Any = None, **settings: Any) -> Result:
        """Which order meets an absolute tolerance (advice.csv), or a relative one such as "2%" (verdict.csv)."""
        return self.table("advice", tolerance=tolerance, eps=eps, **settings)

    # ---- The Stokes flow ----

    @contextmanager
    def _on(self, comm: Any) -> Iterator[None]:
        """The study only borrows a communicator, which its owner may free after the call."""
        if comm is not None:
            if not (hasattr(comm, "py2f") and hasattr(comm, "Get_rank") and comm):
                raise InputError("comm: must be a live communicator of mpi4py")
            check(lib.TgStudySetFortranCommunicator(self._study, comm.py2f()))
        try:
            yield
        finally:
            lib.TgStudyUnsetCommunicator(self._study)

    def _solve(self, goal: int, comm: Any, progress: Progress | None, settings: Mapping[str, Any]) -> "Flow":
        method = settings.get("method") or self._options.get("method")
        uses_elements = comm is not None or not (isinstance(method, str) and method == "ritz")
        lock: Any = elements_lock if uses_elements else nullcontext()
        solution = Handle(lib.TgSolutionDestroy, lock)
        with self._with(settings), lock, self._on(comm):
            Call(progress)(lib.TgStudySolve, self._study, goal, solution.place)
        return Flow(self, solution, uses_elements)

    def solve(self, eps: Any = None, *, comm: Any = None, progress: Progress | None = None, **settings: Any) -> "Flow":
        """The Stokes flow. The settings are method, digits, orders, tolerance, across, along and mesh.

        comm is an mpi4py communicator. progress is called with each message, and cancels by returning False.
        """
        return self._solve(_GOAL_FIELDS, comm, progress, {"eps": eps, **settings})

    def sweep(
        self,
        eps: Any = None,
        orders: Any = None,
        *,
        comm: Any = None,
        progress: Progress | None = None,
        **settings: Any,
    ) -> Result:
        """The columns of errors.csv: the true error of each order at each eps, ascending. Keywords are as for solve.

        Its parts are slopes, quantities, verdict and, with a viscosity, si.
        """
        tables = []
        kept: list[Handle] = []
        listed = self.table("eps", eps=eps)
        for value in listed["eps"]:
            asked = {"eps": None if listed["is_own"][0] else value, "orders": orders, **settings}
            with self._solve(_GOAL_ERRORS, comm, progress, asked) as flow:
                errors = flow._fetch(lib.TgSolutionTable, b"errors", kept=kept)
                errors.parts = {name: part for name, part in flow.table("summary").parts.items() if name != "errors"}
                tables.append(errors)
        whole = concatenate(tables)
        addresses = (c_void_p * len(kept))(*(handle._as_parameter_ for handle in kept))
        whole.parts["slopes"] = fetch(lib.TgFitSlopes, len(kept), addresses)
        return whole

    def forecast(self, eps: Any = None, *, comm: Any = None, **settings: Any) -> Result:
        """The method, mesh, unknowns and memory_MB that a sweep is expected to need at each eps, as by -dry_run."""
        with self._with({"eps": eps, **settings}), elements_lock, self._on(comm):
            return fetch(lib.TgStudyTable, self._study, b"forecast")

    def write_mesh(self, path: Any, eps: Any = None, across: int | None = None, along: int | None = None) -> dict[str, Any]:
        """Writes the periodic quartic mesh for Gmsh, and returns its size. solve(eps, mesh=path) reads it."""
        with self._with({"eps": eps, "across": across, "along": along}), elements_lock:
            return fetch(lib.TgStudyWriteMesh, self._study, encode("path", path)).rows()[0]

    def _heights(self) -> Any:
        """For a surface, the formulas or the digests of its maps."""
        try:
            walls = self.walls(_WITNESSES)
        except InputError:
            cases = self.table("cases", eps=None if "period" in self._options else 1)
            return f"{cases['gap'][0]} {cases['bottom'][0]}"
        return np.array([walls["bottom"], walls["top"]])

    def __reduce__(self) -> Any:
        return _rebuild, (self._tolerance, self._options, self._heights())

    def __repr__(self) -> str:
        plain = (str, int, float, dict)
        words = (
            f"{name}={value!r}" if isinstance(value, plain) else f"{name}=..." for name, value in self._options.items()
        )
        return f"thingap.Channel({', '.join(words)})"


def _rebuild(tolerance: float | None, options: Mapping[str, Any], heights: Any) -> Channel:
    channel = Channel(tolerance=tolerance, **options)
    now = channel._heights()
    if isinstance(heights, str):
        is_same = now == heights
    else:
        is_same = np.allclose(now, heights, rtol=0, atol=_ROUND_OFF * np.abs(heights).max())
    if not is_same:
        raise InputError("the pickled channel's file or function has changed since, and now gives other walls")
    return channel


class Flow:
    """What Channel.solve returns. The keys of summary.json, such as Q, dp, drag and load, are its attributes and items.

    `notes` says why any of them is NaN.
    Where it was solved on a communicator, its methods and close() are collective.
    """

    def __init__(self, channel: Channel, solution: Handle, uses_elements: bool) -> None:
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

    def sections(self, x: ArrayLike, z: ArrayLike) -> Result | Grid:
        """A surface's gap h, pressure p, flux q and q_z, and psi, by Stokes and by Reynolds. Each is an array [z, x]."""
        x, z = doubles("x", x).ravel(), doubles("z", z).ravel()
        return shaped(self._fetch(lib.TgSolutionSections, x.size, x.ctypes, z.size, z.ctypes), (z.size, x.size))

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


def constants(max_order: int = 50) -> Result:
    """The columns of constants.csv: the paper's universal constants, such as rho_k and theta_k."""
    return Channel().table("constants", max_order=max_order)


def write_exact_series(folder: Any, max_order: int = 30, cas: str = "sympy") -> Result:
    """Writes the matrices and flux formulas in rationals, as constants -exact does, and returns their constants."""
    return fetch(lib.TgWriteExactSeries, encode("folder", folder), encode("cas", cas), order_of(max_order))


def tighten(
    orders: Any = None,
    *,
    seed: int | None = None,
    modes: int | None = None,
    starts: int | None = None,
    steps: int | None = None,
    max_eps: float | None = None,
    comm: Any = None,
    progress: Progress | None = None,
) -> Result:
    """The columns of tighten.csv: the gaps on which the a priori bound is tightest. Its part is trials."""
    channel = Channel(seed=seed, modes=modes, starts=starts, steps=steps, max_eps=max_eps)
    with channel._with({"orders": orders}), elements_lock, channel._on(comm):
        return fetch(lib.TgStudyTighten, channel._study, progress=progress)
