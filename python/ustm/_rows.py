"""Tables of results."""
import csv
import io
from ctypes import byref, c_int, c_void_p
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ._call import call
from ._library import COUNT, TEXT, library
from ._markup import as_html, as_text, html_table, text_table
from ._picture import Picture

Columns = dict[str, NDArray[Any]]

_MOST_PRINTED = 60  # rows
_DETAILS = {"block_errors", "bits", "bit_errors", "ber_low", "ber_high", "lower_bound",
            "diversity_function", "exact_diversity_function", "union_bound"}
_RATES = {"bler", "ber", "bound", "function", "target"}  # each is a word of a column's name


def _format(name: str, value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    if value != value:
        return "-"
    if name in ("blocks", "bits") or name.endswith("_errors"):
        return f"{value:.0f}"
    return f"{value:.3e}" if _RATES & set(name.split("_")) else f"{value:.5g}"


def _is_empty(column: Sequence[Any]) -> bool:
    return all(value != value or value == "" for value in column)


class Table(Columns):
    """A dict of arrays that prints as a table."""

    def _lists(self) -> dict[str, list[Any]]:
        return {str(name): np.ravel(column).tolist() for name, column in self.items()}

    def _omitted(self, columns: Mapping[str, list[Any]]) -> set[str]:
        return {"label", *(name for name, column in columns.items()
                           if column and _is_empty(column))}

    def _layout(self) -> tuple[list[list[str]], list[bool], str]:
        """The cells with their headings, which columns are text, and a line on what is left out."""
        columns = self._lists()
        omitted = self._omitted(columns)
        names = [name for name in columns if name not in omitted]
        rows = list(zip(*(columns[name] for name in names)))
        footer = f"{len(rows)} row{'' if len(rows) == 1 else 's'}"
        if len(rows) > _MOST_PRINTED:
            rows[_MOST_PRINTED // 2:-_MOST_PRINTED // 2] = [("...",) * len(names)]
        others = [name for name in columns if name in omitted and not _is_empty(columns[name])]
        return ([names, *(list(map(_format, names, row)) for row in rows)],
                [all(isinstance(value, str) for value in columns[name]) for name in names],
                footer + (f"; also {', '.join(others)}" if others else ""))

    def __repr__(self) -> str:
        cells, left, footer = self._layout()
        return f"{text_table(cells, left)}\n{as_text(footer)}"

    def _repr_html_(self) -> str:
        cells, left, footer = self._layout()
        return f"{html_table(cells, left)}\n<p>{as_html(footer)}</p>"


class Rows(Table):
    """The columns of results.csv, as a dict of arrays; `pandas.DataFrame` takes it as it is.

    An empty cell is NaN, so counts are integers unless their column has one.
    `summary` has the columns of summary.csv in the same form.
    """

    summary: Columns
    _plot_keys: Mapping[str, str] = {}

    def _omitted(self, columns: Mapping[str, list[Any]]) -> set[str]:
        if _is_empty(columns.get("bler", [])):
            return super()._omitted(columns) | {"blocks", "block_errors", "bits", "estimator"}
        return super()._omitted(columns) | _DETAILS

    def _csv(self) -> str:
        columns = self._lists()
        if len(set(map(len, columns.values()))) > 1:
            raise ValueError("the columns differ in length")
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(columns)
        writer.writerows(["" if value != value else value for value in row]
                         for row in zip(*columns.values()))
        return text.getvalue()

    def plot(self, **keys: Any) -> Picture:
        """The picture that `ustm run` draws of these rows. It needs gnuplot.

        It takes `title` and any key of [plot], such as style="paper" and curves=["bler", "ber"].
        `**{"NAME.color": "red"}` changes one curve, as do `label`, `line` and `marker`, and
        `**{"data NAME.file": path}` adds published points.
        """
        own = {key if "." in key or key in ("threads", "progress") else f"plot.{key}": value
               for key, value in keys.items()}
        return Picture(self._csv(), {**self._plot_keys, **own})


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
        rows.summary = Table(_columns(c_void_p(library.ustm_results_summary(results))))
        look = _columns(c_void_p(library.ustm_results_plot_keys(results)))
        rows._plot_keys = dict(zip(*(column.tolist() for column in look.values())))
        return rows
    finally:
        library.ustm_results_destroy(results)
