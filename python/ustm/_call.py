"""One call into the library: its settings, its notes, its errors, its progress and Ctrl-C."""
import itertools
import os
import sys
import threading
import warnings
import weakref
from ctypes import byref, c_void_p
from typing import Any, Callable, Iterable, Iterator, Mapping, Optional

import numpy as np
from numpy.typing import NDArray

from ._library import BAD_INPUT, OK, NoteFunction, ProgressFunction, library
from ._progress import Progress, progress_for

_MAX_VALUES = 1000  # MAX_SNRS of common/bounds.h; no key takes more
_MAX_DEPTH = 64  # as many axes as NumPy allows
_KEPT_SETTINGS = 32
_SCALARS = {str, int, float, bool, type(None), np.float64, np.int64}


class Note(UserWarning):
    """A remark that the program would have printed."""


def encode(text: Any) -> bytes:
    """Text or a path, for C."""
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a null character")
    return encoded


def unmasked(values: Any, name: str) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise ValueError(f"{name} have masked entries; fill them, or leave them out")
    return np.asarray(values)


def _flatten(key: str, value: Any, depth: int) -> Iterator[Any]:
    if depth > _MAX_DEPTH:
        raise ValueError(f"{key}: a value or a list is wanted, and this {type(value).__name__} "
                         f"nests more than {_MAX_DEPTH} deep")
    if isinstance(value, Mapping):
        raise ValueError(f"{key}: a value or a list is wanted, and not a dict")
    if isinstance(value, np.ma.MaskedArray):
        value = unmasked(value, f"the values of {key}")
    if hasattr(value, "columns") and np.shape(value)[1:] > (1,):
        raise ValueError(f"{key}: this table has {np.shape(value)[1]} columns; give one of them")
    # A table iterates over its headings, and a matrix over matrices.
    if hasattr(value, "__array__") and getattr(value, "ndim", 1) != 1:
        value = np.asarray(value)[()]
    if isinstance(value, (str, bytes, os.PathLike)) or not isinstance(value, Iterable):
        yield value
        return
    empty = True
    for item in value:
        empty = False
        yield from _flatten(key, item, depth + 1)
    if empty:
        raise ValueError(f"{key}: the list is empty")


def values_of(key: str, value: Any) -> list[Any]:
    """The single values in a keyword's list or array, which is read no further than the limit."""
    values = list(itertools.islice(_flatten(key, value, 0), _MAX_VALUES + 1))
    if len(values) > _MAX_VALUES:
        raise ValueError(f"{key}: more values than the limit for any key, {_MAX_VALUES}")
    return values


def _text(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "yes" if value else "no"
    return os.fsdecode(value) if isinstance(value, (str, bytes, os.PathLike)) else str(value)


def _join(key: str, value: Any) -> str:
    """A value as a scenario has it."""
    separator = "x" if key.endswith(("shape", "plot.size")) else ", "
    return separator.join(map(_text, values_of(key, value)))


def _exception_for(status: int) -> Optional[Exception]:
    """To be called on the thread that got the status."""
    if status == OK:
        return None
    message = library.ustm_error().decode(errors="replace")
    if status == BAD_INPUT:
        return ValueError(message)
    return MemoryError(message) if message.startswith("out of memory") else RuntimeError(message)


def _check(status: int) -> None:
    failure = _exception_for(status)
    if failure:
        raise failure


def _warn(notes: list[bytes]) -> None:
    """Attributes the warnings to the first caller outside this package."""
    if not notes:
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for note in notes:
        warnings.warn(note.decode(errors="replace").removeprefix("warning: "), Note, level)


class Settings:
    """The library's handle for these keys, and the notes of the call that uses it."""

    def __init__(self, keys: Iterable[tuple[str, Any]],
                 progress: Optional[Progress] = None) -> None:
        self.handle = c_void_p()
        self.notes = notes = list[bytes]()
        _check(library.ustm_settings_create(byref(self.handle)))
        weakref.finalize(self, library.ustm_settings_destroy, self.handle).atexit = False
        self._callbacks = (progress and ProgressFunction(progress.report),
                           NoteFunction(lambda _, text: notes.append(text)))
        library.ustm_settings_observe(self.handle, *self._callbacks, None)
        for key, value in keys:
            if value is not None:
                _check(library.ustm_settings_set(self.handle, encode(key),
                                                 encode(_join(key, value))))


def _run_interruptibly(work: Callable[[c_void_p], Any], settings: c_void_p,
                       progress: Optional[Progress]) -> None:
    """Python handles a signal only between its own steps, so the work gets another thread.

    OpenMP's threads end with that one, which also keeps a later fork safe.
    """
    failures: list[Optional[Exception]] = []
    done = threading.Event()

    def run() -> None:
        try:
            failures.append(_exception_for(work(settings)))
        except Exception as exception:
            failures.append(exception)
        finally:
            done.set()

    thread = threading.Thread(target=run, name="ustm", daemon=True)
    try:
        thread.start()
        finished = False
        while not finished:
            finished = done.wait(0.1)
            if progress:
                progress.show()
    except BaseException:
        # The work still uses the caller's arrays, so it must end first, even after a second Ctrl-C.
        library.ustm_cancel(settings)
        while thread.ident and not done.is_set():
            try:
                done.wait(0.1)
            except KeyboardInterrupt:
                pass
        raise
    if failures[0]:
        raise failures[0]


def call(keys: Mapping[str, Any], work: Callable[[c_void_p], Any]) -> None:
    """Runs `work` with settings of these keys."""
    progress = progress_for(keys.get("progress"))
    settings = Settings((item for item in keys.items() if item[0] != "progress"), progress)
    try:
        _run_interruptibly(work, settings.handle, progress)
    finally:
        if progress:
            progress.close()
        _warn(settings.notes)


_idle: dict[Any, Settings] = {}  # by their keys; a call takes its own out


def call_briefly(keys: Mapping[str, Any], work: Callable[[c_void_p], Any]) -> None:
    """The same on this thread alone, for work that takes little longer than reading its keys."""
    kinds = tuple(map(type, keys.values()))  # since 1 equals True
    name = (*keys.items(), kinds) if _SCALARS.issuperset(kinds) else None
    settings = _idle.pop(name, None)
    if not settings:
        progress_for(keys.get("progress"))  # only to refuse a bad value
        settings = Settings([*(item for item in keys.items() if item[0] != "progress"),
                             ("threads", 1)])
    try:
        _check(work(settings.handle))
    finally:
        _warn(settings.notes)
    if len(_idle) >= _KEPT_SETTINGS:
        _idle.clear()
    if name:
        settings.notes.clear()
        _idle[name] = settings
