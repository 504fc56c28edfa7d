"""NumPy arrays of the core's scalar objects. NumPy does the shapes, and the core the mathematics."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import Error

Objects = NDArray[Any]
Floats = NDArray[np.float64]
Shape = tuple[int, ...]


def objects(items: Iterable[Any], shape: Shape) -> Objects:
    return np.fromiter(items, dtype=object, count=math.prod(shape)).reshape(shape)


def single(item: Any) -> Objects:
    array = np.empty((), dtype=object)
    array[()] = item
    return array


def is_sparse(value: object) -> bool:
    return hasattr(value, "tocsr")


def numbers(value: Any, what: str = "an array", *, finite: bool = False) -> Floats:
    array = np.asarray(value)
    if array.dtype.kind not in "biufO" or (array.dtype.kind == "O" and any(v is None for v in array.flat)):
        raise TypeError(f"{what} must hold real numbers or expressions, not {value!r:.60}")
    array = np.asarray(array, dtype=float)
    bad = ~np.isfinite(array) if finite else np.isnan(array)
    if bad.any():
        place = [int(k) for k in np.argwhere(bad)[0]]
        raise Error(
            f"{what} has {array[tuple(place)]}{f' at {place}' if place else ''}; give a finite number there"
            + ("" if finite else ", or numpy.inf for a bound that is absent")
        )
    return array


def broadcast(*arrays: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise Error(f"the shapes {shapes} do not match; reshape one, or write @ for a matrix product") from None


def elementwise(function: Callable[..., Any], *arrays: NDArray[Any]) -> Objects:
    if not any([array.ndim for array in arrays]):  # Most operations, in a model written with loops.
        return single(function(*[array.item() for array in arrays]))
    if any(array.shape != arrays[0].shape for array in arrays):
        arrays = broadcast(*arrays)
    return objects(map(function, *[array.flat for array in arrays]), arrays[0].shape)


def along(function: Callable[[list[Any]], Any], array: Objects, axis: int | None) -> Objects:
    """Reduces the array along one axis, or along all."""
    lines = array.reshape(-1) if axis is None else np.moveaxis(array, axis, -1)
    shape = lines.shape[:-1]
    return objects(map(function, lines.reshape(math.prod(shape), lines.shape[-1]).tolist()), shape)


def linear_map(matrix: Any, terms: Objects) -> Objects:
    """A checked matrix or vector of numbers, dense or sparse, times a matrix or vector of terms."""
    rows = matrix.reshape((1, -1)) if matrix.ndim == 1 else matrix
    columns = [terms.tolist()] if terms.ndim == 1 else terms.T.tolist()
    if is_sparse(rows):
        rows = rows.tocsr()
        rows.check_format()
        if not np.isfinite(rows.data).all():
            raise Error("the sparse matrix has a NaN or an infinite entry; give a finite number there")
        parts = rows.indptr.astype(np.int64), rows.indices.astype(np.int64), numbers(rows.data).copy()
        products = [_core.sparse_product(*parts, column) for column in columns]
    else:
        products = [_core.dense_product(np.ascontiguousarray(rows), column) for column in columns]
    by_column = objects((term for column in products for term in column), (len(columns), rows.shape[0]))
    return by_column.T.reshape(matrix.shape[:-1] + terms.shape[1:])
