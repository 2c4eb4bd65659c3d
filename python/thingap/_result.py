"""Named arrays, as the library hands them over."""

import ctypes
from collections.abc import Callable, Iterable, Sequence
from ctypes import byref, c_char_p, c_int, c_size_t, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._library import Call, Handle, InputError, Progress, check, lib
from ._settings import doubles

_NUMBER, _INTEGER, _FLAG, _TEXT = range(4)


class Result(dict[str, NDArray[Any]]):
    """A dictionary of arrays of one shape, which are its attributes too. NaN stands where a value does not apply."""

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name not in self:
            raise AttributeError(f"there is no {name}, but there are {', '.join(self)}")
        return self[name]

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self]

    def rows(self) -> list[dict[str, Any]]:
        """Each row as a dictionary of plain Python values."""
        columns = [column.ravel().tolist() for column in self.values()]
        return [dict(zip(self, values, strict=True)) for values in zip(*columns, strict=True)]

    def plot(self, y: Any = None, ax: Any = None, **style: Any) -> Any:
        """Draws the column or columns y, or the usual ones, and returns the Matplotlib axes. These may come first."""
        return _plots.plot_table(self, *_plots.axes_last(y, ax), **style)


class Sweep(Result):
    """The columns of errors.csv, with the sweep's other tables as attributes. si is empty without a viscosity."""

    quantities: Result
    verdict: Result
    si: Result


def _read_column(handle: Handle, name: bytes, kind: int, rows: int) -> NDArray[Any]:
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


def fetch(
    function: Callable[..., int], *arguments: object, shape: Sequence[int] = (-1,), progress: Progress | None = None
) -> Result:
    """Calls a function whose last argument is the place for a TgResult."""
    handle, result = Handle(lib.TgResultDestroy), Result()
    rows, columns, name, kind = c_size_t(), c_size_t(), c_char_p(), c_int()
    try:
        Call(progress)(function, *arguments, handle.place)
        check(lib.TgResultSize(handle, byref(rows), byref(columns)))
        for index in range(columns.value):
            check(lib.TgResultColumn(handle, index, byref(name), byref(kind)))
            key = name.value or b""
            result[key.decode()] = _read_column(handle, key, kind.value, rows.value).reshape(shape)
    finally:
        handle.close()
    return result


def concatenate(tables: Sequence[Result]) -> Result:
    return Result({name: np.concatenate([table[name] for table in tables]) for name in tables[0]})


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
    return Result({name: (values[0] if is_one else values) @ gradient[name] for name in ("Q", "dp", "drag")})
