"""The progress of a long call: a line on a terminal, a bar in a notebook, or lines in a log."""
import contextlib
import os
import shutil
import sys
import threading
import time
from typing import Any, Optional

import numpy as np

from ._markup import as_html, as_text

_DELAY = 0.5  # seconds before a progress that was not asked for is shown
_LOG_PAUSE = 10
_BAR_WIDTH = 10


def _in_terminal() -> bool:
    with contextlib.suppress(AttributeError, ValueError):  # it may be None, or closed
        return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    return False


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


def _is_worker() -> bool:
    """The lines of a pool's threads or processes would overwrite each other."""
    processes = sys.modules.get("multiprocessing")
    return (threading.current_thread() is not threading.main_thread()
            or bool(processes and processes.parent_process()))


class Progress:
    """The library's thread reports to it, and the caller's thread shows it."""

    def __init__(self, delay: float) -> None:
        self._began = time.monotonic()
        self._next = self._began + delay
        self._latest = b"", 0.0
        self._notebook, self._terminal = _in_notebook(), _in_terminal()
        self._shown: Optional[float] = None  # the share done
        self._display: Any = None

    def report(self, _: Any, work: bytes, done: float) -> int:
        self._latest = work, done
        return 0

    def show(self) -> None:
        (work, done), now = self._latest, time.monotonic()
        if not work or now < self._next:
            return
        self._shown = done
        text = f"{int(100 * done)}%, {now - self._began:.0f} s: {work.decode(errors='replace')}"
        if self._notebook:
            self._update({"text/plain": as_text(text), "text/html":
                          f'<progress value="{done:.3f}"></progress> {as_html(text)}'})
        elif self._terminal:
            line = f"[{'#' * int(done * _BAR_WIDTH):.<{_BAR_WIDTH}}] {as_text(text)}"
            _write(f"\r{line[:shutil.get_terminal_size().columns - 1]}\033[K")
        else:
            _write(f"ustm: {as_text(text)}\n")
            self._next = now + _LOG_PAUSE

    def close(self) -> None:
        """Wipes it, or ends a log with the last report."""
        if self._shown is None:
            return
        if self._notebook:
            self._update({"text/plain": "", "text/html": ""})
        elif self._terminal:
            _write("\r\033[K")
        elif self._shown < self._latest[1] == 1:
            self._next = 0
            self.show()

    def _update(self, bundle: dict[str, str]) -> None:
        if self._display:
            self._display.update(bundle, raw=True)
        else:
            self._display = sys.modules["IPython"].display.display(
                bundle, raw=True, display_id=True)


def _write(text: str) -> None:
    """A closed stream is no reason to lose the work."""
    with contextlib.suppress(AttributeError, OSError, ValueError):
        sys.stderr.write(text)
        sys.stderr.flush()


def progress_for(wanted: Any) -> Optional[Progress]:
    """For the value of the keyword `progress`."""
    if wanted is None:
        return Progress(_DELAY) if (_in_terminal() or _in_notebook()) and not _is_worker() else None
    if not isinstance(wanted, (bool, np.bool_)):
        raise ValueError(f"progress: True, False or None is wanted, and not {wanted!r:.80}")
    return Progress(0) if wanted else None
