"""Array types, and the decorator that compiles a loop over them."""

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Reals = NDArray[np.floating[Any]]  # in single or in double precision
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

    A kernel may use kernels and constants from its own file, and from `materials`. numba notices a
    change only in the first, so the cache is named by a hash of the others. A test holds this rule.
    """
    return _compiled(function, nogil=True)


def brief_kernel(function: _Function) -> _Function:
    """Compile a kernel that keeps the GIL, as to release it would take longer than the work."""
    return _compiled(function, nogil=False)


def _compiled(function: _Function, nogil: bool) -> _Function:
    options = {"nogil": nogil, "fastmath": _FAST_MATH, "error_model": "numpy", "forceinline": True}
    function.__qualname__ += f"_{_hash_of_imports(Path(function.__code__.co_filename))}"
    compiled = numba.njit(**options)(function)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:  # numba has found no folder that it may write in
        _tell_of_no_cache()
    return cast(_Function, compiled)


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache. To load from it, numba would start its whole compiler: a fifth of a run."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)
        return None


@cache
def _hash_of_imports(source: Path) -> str:
    """Hash the modules of `materials` that a file imports, and those that they import in turn."""
    digest = hashlib.sha256()
    text = source.read_bytes().decode() if source.is_file() else ""
    for name in re.findall(r"^from materials\.([\w.]+) import", text, re.MULTILINE):
        if (module := Path(__file__).parent / f"{name.replace('.', '/')}.py").is_file():
            digest.update(module.read_bytes() + _hash_of_imports(module).encode())
    return digest.hexdigest()[:8]


@cache
def _tell_of_no_cache() -> None:
    logging.getLogger("spont").warning(
        "There is no folder in which the compiled solver can be kept, so it is compiled again at "
        "every start. Set the environment variable NUMBA_CACHE_DIR to a writable folder."
    )
