"""Codes, and the function that designs them."""
import contextlib
import ctypes
import math
import os
import warnings
import weakref
from ctypes import byref, c_size_t, c_void_p
from functools import cached_property
from typing import Any, Callable, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._call import Note, call, call_briefly, encode, unmasked, values_of
from ._library import library
from ._markup import as_text, html_table
from ._rows import tabulate

Path = Union[str, "os.PathLike[str]"]

# Work of fewer multiply-adds than this takes about as long as starting its threads would.
_BRIEF_WORK = 1e7
# One thread gets this many blocks anyway, and Ctrl-C can wait for this much work.
_TASK_BLOCKS, _BRIEF_TASK_WORK = 1024, 2e8
# Inverting a formula takes about as long as searching this many words.
_FORMULA_WORDS = 256
# A code is measured for printing if that takes fewer multiply-adds than this.
_PRINTING_WORK = 1e8


def _complex_array(values: ArrayLike, name: str) -> NDArray[np.complex128]:
    array = unmasked(values, name)
    if array.dtype.kind not in "iufc":
        raise ValueError(f"{name} must be numbers, and not of the type {array.dtype}")
    if array.dtype == np.complex128 and array.flags.carray:
        return array
    return np.require(array, np.complex128, ["C", "A"])


def _label_array(labels: ArrayLike, size: int) -> NDArray[np.uint32]:
    """Checked here, since the cast would wrap a label or cut its fraction."""
    array = unmasked(labels, "labels")
    if array.dtype.kind not in "biuf":
        raise ValueError(f"labels must be whole numbers, and not of the type {array.dtype}")
    good = (array >= 0) & (array.astype(float) < size)
    if array.dtype.kind == "f":
        good &= array == np.floor(array)
    if not good.all():
        index = int(np.argmin(good))
        raise ValueError(f"label {index} (counting from 0) is {array.flat[index]}, "
                         f"and the code's are the whole numbers 0 to {size - 1}")
    return np.require(array, np.uint32, ["C", "A"])


def _bit_array(bits: ArrayLike, width: int) -> NDArray[Any]:
    array = unmasked(bits, "bits")
    if array.shape[-1:] != (width,):
        raise ValueError(f"this code's labels are B x {width} bits, "
                         f"and this array is {_shape_text(array.shape)}")
    if array.dtype.kind not in "biuf" or not ((array == 0) | (array == 1)).all():
        raise ValueError("bits must be 0 or 1")
    return np.require(array, np.uint8, ["C", "A"])


def _shape_text(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape)) or "a single number"


def _copy(address: int, stored: Any, dtype: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    """The library's array, as one that cannot be changed."""
    data = (ctypes.c_char * (math.prod(shape) * np.dtype(stored).itemsize)).from_address(address)
    array: NDArray[Any] = np.frombuffer(memoryview(data), stored).reshape(shape).astype(dtype)
    array.flags.writeable = False
    return array


class Code:
    """L words for M transmit antennas, and the bits that each carries. It never changes.

    `source` is a name that `ustm codes` lists, a path, or an L x T x M array; that of a square code
    is L x M x M. With an array, `labels` gives each word's label. The keys are `unitary`, `subset`
    and `labeling`, with labeling="optimized" also `design_snr_db` and `receive_antennas`,
    and `name`. With criterion="link", the subset and labels are for the [channel] keys too.

    A code too large to list has no `words` or `labels`, and takes labels as arrays of bits.
    """

    _family: Optional[tuple[bytes, Any]] = None  # the name and labeling that built it

    def __init__(self, source: Union[Path, ArrayLike], labels: Optional[ArrayLike] = None,
                 **keys: Any) -> None:
        if isinstance(source, (str, bytes, os.PathLike)):
            if labels is not None:
                raise ValueError("labels go with an array, as in Code(code.words, labels)")
            # Only text may be a code's name.
            name = encode(source if isinstance(source, (str, bytes)) else os.path.abspath(source))
            self._make(keys, lambda settings, out: library.ustm_code_open(name, settings, out))
            if not self._size or not (keys.get("subset") or keys.get("labeling") == "optimized"
                                      or os.path.exists(name)):
                self._family = name, keys.get("labeling")
            return
        words = _complex_array(source, "words")
        if words.ndim != 3:
            raise ValueError(f"words are L x T x M, and this array is {_shape_text(words.shape)}")
        if isinstance(labels, Sequence) and len(labels) != len(words):  # a range may be huge
            raise ValueError(f"{len(words)} words need as many labels, and not {len(labels)}")
        order = None if labels is None else _label_array(labels, len(words))
        if order is not None and order.shape != words.shape[:1]:
            raise ValueError(f"{len(words)} words need as many labels, "
                             f"and not {_shape_text(order.shape)}")
        self._make(keys, lambda settings, out: library.ustm_code_create(
            words.ctypes.data, *words.shape, None if order is None else order.ctypes.data,
            settings, out))

    def _make(self, keys: Mapping[str, Any], work: Callable[[c_void_p, Any], Any]) -> None:
        self._handle = handle = c_void_p()
        weakref.finalize(self, library.ustm_code_destroy, handle).atexit = False
        call(keys, lambda settings: work(settings, byref(handle)))
        shape = [c_size_t() for _ in range(4)]
        library.ustm_code_shape(handle, *map(byref, shape))
        self._size, self._rows, self._antennas, self._block_length = (n.value for n in shape)

    def __len__(self) -> int:
        return self.size

    def __bool__(self) -> bool:
        return True

    def _facts(self) -> dict[str, str]:
        """Besides its shape. The diversity is among them if it is known or takes no time."""
        unitary = library.ustm_code_is_unitary(self._handle)
        facts = {"bits a word": f"{math.log2(self.size):.4g}",
                 "unitary": "yes" if unitary else "no"}
        work = self._size**2 * self._rows * self._antennas**2
        if unitary and self._size and (work < _PRINTING_WORK or "info" in vars(self)):
            for name in ("diversity_product", "diversity_sum"):
                facts[name.replace("_", " ")] = f"{self.info[name]:.4g}"
        return facts

    def _shape(self) -> str:
        size = self._size or f"2^{math.log2(self.size):.6g}"
        return f"{size} words of {self._rows} x {self._antennas}"

    def __repr__(self) -> str:
        facts = ", ".join(f"{name} = {value}" for name, value in self._facts().items())
        return f"<ustm.Code: {self._shape()}; {as_text(self.name)}, {facts}>"

    def _repr_html_(self) -> str:
        return html_table([(self.name, self._shape()), *self._facts().items()], (True, False))

    def __reduce__(self) -> tuple[Any, ...]:
        unitary = bool(library.ustm_code_is_unitary(self._handle))
        listed = (self.words, self.labels) if self._size else (None, None)
        return _restore, (*listed, unitary, self.name, self._family)

    @property
    def size(self) -> int:
        """L, which unlike `len` may be past 2^63."""
        return self._size or int(self.info["size"])

    @property
    def bits(self) -> int:
        """The length of a label as an array of bits: log2(L), rounded up."""
        return int(library.ustm_code_bits(self._handle))

    def _require_list(self) -> None:
        if not self._size:
            raise ValueError(f"{self.name} has 2^{math.log2(self.size):.6g} words, too many to "
                             "list; `modulate` gives the words of any bits")

    @property
    def name(self) -> str:
        """Its source's, or "array" or "design". A simulation's `name` is this by default."""
        return os.fsdecode(library.ustm_code_name(self._handle))

    @cached_property
    def words(self) -> NDArray[np.complex128]:
        """L x T x M, or L x M x M for a square code."""
        self._require_list()
        return _copy(library.ustm_code_words(self._handle), np.complex128, np.complex128,
                     (self._size, self._rows, self._antennas))

    @cached_property
    def labels(self) -> NDArray[np.int64]:
        """Word l carries the bits of labels[l]."""
        self._require_list()
        return _copy(library.ustm_code_labels(self._handle), np.uint32, np.int64, (self._size,))

    @cached_property
    def info(self) -> dict[str, Any]:
        """The columns of `ustm info --csv --neighbours`, such as "diversity_product"."""
        row = tabulate({}, lambda settings, out: library.ustm_code_measure(
            self._handle, settings, out))
        return {name: column[0].item() for name, column in row.items()}

    def save(self, path: Path) -> None:
        """Writes a .ustm, .npy, .mat or .txt file. An older one is kept under another name."""
        name = encode(path)
        call({}, lambda settings: library.ustm_code_save(self._handle, name, settings))

    def modulate(self, labels: ArrayLike, modulation: str = "block", *, bits: bool = False,
                 **keys: Any) -> NDArray[np.complex128]:
        """B labels -> B x T x M blocks, whose columns are orthonormal if the code is unitary.

        With modulation="differential" they give (B + 1) x M x M, from the identity on.
        Any axes before B are kept, and are then separate frames.
        With bits=True, and always if the code has no list, the labels are B x `bits` of 0 or 1.
        """
        bits = bits or not self._size
        given = _bit_array(labels, self.bits) if bits else _label_array(labels, self._size)
        count = given.shape[:-1] if bits else given.shape
        shape = (*count, self._block_length, self._antennas)
        if _is_differential(modulation):
            if not count or count[-1] == 0:
                raise ValueError("a differential frame needs a list of at least one label")
            shape = (*count[:-1], count[-1] + 1, self._antennas, self._antennas)
        sent = np.empty(shape, np.complex128)
        function = library.ustm_modulate_bits if bits else library.ustm_modulate
        brief = sent.size * self._antennas * 64 < _BRIEF_WORK
        (call_briefly if brief else call)(
            _link_keys(keys, modulation, count), lambda settings: function(
                self._handle, settings, math.prod(count), given.ctypes.data, sent.ctypes.data))
        return sent

    def decode(self, received: ArrayLike, modulation: str = "block", *, bits: bool = False,
               **keys: Any) -> NDArray[Any]:
        """B x T x N blocks -> the B likeliest labels, with no knowledge of the channel.

        With modulation="differential" it takes (B + 1) x M x N. Words that are not unitary need
        `snr_db`, and noise of variance 1; `receiver="pilot"` is another receiver for them.
        receiver="matched" needs the same, and takes the keys of [channel], such as `fading`.
        With bits=True it gives B x `bits` of 0 or 1. So does a code with no list, which needs
        receiver="greedy" or "refined", or for pilot-qam "pilot".
        """
        if bits or not self._size:
            return self._receive(library.ustm_decode_bits, received, modulation, keys, np.uint8,
                                 (self.bits,))
        labels = self._receive(library.ustm_decode, received, modulation, keys, np.uint32, ())
        return labels.astype(np.int64)

    def llr(self, received: ArrayLike, snr_db: Optional[float] = None, modulation: str = "block",
            **keys: Any) -> NDArray[np.float64]:
        """Blocks, as for `decode` -> B x bits: log P(0) / P(1), the highest bit first.

        They are exact for sqrt(snr T / M) X H + W, with X from `modulate`, and H and W of
        independent complex Gaussians of variance 1. Differentially it is sqrt(snr) X H + W.
        With receiver="matched", H is the channel that the keys of [channel] describe.
        """
        return self._receive(library.ustm_llr, received, modulation, {"snr_db": snr_db, **keys},
                             np.float64, (self.bits,))

    def _receive(self, function: Any, received: ArrayLike, modulation: str, keys: Mapping[str, Any],
                 dtype: Any, label_shape: tuple[int, ...]) -> NDArray[Any]:
        blocks = _complex_array(received, "received blocks")
        shape = blocks.shape[:-2]
        if _is_differential(modulation):
            wanted = f"(B + 1) x {self._rows} x N"
            fits = blocks.ndim >= 3 and blocks.shape[-2] == self._rows and shape[-1] > 1
            shape = (*shape[:-1], shape[-1] - 1) if fits else shape
        else:
            wanted = f"B x {self._block_length} x N"
            fits = blocks.ndim >= 2 and blocks.shape[-2] == self._block_length
        if not fits:
            raise ValueError(f"with modulation = {modulation} this code's received blocks are "
                             f"{wanted}, and this array is {_shape_text(blocks.shape)}")
        keys = _link_keys(keys, modulation, shape)
        for key in ("snr_db", "ebn0_db"):
            if not isinstance(keys.get(key), (float, int, type(None))):
                keys[key], *others = values_of(key, keys[key])
                if others:
                    raise ValueError("all the blocks of one call have one SNR")
        out, count = np.empty(shape + label_shape, dtype), math.prod(shape)
        by_formula = not self._size or str(keys.get("receiver")) in ("greedy", "refined")
        work = blocks.size * (_FORMULA_WORDS if by_formula else self._size + 64) * self._antennas
        # With no list, the other receivers search for as long as the blocks make them.
        bounded = self._size > 0 or str(keys.get("receiver")) == "greedy"
        brief = bounded and work < (_BRIEF_WORK if count > _TASK_BLOCKS else _BRIEF_TASK_WORK)
        (call_briefly if brief else call)(keys, lambda settings: function(
            self._handle, settings, count, blocks.ctypes.data, blocks.shape[-1], out.ctypes.data))
        return out


def _restore(words: Any, labels: Any, unitary: bool, name: str,
             family: Optional[tuple[bytes, Any]]) -> Code:
    """A name is built again if that gives the same code, since an array has no symmetry."""
    with warnings.catch_warnings(), contextlib.suppress(ValueError):
        warnings.simplefilter("ignore", Note)
        code = Code(family[0], labeling=family[1], unitary=unitary, name=name) if family else None
        if code and (words is None or np.array_equal(code.words, words)
                     and np.array_equal(code.labels, labels)):
            return code
    return Code(words, labels, unitary=unitary, name=name)


def _is_differential(modulation: str) -> bool:
    """Strict, since the sizes of the arrays rest on it."""
    if modulation not in ("block", "differential"):
        raise ValueError(f'modulation: "{modulation}" is not one of block, differential')
    return modulation == "differential"


def _link_keys(keys: Mapping[str, Any], modulation: str, shape: tuple[int, ...]) -> dict[str, Any]:
    """For labels of this shape."""
    if any(key.lower() in ("frame_blocks", "modulation") for key in keys):
        raise ValueError("the array's shape gives the frames: F x B labels are F frames of B")
    several = _is_differential(modulation) and math.prod(shape[:-1]) > 1
    return {**keys, "modulation": modulation, "frame_blocks": shape[-1] if several else None}


def as_code(source: Union[Code, Path, ArrayLike], keys: Mapping[str, Any]) -> Code:
    """The code that a call with these keys is given. `unitary` decides how its words are read."""
    if isinstance(source, Code):
        return source
    return Code(source, **{key: value for key, value in keys.items()
                           if key.lower() in ("unitary", "progress")})


def design(start: Union[Code, Path, ArrayLike, None] = None, **keys: Any) -> Code:
    """Searches for a code. The keys are those of `ustm design`, with underscores:

    `transmit_antennas`, `size`, `block_length`, `criterion`, `design_snr_db`, `effort` and so on.
    criterion="link" also reads `unitary` and the keys of [channel]. `start` is a code to improve.
    """
    if isinstance(start, (str, os.PathLike)):
        keys, start = {**keys, "start": start}, None
    given = None if start is None else as_code(start, keys)
    code = Code.__new__(Code)
    code._make(keys, lambda settings, out: library.ustm_code_design(
        None if given is None else given._handle, settings, out))
    return code
