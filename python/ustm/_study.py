"""Simulations."""
from typing import Any, Optional, Union

from numpy.typing import ArrayLike

from ._call import encode
from ._code import Code, Path, as_code
from ._library import library
from ._rows import Rows, tabulate


def simulate(code: Union[Code, Path, ArrayLike], **keys: Any) -> Rows:
    """Simulates a code, and returns the columns of results.csv.

    It takes any key of [simulation] and [channel], and `unitary`, `subset` and `labeling`. A list
    sweeps its key. `name` is the NAME of a scenario's [code NAME]: the same name gives the same
    numbers.
    """
    held = as_code(code, keys)
    return tabulate(keys, lambda settings, out: library.ustm_simulate(held._handle, settings, out))


def run(scenario: Path, output: Optional[Path] = None, **keys: Any) -> Rows:
    """Runs a scenario file, and returns the columns of results.csv.

    Only with `output`, a folder, does it write what `ustm run` does; `resume`, `overwrite` and
    `plot` are then that command's flags. Any other key replaces that of [simulation], [channel] or
    [plot], and `**{"NAME.key": value}` that of one curve.
    """
    path, folder = encode(scenario), None if output is None else encode(output)
    return tabulate(keys, lambda settings, out: library.ustm_run(path, folder, settings, out))
