"""Array types, and the decorator that compiles a loop over them."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Enough to vectorise sums, while infinite strengths still compare correctly.
_FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}


def totals(places: Ints, values: Floats, count: int) -> Floats:
    """Sum the values that go to each of `count` places."""
    return np.asarray(np.bincount(places.ravel(), values.ravel(), count), dtype=float)


def kernel(function: _Function) -> _Function:
    """Compile a function on first use, and cache it on disk.

    A kernel may use only kernels and constants from its own file: numba would not notice a change
    in another one, and would go on returning old numbers. A test holds this rule.
    """
    return _compiled(function, nogil=True)


def brief_kernel(function: _Function) -> _Function:
    """Compile a kernel that keeps the GIL, as to release it would take longer than the work."""
    return _compiled(function, nogil=False)


def _compiled(function: _Function, nogil: bool) -> _Function:
    options = {"nogil": nogil, "fastmath": _FAST_MATH, "error_model": "numpy"}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # numba has found no folder that it may write in
        _tell_of_no_cache()
        return cast(_Function, numba.njit(**options)(function))


@cache
def _tell_of_no_cache() -> None:
    logging.getLogger("spont").warning(
        "There is no folder in which the compiled solver can be kept, so it is compiled again at "
        "every start. Set the environment variable NUMBA_CACHE_DIR to a writable folder."
    )
