"""The program's picture of a table of results."""
import os
import tempfile
from typing import Any, Mapping, Union

from ._call import call, encode
from ._library import library


class Picture:
    """What `Rows.plot` gives. A notebook shows it."""

    def __init__(self, csv: str, keys: Mapping[str, Any]) -> None:
        self._csv, self._keys = csv, keys
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "plot.svg")
            self._draw(path, {**keys, "plot.formats": None})
            with open(path, encoding="utf-8") as file:
                self._svg = file.read()

    def _draw(self, path: Any, keys: Mapping[str, Any]) -> None:
        csv, name = encode(self._csv), encode(path)
        call(keys, lambda settings: library.ustm_plot(csv, settings, name))

    def __repr__(self) -> str:
        return '<ustm.Picture: a notebook shows it, and save("figure.pdf") writes it>'

    def _repr_svg_(self) -> str:
        return self._svg

    def save(self, path: Union[str, "os.PathLike[str]"]) -> None:
        """Writes a .png, .svg, .pdf, .eps or .tex file, and beside it any others of `formats`.

        An older file is kept under another name.
        """
        self._draw(path, self._keys)
