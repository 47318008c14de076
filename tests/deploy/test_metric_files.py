"""The files that hold a gunicorn worker's figures."""

import errno
import shutil
from pathlib import Path

import pytest
from flask import Flask
from prometheus_client import values

from server.process import metric_files
from server.web.monitoring import register_monitoring


@pytest.fixture
def worker(tmp_path, monkeypatch):
    monkeypatch.setenv(metric_files.FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setattr(metric_files, "_CHECKED_EVERY", -1)
    # So that it is put back afterwards.
    monkeypatch.setattr(values, "ValueClass", values.ValueClass)
    server = Flask("worker")
    register_monitoring(server)
    return server.test_client()


def is_counting(worker):
    worker.get("/metrics")
    return 'epidial_requests_total{method="GET"' in worker.get("/metrics").text


def test_the_files_take_their_room_before_they_are_mapped(worker, tmp_path):
    assert is_counting(worker)
    sizes = [file.stat() for file in tmp_path.iterdir()]
    assert [each.st_blocks * 512 >= each.st_size for each in sizes] == [True, True]


def test_requests_go_uncounted_while_the_disk_is_full(worker, monkeypatch):
    def full(*_arguments):
        raise OSError(errno.ENOSPC, "")

    with monkeypatch.context() as disk:
        disk.setattr(Path, "write_bytes", full)
        assert worker.get("/metrics").status_code == 200
        assert not is_counting(worker)
    assert is_counting(worker)


def test_lost_and_damaged_files_are_replaced(worker, tmp_path):
    assert is_counting(worker)
    shutil.rmtree(tmp_path)
    assert is_counting(worker)
    (tmp_path / "counter_1.db").write_bytes(b"\x7f" * 30)
    assert is_counting(worker)
