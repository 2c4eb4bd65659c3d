"""From Python's values to the library's options and arrays."""

import copy
import math
import operator
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Call, Handle, InputError, WallFunction, check, lib

Doubles = NDArray[np.float64]

# What a wall that is not smooth to round-off is fitted to, unless a tolerance is given.
DEFAULT_TOLERANCE = 1e-6

_CURVES = ("gap", "top", "bottom")
_POINTS = (*_CURVES, "polygon", "bottom_polygon", "profile", "bottom_profile")
_PROFILES = ("profile", "bottom_profile")
_WORDS = ("columns", "units", "bottom_columns", "bottom_units", "pixel")
_MAPS = ("surface", "bottom_surface")


@dataclass(frozen=True)
class Fourier:
    """The wall or gap that is the sum over n from 0 of cos[n] cos(2 pi n x) + sin[n] sin(2 pi n x)."""

    cos: ArrayLike = ()
    sin: ArrayLike = ()


def doubles(name: str, values: Any) -> Doubles:
    """A masked value becomes NaN. A unit would be lost, so it is refused."""
    if _has_unit(values):
        raise InputError(
            f"{name}: {_describe(values)} carries a unit, which would be lost; give plain numbers in SI, a length as text "
            'such as "12um", or a profile with units="mm,um"'
        )
    if isinstance(values, list | tuple):
        values = [item if np.isscalar(item) or item is None else doubles(name, item)[()] for item in values]
    try:
        array = np.asanyarray(values) if not isinstance(values, list) else np.array(values, dtype=object)
        if array.dtype.kind not in "iufO" or (array.dtype.kind == "O" and any(map(_is_not_real, array.flat))):
            raise TypeError
        floats = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: needs real numbers, in rows of one length, and not {_describe(values)}") from None
    return np.array(floats.filled(np.nan) if hasattr(floats, "filled") else floats, order="C")


def _has_unit(value: object) -> bool:
    """Whether it is a quantity of pint, Astropy or unyt."""
    return hasattr(type(value), "units") or hasattr(type(value), "to_value")


def _is_not_real(value: object) -> bool:
    return value is None or isinstance(value, str | bytes | bool | complex)


def _describe(value: object) -> str:
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def points(x: ArrayLike, s: ArrayLike) -> tuple[Doubles, Doubles]:
    arrays = doubles("x", x), doubles("s", s)
    try:
        first, second = np.broadcast_arrays(*arrays)
    except ValueError:
        raise InputError(f"x and s have the shapes {arrays[0].shape} and {arrays[1].shape}, which do not fit") from None
    return np.array(first, order="C"), np.array(second, order="C")


def order_of(order: Any) -> int:
    if isinstance(order, bool) or not hasattr(order, "__index__") or not 0 <= operator.index(order) < 2**31:
        raise InputError(f"order {_describe(order)}: must be an even whole number from 0")
    return operator.index(order)


def encode(name: str, text: Any) -> bytes:
    try:
        data = os.fsencode(text)
    except (TypeError, UnicodeError):
        raise InputError(f"{name}: needs text, and not {_describe(text)}") from None
    if b"\0" in data:
        raise InputError(f"{name}: the text holds a null character")
    return data


def number_of(name: str, value: Any) -> float:
    array = doubles(name, value)
    if array.size != 1:
        raise InputError(f"{name}: needs one number, and not {_describe(value)}")
    return float(array.item())


def _set_function(study: Handle, name: str, function: Callable[[float], Any], tolerance: float) -> None:
    call = Call()

    def evaluate(x: float) -> float:
        value = function(x)
        return value if isinstance(value, float) else number_of(f"-{name}: at x = {x:g}, the function", value)

    def sample(x: float, _context: object) -> float:
        value = call.guarded(evaluate, x)
        return math.nan if value is None else float(value)

    call(lib.TgStudySetFunction, study, name.encode(), WallFunction(sample), None, tolerance)


def _fit_function(study: Handle, name: str, function: Callable[[float], Any], tolerance: float | None) -> None:
    if tolerance is None and not hasattr(function, "antiderivative"):  # which a spline has
        try:
            return _set_function(study, name, function, 0)
        except InputError:
            pass
    return _set_function(study, name, function, DEFAULT_TOLERANCE if tolerance is None else tolerance)


def _set_fourier(study: Handle, name: str, series: Fourier) -> None:
    parts = [np.atleast_1d(doubles(f"-{name}", part)) for part in (series.cos, series.sin)]
    if any(part.ndim != 1 for part in parts):
        raise InputError(f"-{name}: Fourier takes two flat lists of coefficients")
    count = max(map(len, parts))
    cos, sin = (np.pad(part, (0, count - len(part))) for part in parts)
    Call()(lib.TgStudySetFourier, study, name.encode(), count, cos.ctypes, sin.ctypes)


def _set_points(study: Handle, name: str, value: Any) -> None:
    """Takes (x, y), or rows of x and y. Two rows of two are (x, y) unless only vertices make sense."""
    array = doubles(f"-{name}", value)
    if array.ndim != 2 or 2 not in array.shape:
        raise InputError(f"-{name}: needs a formula, a function or (x, y), two arrays of one length")
    is_rows = len(array) != 2 or (array.shape == (2, 2) and list(array[:, 0]) == [0, 1] and array[0, 1] != 1)
    x, y = np.array(array.T if is_rows else array, order="C")
    Call()(lib.TgStudySetPoints, study, name.encode(), len(x), x.ctypes, y.ctypes)


def _set_map(study: Handle, name: str, value: Any) -> None:
    array = doubles(f"-{name}", value)
    if array.ndim != 2:
        raise InputError(f"-{name}: needs a file, or an array of two dimensions with x along each row")
    Call()(lib.TgStudySetMap, study, name.encode(), *array.shape, array.ctypes)


def _parameter_text(key: str, value: Any) -> str:
    """A length is text, such as "5um"."""
    is_length = isinstance(value, str) and value[-1:].isalpha() and "," not in value
    return str(value) if is_length else repr(number_of(f"-set: {key}", value))


def _text_of(name: str, value: Any) -> Any:
    """None for a value that is not text."""
    if isinstance(value, str | bytes | os.PathLike):
        return value
    if isinstance(value, bool) and name == "level":
        return "on" if value else "off"
    if isinstance(value, Mapping) and name == "set":
        return ",".join(f"{key}={_parameter_text(key, item)}" for key, item in value.items())
    if isinstance(value, list | tuple) and name in _WORDS:
        return ",".join(map(str, value))
    return None


@contextmanager
def tables_as_files(options: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The options, with each pandas table of points in a file, where the library reads its names and units."""
    given = dict(options)
    with ExitStack() as stack:
        for name in *_PROFILES, *_MAPS:
            table = given.get(name)
            if table is None or not hasattr(table, "to_csv"):
                continue
            labels = getattr(table, "columns", [getattr(table, "name", None)])
            is_matrix = name in _MAPS and len(labels) > 3 and table.select_dtypes("number").shape[1] > 3
            if not is_matrix and all(isinstance(label, str) for label in labels):
                given[name] = os.path.join(stack.enter_context(TemporaryDirectory()), type(table).__name__)
                if len(labels) == 1 and table.index.name is None and table.index.dtype.kind == "f":
                    table = table.rename_axis("x")
                table.to_csv(given[name], index=any(table.index.names), na_rep="NaN")
        yield given


def snapshot(value: Any) -> Any:
    """A copy that the caller's later changes do not reach. A function is kept as it is, unless it is a spline."""
    return value if callable(value) and not hasattr(value, "antiderivative") else copy.deepcopy(value)


def set_option(study: Handle, name: str, value: Any, tolerance: float | None = None) -> None:
    key, text = encode("an option's name", name), _text_of(name, value)
    if value is None or (name == "set" and text == ""):
        check(lib.TgStudyUnset(study, key))
    elif text is not None:
        check(lib.TgStudySet(study, key, encode(f"-{name}", text)))
    elif name in _MAPS:
        _set_map(study, name, value)
    elif isinstance(value, Fourier):
        _set_fourier(study, name, value)
    elif callable(value):
        _fit_function(study, name, value, tolerance)
    elif name in _POINTS and not (name in _CURVES and np.isscalar(value)):
        _set_points(study, name, value)
    else:
        numbers = doubles(f"-{name}", value)
        check(lib.TgStudySetNumbers(study, key, numbers.size, numbers.ctypes))
