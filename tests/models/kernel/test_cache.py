"""The cache of compiled code when it is lost, damaged or cannot be written."""

import errno
import shutil

import numba
import pytest
from numba.core import caching

from models.kernel.jit import compiled


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path


def started():
    """The function as a new process finds it."""

    def double(x):
        return 2 * x

    return compiled(double)


def is_loaded():
    double = started()
    assert double(21) == 42
    return bool(double.stats.cache_hits)


def with_a_byte_changed(data):
    place = data.find(b"ELF") + 100 if b"ELF" in data else 0
    return data[:place] + bytes([data[place] ^ 0xFF]) + data[place + 1 :]


@pytest.mark.parametrize("kind", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda _data: b"", with_a_byte_changed]
)
def test_a_damaged_file_is_compiled_again_once(folder, kind, damage):
    assert [is_loaded(), is_loaded()] == [False, True]
    (file,) = folder.rglob(kind)
    file.write_bytes(damage(file.read_bytes()))
    assert [is_loaded(), is_loaded()] == [False, True]


def test_code_for_other_arguments_is_not_taken(folder):
    double = started()
    double(1), double(1.5)
    whole, fractional = sorted(folder.rglob("*.nbc"))
    shutil.copy(whole, fractional)
    assert started()(1.5) == 3


def test_a_folder_that_is_deleted_while_it_runs_is_made_again(folder):
    double = started()
    shutil.rmtree(folder)
    assert double(21) == 42
    assert is_loaded()


@pytest.mark.parametrize(
    "step",
    [(caching._CacheLocator, "ensure_cache_path"), (caching.IndexDataCacheFile, "_save_data")],
)
def test_it_runs_with_nowhere_to_keep_the_code(monkeypatch, step):
    def full(*_arguments):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(*step, full)
    assert [is_loaded(), is_loaded()] == [False, False]
