"""Numba's compiler, with the options that the whole kernel shares."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from .cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()[:8]


def plain_int(number: int) -> int:
    """A constant for compiled code to pass on. For a literal, Numba compiles the callee again."""
    return cast(int, np.int64(number))


ZERO = plain_int(0)


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk."""
    # Numba notices an edit to a function's own file, but not to the files of those that it calls.
    # The cache is filed under this name, so an edit anywhere in the kernel renews all of it.
    function.__qualname__ += f"_{_SOURCES}"
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    # As `cache=True` does, which takes no other class.
    dispatcher._cache = cache_for(function)
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """Compile a function that allocates nothing, for other compiled functions to call.

    Without reference counts, passing arrays costs nothing; with them, it took most of a step.
    It has no wrapper for Python, which spares compiling: calling it from Python would crash.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(Function, numba.njit(_nrt=False, forceinline=True, **options)(function))


def helper(function: Function) -> Function:
    """Like `inner`, but called where it is needed, not compiled into each caller."""
    return cast(Function, register_jitable(_nrt=False, error_model="numpy")(function))
