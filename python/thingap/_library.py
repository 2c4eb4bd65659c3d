"""libthingap through ctypes: its functions, its statuses as exceptions, and calls that can be interrupted."""

import ctypes
import os
import signal
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

Progress = Callable[[str], object]


class InputError(ValueError):
    """The input was refused. The message is the command line's."""


class SolveError(RuntimeError):
    """The work failed or was cancelled: no convergence, an overflow, or too little memory."""


class InputWarning(UserWarning):
    """The input was taken, but perhaps not as it was meant."""


class AccuracyWarning(UserWarning):
    """There is a result, but short of the digits that were asked for."""


for _class in InputError, SolveError, InputWarning, AccuracyWarning:
    _class.__module__ = "thingap"

_SIGNALS = signal.valid_signals()

OK, FAILED, BAD_INPUT, INACCURATE = range(4)

WallFunction = ctypes.CFUNCTYPE(c_double, c_double, c_void_p)
_ProgressFunction = ctypes.CFUNCTYPE(c_bool, c_char_p, c_void_p)

_OBJECT = _ARRAY = c_void_p
_NEW = POINTER(c_void_p)
_ARGUMENTS: dict[str, list[Any]] = {
    "TgResultSize": [_OBJECT, POINTER(c_size_t), POINTER(c_size_t)],
    "TgResultColumn": [_OBJECT, c_size_t, POINTER(c_char_p), POINTER(c_int)],
    "TgResultNumbers": [_OBJECT, c_char_p, _NEW],
    "TgResultText": [_OBJECT, c_char_p, c_size_t, POINTER(c_char_p)],
    "TgResultPart": [_OBJECT, c_size_t, POINTER(c_char_p), _NEW],
    "TgResultDestroy": [_OBJECT],
    "TgStudyCreate": [_NEW],
    "TgStudyDestroy": [_OBJECT],
    "TgStudySet": [_OBJECT, c_char_p, c_char_p],
    "TgStudySetNumbers": [_OBJECT, c_char_p, c_size_t, _ARRAY],
    "TgStudyUnset": [_OBJECT, c_char_p],
    "TgStudySetFunction": [_OBJECT, c_char_p, WallFunction, c_void_p, c_double],
    "TgStudySetFourier": [_OBJECT, c_char_p, c_size_t, _ARRAY, _ARRAY],
    "TgStudySetPoints": [_OBJECT, c_char_p, c_size_t, _ARRAY, _ARRAY],
    "TgStudySetMap": [_OBJECT, c_char_p, c_size_t, c_size_t, _ARRAY],
    "TgStudySetFortranCommunicator": [_OBJECT, c_int],
    "TgStudyUnsetCommunicator": [_OBJECT],
    "TgStudyCheck": [_OBJECT],
    "TgStudyWarning": [_OBJECT, c_size_t, POINTER(c_char_p)],
    "TgStudyTable": [_OBJECT, c_char_p, _NEW],
    "TgStudyWalls": [_OBJECT, c_size_t, _ARRAY, _NEW],
    "TgStudyTerm": [_OBJECT, c_int, c_size_t, _ARRAY, _ARRAY, _NEW],
    "TgStudyGradient": [_OBJECT, c_char_p, _NEW],
    "TgStudySolve": [_OBJECT, c_int, _NEW],
    "TgStudyWriteMesh": [_OBJECT, c_char_p, _NEW],
    "TgStudyTighten": [_OBJECT, _NEW],
    "TgSolutionTable": [_OBJECT, c_char_p, _NEW],
    "TgSolutionFields": [_OBJECT, c_int, c_size_t, _ARRAY, _ARRAY, _NEW],
    "TgSolutionSections": [_OBJECT, c_size_t, _ARRAY, c_size_t, _ARRAY, _NEW],
    "TgSolutionGradient": [_OBJECT, c_char_p, _NEW],
    "TgSolutionDestroy": [_OBJECT],
    "TgFitSlopes": [c_size_t, _ARRAY, _NEW],
    "TgWriteExactSeries": [c_char_p, c_char_p, c_int, _NEW],
    "TgSetProgress": [c_void_p, c_void_p],
}


def _load() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(str(Path(__file__).with_name("libthingap.so")))
    except OSError as error:
        raise ImportError(
            f"thingap cannot load its library: {error}. In a checkout, use ./run python. A wheel needs the libraries "
            "that it was built with."
        ) from None
    for name, arguments in _ARGUMENTS.items():
        getattr(library, name).argtypes = arguments
    library.TgLastError.restype = library.TgVersion.restype = c_char_p
    return library


lib = _load()


def version() -> str:
    return str(lib.TgVersion().decode())


def warn(message: str, category: type[Warning]) -> None:
    """Blames the first caller outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in ("thingap", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def check(status: int) -> None:
    if status == OK:
        return
    message = lib.TgLastError().decode(errors="replace")
    if status != INACCURATE:
        raise (InputError if status == BAD_INPUT else SolveError)(message)
    warn(message, AccuracyWarning)


class Call:
    """One call into the library, during which Python code may run and raise.

    An exception cannot pass through C. So it is kept, the library is told to stop, and it is raised afterwards. That
    goes for the handlers of signals too, which Python runs at any line of a callback.
    """

    def __init__(self, progress: Progress | None = None) -> None:
        if progress is not None and not callable(progress):
            raise InputError("progress: must be a function that takes a message")
        self.progress = progress
        self.error: BaseException | None = None

    def guarded(self, function: Callable[..., Any], *arguments: object) -> Any:
        """What the function returns; None if it raises, or if something already has."""
        try:
            return None if self.error else function(*arguments)
        except BaseException as error:
            self.error = error
            return None

    def _goes_on(self, message: bytes | None, _context: object) -> bool:
        if message and self.progress and self.guarded(self.progress, message.decode(errors="replace")) is False:
            self.error = SolveError("cancelled")
        return self.error is None

    @contextmanager
    def _signals_guarded(self) -> Iterator[None]:
        is_main = threading.current_thread() is threading.main_thread()
        handlers: dict[int, Any] = {n: handler for n in _SIGNALS if is_main and callable(handler := signal.getsignal(n))}
        try:
            for number in handlers:
                signal.signal(number, lambda n, frame: self.guarded(handlers[n], n, frame))
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)

    def __call__(self, function: Callable[..., int], *arguments: object) -> None:
        outer = getattr(_thread, "watcher", None)
        _thread.watcher = _ProgressFunction(self._goes_on)
        with self._signals_guarded():
            lib.TgSetProgress(_thread.watcher, None)
            try:
                status = function(*arguments)
            finally:
                lib.TgSetProgress(outer, None)
                _thread.watcher = outer
        if self.error:
            error, self.error = self.error, None
            raise error
        check(status)


_thread = threading.local()

# PETSc and Gmsh serve one thread at a time.
elements_lock = threading.RLock()


def _destroy(destroy: Callable[[c_void_p], object], pointer: c_void_p, lock: Any, process: int) -> None:
    if os.getpid() == process:  # a forked child may find the lock held for good
        with lock:
            destroy(pointer)
    pointer.value = None


class Handle:
    """Owns what the library puts in its pointer. After close() the pointer is NULL, which every function refuses."""

    def __init__(self, destroy: Callable[[c_void_p], object], lock: Any = None) -> None:
        self._as_parameter_ = c_void_p()
        self.place = ctypes.byref(self._as_parameter_)
        self.close = weakref.finalize(
            self, _destroy, destroy, self._as_parameter_, lock or threading.Lock(), os.getpid()
        )
        self.close.atexit = False  # another thread may still be using it

    def __bool__(self) -> bool:
        return bool(self._as_parameter_)
