"""Named arrays, as the library hands them over."""

import ctypes
from collections.abc import Callable, Iterable, Iterator, Sequence
from ctypes import byref, c_char_p, c_int, c_size_t, c_void_p
from itertools import count
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._library import Call, Handle, InputError, Progress, check, lib
from ._settings import doubles

_NUMBER, _INTEGER, _FLAG, _TEXT = range(4)


class Result(dict[str, NDArray[Any]]):
    """A dictionary of arrays of one shape, which are its attributes too. NaN stands where a value does not apply.

    `notes` says why values are missing. `parts` holds the other tables that the same work gave, which are attributes too.
    """

    def __init__(self, *arguments: Any, **columns: Any) -> None:
        super().__init__(*arguments, **columns)
        self.notes: list[str] = []
        self.parts: dict[str, Result] = {}

    def _lack(self, name: object) -> str:
        names = ", ".join([*self, *vars(self).get("parts", ())])
        return " ".join([f"there is no {name}, but there are {names}.", *vars(self).get("notes", ())])

    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(self._lack(name))

    def __getattr__(self, name: str) -> Any:
        for holder in self, vars(self).get("parts", {}):
            if name in holder:
                return holder[name]
        raise AttributeError(self._lack(name))

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self, *self.parts]

    def rows(self) -> list[dict[str, Any]]:
        """Each row as a dictionary of plain Python values."""
        columns = [column.ravel().tolist() for column in self.values()]
        return [dict(zip(self, values, strict=True)) for values in zip(*columns, strict=True)]

    def plot(self, y: Any = None, ax: Any = None, **style: Any) -> Any:
        """Draws the column or columns y, or the usual ones, and returns the Matplotlib axes. These may come first."""
        return _plots.plot_table(self, *_plots.axes_last(y, ax), **style)


class Grid:
    """A Result at one point, or on a grid of points. It differs in that iterating gives its rows, and not its names.

    It is no dictionary, because pandas.DataFrame takes one only if its arrays are flat.
    """

    def __init__(self, table: Result, shape: Sequence[int]) -> None:
        self._arrays = Result({name: column.reshape(shape) for name, column in table.items()})
        self._arrays.notes = table.notes

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._arrays, name)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._arrays[name]

    def __contains__(self, name: object) -> bool:
        return name in self._arrays

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self._arrays.rows())

    def __dir__(self) -> Iterable[str]:
        return dir(self._arrays)

    def __repr__(self) -> str:
        return f"Grid({self._arrays!r})"


def shaped(table: Result, shape: Sequence[int]) -> Result | Grid:
    """Gives a table with a row for each point the shape of the points."""
    return table if len(shape) == 1 else Grid(table, shape)


def _read_column(handle: object, name: bytes, kind: int, rows: int) -> NDArray[Any]:
    if kind == _TEXT:
        texts = [c_char_p() for _ in range(rows)]
        for row, text in enumerate(texts):
            check(lib.TgResultText(handle, name, row, byref(text)))
        return np.array([(text.value or b"").decode() for text in texts], dtype=str)
    source, values = c_void_p(), np.empty(rows)
    check(lib.TgResultNumbers(handle, name, byref(source)))
    ctypes.memmove(values.ctypes.data, source, values.nbytes)
    if kind == _NUMBER or not np.isfinite(values).all():
        return values
    return values.astype(bool if kind == _FLAG else np.int64)


def _read(handle: object, with_parts: bool = True) -> Result:
    result = Result()
    rows, columns, name, kind, part = c_size_t(), c_size_t(), c_char_p(), c_int(), c_void_p()
    check(lib.TgResultSize(handle, byref(rows), byref(columns)))
    for index in range(columns.value):
        check(lib.TgResultColumn(handle, index, byref(name), byref(kind)))
        key = name.value or b""
        result[key.decode()] = _read_column(handle, key, kind.value, rows.value)
    for index in count():
        check(lib.TgResultPart(handle, index, byref(name), byref(part)))
        if name.value is None:
            break
        if name.value == b"notes":
            result.notes = _read(part)["note"].tolist()
        elif with_parts:
            result.parts[name.value.decode()] = _read(part)
    return result


def fetch(
    function: Callable[..., int],
    *arguments: object,
    progress: Progress | None = None,
    kept: list[Handle] | None = None,
    with_parts: bool = True,
) -> Result:
    """Calls a function whose last argument is the place for a TgResult, which is freed, or else joins `kept`."""
    handle = Handle(lib.TgResultDestroy)
    try:
        Call(progress)(function, *arguments, handle.place)
        return _read(handle, with_parts)
    finally:
        if kept is None:
            handle.close()
        else:
            kept.append(handle)


def concatenate(tables: Sequence[Result]) -> Result:
    whole = Result({name: np.concatenate([table[name] for table in tables]) for name in tables[0]})
    whole.notes = list(dict.fromkeys(note for table in tables for note in table.notes))
    whole.parts = {name: concatenate([table.parts[name] for table in tables]) for name in tables[0].parts}
    return whole


def along(gradient: Result, changes: Any) -> Result:
    """The derivatives for each change of shape; the gradient itself if there are none."""
    if changes is None:
        return gradient
    x, is_one = gradient["x"], callable(changes)
    functions = [changes] if is_one else list(changes) if isinstance(changes, Iterable) else [None]
    if not all(map(callable, functions)):
        raise InputError("changes: needs a function of an array x, or a list of them")
    arrays = [doubles("changes", function(x.copy())) for function in functions]
    if any(array.shape not in ((), x.shape) for array in arrays):
        raise InputError("changes: each function must give one value for each x")
    values = np.array([np.broadcast_to(array, x.shape) for array in arrays]).reshape(-1, len(x))
    names = [name for name in ("Q", "dp", "drag") if name in gradient]
    derivatives = Result({name: (values[0] if is_one else values) @ gradient[name] for name in names})
    derivatives.notes = gradient.notes
    return derivatives
