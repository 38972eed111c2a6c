"""libustm, with the prototypes of ustm.h."""
import ctypes
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

OK, FAILED, BAD_INPUT, CANCELLED = range(4)
TEXT, COUNT, REAL = range(3)

NoteFunction = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)
ProgressFunction = ctypes.CFUNCTYPE(c_int, c_void_p, c_char_p, c_double)

_P = c_void_p
_PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "error": (c_char_p,),
    "version": (c_char_p,),
    "settings_create": (c_int, _P),
    "settings_destroy": (None, _P),
    "settings_set": (c_int, _P, c_char_p, c_char_p),
    "settings_observe": (None, _P, _P, NoteFunction, _P),
    "cancel": (None, _P),
    "code_open": (c_int, c_char_p, _P, _P),
    "code_create": (c_int, _P, c_size_t, c_size_t, c_size_t, _P, _P, _P),
    "code_design": (c_int, _P, _P, _P),
    "code_destroy": (None, _P),
    "code_save": (c_int, _P, c_char_p, _P),
    "code_shape": (None, _P, _P, _P, _P, _P),
    "code_name": (c_char_p, _P),
    "code_is_unitary": (c_int, _P),
    "code_words": (_P, _P),
    "code_labels": (_P, _P),
    "code_measure": (c_int, _P, _P, _P),
    "simulate": (c_int, _P, _P, _P),
    "compare": (c_int, c_size_t, _P, _P, _P, _P),
    "run": (c_int, c_char_p, c_char_p, _P, _P),
    "results_destroy": (None, _P),
    "results_rows": (c_size_t, _P),
    "results_column": (c_char_p, _P, c_size_t, _P),
    "results_text": (c_char_p, _P, c_size_t, c_char_p),
    "results_number": (c_double, _P, c_size_t, c_char_p),
    "results_summary": (_P, _P),
    "results_plot_keys": (_P, _P),
    "plot": (c_int, c_char_p, _P, c_char_p),
    "modulate": (c_int, _P, _P, c_size_t, _P, _P),
    "decode": (c_int, _P, _P, c_size_t, _P, c_size_t, _P),
    "code_bits": (c_size_t, _P),
    "modulate_bits": (c_int, _P, _P, c_size_t, _P, _P),
    "decode_bits": (c_int, _P, _P, c_size_t, _P, c_size_t, _P),
    "llr": (c_int, _P, _P, c_size_t, _P, c_size_t, _P),
}


def _load(path: Path) -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(str(path))
        for name, (result, *arguments) in _PROTOTYPES.items():
            function = getattr(loaded, "ustm_" + name)
            function.restype = result
            function.argtypes = arguments
    except (OSError, AttributeError) as error:
        raise ImportError(
            f"libustm does not load: {error}. In ustm's source folder, get the C libraries with "
            "`make deps`, and install the package again as docs/install.md says.") from None
    return loaded


library = _load(Path(__file__).with_name("libustm.so"))
