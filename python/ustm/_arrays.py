"""From the user's arrays, of any order, stride and precision, to those that C takes."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def unmasked(values: Any, name: str) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise ValueError(f"{name} have masked entries; fill them, or leave them out")
    return np.asarray(values)


def complex_array(values: ArrayLike, name: str) -> NDArray[np.complex128]:
    array = unmasked(values, name)
    if array.dtype.kind not in "iufc":
        raise ValueError(f"{name} must be numbers, and not of the type {array.dtype}")
    return np.require(array, np.complex128, ["C", "A"])


def label_array(labels: ArrayLike, size: int) -> NDArray[np.uint32]:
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


def shape_text(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape)) or "a single number"
