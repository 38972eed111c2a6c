"""Tables of results."""
from ctypes import byref, c_int, c_void_p
from typing import Any, Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from ._call import call
from ._library import COUNT, TEXT, library

Columns = dict[str, NDArray[Any]]


class Rows(Columns):
    """The columns of results.csv, as a dict of arrays; `pandas.DataFrame` takes it as it is.

    An empty cell is NaN, so counts are integers unless their column has one.
    `summary` has the columns of summary.csv in the same form.
    """

    summary: Columns


def _column(results: c_void_p, name: bytes, kind: int) -> NDArray[Any]:
    rows = range(library.ustm_results_rows(results))
    if kind == TEXT:
        cells = [library.ustm_results_text(results, row, name) for row in rows]
        return np.array([cell.decode(errors="replace") for cell in cells], dtype=str)
    numbers = np.array([library.ustm_results_number(results, row, name) for row in rows], float)
    return numbers.astype(np.int64) if kind == COUNT and (numbers < 2.0**63).all() else numbers


def _columns(results: c_void_p) -> Columns:
    columns: Columns = {}
    kind = c_int()
    while results and (name := library.ustm_results_column(results, len(columns), byref(kind))):
        columns[name.decode()] = _column(results, name, kind.value)
    return columns


def tabulate(keys: Mapping[str, Any], work: Callable[[c_void_p, Any], Any]) -> Rows:
    """Calls `work` with settings and a place for results, and reads those."""
    results = c_void_p()
    try:
        call(keys, lambda settings: work(settings, byref(results)))
        rows = Rows(_columns(results))
        rows.summary = _columns(c_void_p(library.ustm_results_summary(results)))
        return rows
    finally:
        library.ustm_results_destroy(results)
