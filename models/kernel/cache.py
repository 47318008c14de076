"""Numba's cache of machine code, made so that no fault of the disk is worse than compiling."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache


def cache_for(function: Callable[..., Any]) -> Any:
    """The disk cache for a compiled function, or one that keeps nothing if none can be written."""
    try:
        return _Cache(function)
    except RuntimeError:  # Numba found no folder that it can write to.
        return NullCache()


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Damaged code would crash the process or give wrong numbers, so each file has a digest."""

    def save(self, key: Any, data: Any) -> None:
        # With its key, since an index that was made again may point to another signature's file.
        packed = self._dump((key, data))
        super().save(key, (hashlib.sha256(packed).digest(), packed))

    def load(self, key: Any) -> Any:
        # Unpickling what is damaged can raise any error.
        with suppress(Exception):
            digest, packed = super().load(key)
            if hashlib.sha256(packed).digest() == digest:
                saved_key, data = pickle.loads(packed)
                return data if saved_key == key else None
        return None

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:
            return {}
