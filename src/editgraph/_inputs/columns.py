"""Arrow, Polars, pandas and NumPy columns of strings, read from their buffers."""

from __future__ import annotations

import importlib
from typing import Any

import numpy as np

from editgraph._inputs import advice
from editgraph._kernels.base import columns
from editgraph._kernels.base.columns import Column


def column_of(collection: Any) -> Column | None:
    """Return the strings of a column that keeps them in buffers, and None for any other collection."""
    kind = type(collection)
    if kind is list or advice.is_table(collection):
        return None
    if kind is np.ndarray:
        return _numpy_column(collection)
    if kind.__module__.startswith("pandas"):
        return _pandas_column(collection)
    if kind.__module__.startswith("polars") and _holds_objects(collection):
        return None
    if hasattr(kind, "__arrow_c_array__"):
        return columns.from_arrow_array(*collection.__arrow_c_array__())
    if hasattr(kind, "__arrow_c_stream__"):
        return columns.from_arrow_stream(collection.__arrow_c_stream__())
    return None


def _pandas_column(collection: Any) -> Column | None:
    dtype = getattr(collection, "dtype", None)
    categories = getattr(dtype, "categories", None)
    # pandas would convert Python strings to Arrow, and need PyArrow for it.
    if not str(getattr(dtype if categories is None else categories.dtype, "storage", "")).startswith(
        "pyarrow"
    ):
        return None
    cells = getattr(collection, "array", collection)
    if categories is not None:
        cells = categories.array.take(cells.codes, allow_fill=True)
    return column_of(cells.__arrow_array__())


def _holds_objects(series: Any) -> bool:
    return str(getattr(series, "dtype", "Object")) == "Object"


def _numpy_column(array: np.ndarray[Any, Any]) -> Column | None:
    if array.ndim == 2 and array.shape[1] == 1 and array.dtype != "S1":
        array = array[:, 0]
    if array.ndim != 1:
        return None
    if array.dtype.kind in "US":
        return columns.from_fixed_width(np.require(array, array.dtype.newbyteorder("="), "A"))
    # A null of StringDType stands for its `na_object`, which may be a string.
    if array.dtype.kind == "T" and advice.is_missing(getattr(array.dtype, "na_object", "")):
        return columns.from_variable_width(array, _numpy_functions())
    if array.dtype.kind == "T" and not hasattr(array.dtype, "na_object"):
        return columns.from_variable_width(array, _numpy_functions(), nulls_are_empty=True)
    return None


def _numpy_functions() -> object:
    return importlib.import_module("numpy._core._multiarray_umath")._ARRAY_API
