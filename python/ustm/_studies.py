"""Simulations: of one code, of several, or of a scenario file."""
import contextlib
import os
from ctypes import c_void_p
from typing import Any, Mapping, Optional, Sequence, Union, cast

import numpy as np
from numpy.typing import ArrayLike

from ._call import Settings, encode
from ._code import Code, Path, as_code
from ._library import library
from ._rows import Rows, tabulate

Source = Union[Code, Path, ArrayLike]
Section = Union[Source, Mapping[str, Any]]


def _is_whole_code(item: Any) -> bool:
    """And not one word of a code that is given as a list."""
    if isinstance(item, (Code, str, bytes, os.PathLike, Mapping)):
        return True
    with contextlib.suppress(ValueError):
        return np.ndim(item) == 3
    return False


def _sections(codes: Any) -> Optional[list[dict[str, Any]]]:
    """Each code's own keys, with `source` and perhaps `name`. None if it is just one code."""
    def keys_of(item: Any) -> dict[str, Any]:
        if isinstance(item, Mapping):
            return {str(key).lower(): value for key, value in item.items()}
        return {"source": item}

    if isinstance(codes, Mapping):
        return [{**keys_of(item), "name": str(name)} for name, item in codes.items()]
    if isinstance(codes, Sequence) and not isinstance(codes, (str, bytes)) and (
            not codes or any(map(_is_whole_code, codes))):
        return [keys_of(item) for item in codes]
    return None


def _compare(sections: list[dict[str, Any]], keys: Mapping[str, Any]) -> Rows:
    codes, settings = [], []
    for number, section in enumerate(sections, 1):
        try:
            if section.get("source") is None:
                raise ValueError("it needs a source: a name, a path, an array or a Code")
            codes.append(as_code(section["source"], {**keys, **section}))
            settings.append(Settings(item for item in section.items() if item[0] != "source"))
        except ValueError as error:
            raise ValueError(f"[code {section.get('name', number)}]: {error}") from None
    own = (c_void_p * len(codes))(*(each.handle for each in settings))
    handles = (c_void_p * len(codes))(*(code._handle for code in codes))
    return tabulate(keys, lambda shared, out: library.ustm_compare(
        len(codes), handles, own, shared, out))


def simulate(code: Union[Source, Mapping[str, Section], Sequence[Section]], **keys: Any) -> Rows:
    """Simulates one code or several, and returns the columns of results.csv.

    It takes any key of [simulation] and [channel], and `unitary`, `subset` and `labeling`. A list
    sweeps its key. `name` is the NAME of a scenario's [code NAME]: the same name gives the same
    numbers. With criterion="link" and `design_snr_db`, each channel gets its own subset and labels.

    Several codes are a dict by NAME, or a list, which takes their own names. In place of a code
    may stand a dict of `source` and its own keys, such as `receiver`, `label` and `color`.
    """
    sections = _sections(code)
    if sections is not None:
        return _compare(sections, keys)
    given = as_code(cast(Source, code), keys)
    return tabulate(keys, lambda settings, out: library.ustm_simulate(given._handle, settings, out))


def run(scenario: Path, output: Optional[Path] = None, **keys: Any) -> Rows:
    """Runs a scenario file, and returns the columns of results.csv.

    Only with `output`, a folder, does it write what `ustm run` does; `resume`, `overwrite` and
    `plot` are then that command's flags. Any other key replaces that of [simulation], [channel] or
    [plot], and `**{"NAME.key": value}` that of one curve.
    """
    path, folder = encode(scenario), None if output is None else encode(output)
    return tabulate(keys, lambda settings, out: library.ustm_run(path, folder, settings, out))
