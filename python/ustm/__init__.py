"""Unitary space-time codes for noncoherent MIMO: design, simulation and decoding.

>>> import ustm
>>> rows = ustm.simulate(ustm.Code("sl2f5"), snr_db=range(0, 31, 5), receive_antennas=2)
>>> len(rows["bler"])
7

Keywords are the keys of a scenario; `ustm run --help` lists them. Every call also takes `threads`,
and `progress`: True, False, or by default shown for a long call in a terminal or a notebook.
Bad input raises ValueError, and the program's notes are warnings of the class `Note`.
"""
from ._call import Note
from ._code import Code, design
from ._library import library as _library
from ._picture import Picture
from ._rows import Rows
from ._studies import run, simulate

__all__ = ["Code", "Note", "Picture", "Rows", "design", "run", "simulate"]
__version__: str = _library.ustm_version().decode()
