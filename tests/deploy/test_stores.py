"""The job stores when they are lost, damaged, full or out of reach."""

import errno
import json
import os
import shutil
import subprocess
import time
from pathlib import Path

import psutil
import pytest
from werkzeug.exceptions import HTTPException

import models
from models import InputError
from server.jobs import on_disk
from server.jobs.disk_store import DiskStore, _Disk
from server.jobs.in_celery import CeleryJobs
from server.jobs.line import LONGEST_WAIT, PAGE_LEASE, Line
from server.jobs.manager import WORKER
from server.process import folders
from tests.components.calls import ROUTE, answer, call
from tests.deploy.test_jobs import DECAY, SECRET
from tests.harness import free_port, wait_until


def holds(folder, text):
    return any(file.is_file() and text.encode() in file.read_bytes() for file in folder.rglob("*"))


def scramble(database):
    with database.open("r+b") as file:
        file.write(b"x" * database.stat().st_size)


def fill_up(monkeypatch):
    def write_half(_disk, path, chunks, _mode):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_bytes(chunks[0][:-1])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(_Disk, "_write", write_half)


DAMAGE = {
    "folder deleted": lambda database: shutil.rmtree(database.parent),
    "database deleted": Path.unlink,
    "emptied": lambda database: os.truncate(database, 0),
    "cut short": lambda database: os.truncate(database, 5000),
    "scrambled": scramble,
}


@pytest.mark.parametrize("is_open", [True, False])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_store_is_made_again_without_its_counts(tmp_path, damage, is_open):
    server, worker = DiskStore(tmp_path), DiskStore(tmp_path)
    server.put("order", SECRET.encode(), 60)
    assert worker.get("order") == SECRET.encode()
    DAMAGE[damage](tmp_path / "cache.db")
    server = server if is_open else DiskStore(tmp_path)
    server.change_line(lambda line: line.join("job", "visitor"))
    assert worker.change_line(Line.take) == "job"
    assert [each.job for each in server.line().running()] == ["job"]
    assert not holds(tmp_path, SECRET)


def test_a_store_is_made_again_where_open_files_cannot_be_deleted(tmp_path, monkeypatch):
    def as_on_windows(*_file, **_options):
        raise PermissionError

    store = DiskStore(tmp_path)
    store.put("a", "1", 60)
    scramble(tmp_path / "cache.db")
    monkeypatch.setattr(Path, "unlink", as_on_windows)
    store.put("b", "2", 60)
    assert store.get("b") == "2"


def test_a_file_that_the_database_has_forgotten_is_deleted(tmp_path):
    store = DiskStore(tmp_path)
    store.put("order", SECRET.encode(), 60)
    store.use(lambda cache: cache._sql("DELETE FROM Cache"))
    store.sweep()
    assert holds(tmp_path, SECRET)
    (file,) = tmp_path.rglob("*.val")
    os.utime(file, (0, time.time() - LONGEST_WAIT - 1))
    store.sweep()
    assert not holds(tmp_path, SECRET)


@pytest.fixture
def jobs(client, tmp_path, monkeypatch):
    """The application's own, in a new folder, with workers that end as they start."""
    own = client.application.config["JOBS"]
    monkeypatch.setattr(own, "store", DiskStore(tmp_path / "jobs"))
    monkeypatch.setattr(on_disk, "_own_program", lambda: ["-c", ""])
    return own


def post(client, order, **query):
    return client.post(ROUTE, json=call(order, "job", "result"), query_string=query)


def sliders_work(client):
    reply = answer(client.post(ROUTE, json=call({"link": "model=sir"})))
    return reply["parts"]["r0-value"]["children"] == "3"


def test_counts_are_deleted_on_time_with_no_worker_and_no_request(client, jobs, monkeypatch):
    post(client, DECAY)
    assert holds(jobs.store.folder, SECRET)
    monkeypatch.setattr(time, "time", lambda real=time.time: real() + PAGE_LEASE + 1)
    wait_until(lambda: not holds(jobs.store.folder, SECRET), 20)


def test_a_worker_that_cannot_start_is_given_up_and_health_says_so(client, jobs):
    handles = post(client, DECAY).json
    wait_until(lambda: post(client, None, **handles).status_code == 204, 20)
    assert not holds(jobs.store.folder, SECRET)
    refusal = post(client, DECAY).json["error"]["message"]
    assert "No worker is running" in refusal
    assert client.get("/healthz").json == {"status": "degraded", "problem": refusal}


def test_a_full_disk_is_named_and_stops_only_long_work(client, jobs, monkeypatch):
    with monkeypatch.context() as full:
        fill_up(full)
        refusal = post(client, DECAY)
        assert (refusal.status_code, refusal.json["error"]["code"]) == (507, "insufficient_storage")
        assert "disk is full" in refusal.json["error"]["message"]
        assert "disk is full" in client.get("/healthz").json["problem"]
        assert not holds(jobs.store.folder, SECRET)
        assert sliders_work(client)
    assert client.get("/healthz").json == {"status": "ok"}


def test_a_result_for_which_there_is_no_room_names_the_disk(client, jobs, monkeypatch):
    monkeypatch.setattr(jobs, "_call_worker", lambda _line: None)
    handles = post(client, DECAY).json
    fill_up(monkeypatch)
    jobs._carry_out(jobs.store.change_line(Line.take))
    assert "disk is full" in post(client, None, **handles).json["error"]["message"]


def test_any_request_that_meets_a_full_disk_names_it(client, monkeypatch):
    monkeypatch.setattr(models, "simulate", lambda _scenario: Path("/dev/full").write_text("x"))
    assert client.post("/api/v1/simulate", json={"model": "sir"}).status_code == 507


def test_a_folder_that_cannot_be_written_is_named(client, jobs, tmp_path):
    (tmp_path / "file").touch()
    jobs.store = DiskStore(tmp_path / "file/jobs")
    assert "EPIDIAL_JOB_FOLDER" in post(client, DECAY).json["error"]["message"]
    assert client.get("/healthz").json["status"] == "degraded"
    assert sliders_work(client)


def test_a_second_server_that_ends_leaves_a_folder_that_is_in_use(tmp_path):
    second = on_disk.DiskJobs(tmp_path)
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as worker:
        second.store.put(WORKER, str(worker.pid), 60)
        second.store.put("order", SECRET.encode(), 60)
        wait_until(lambda: psutil.Process(worker.pid).environ())
        second._clear_up()
        assert holds(tmp_path, SECRET)
    second._clear_up()
    assert not holds(tmp_path, SECRET)


def test_only_a_dead_servers_folders_are_removed(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "_temporary_place", lambda: tmp_path)
    with subprocess.Popen(["true"]) as dead:
        pass
    own, others, forgotten = (folders.temporary_folder("jobs") for _server in range(3))
    left = [tmp_path / f"epidial-{kind}-{dead.pid}-{'0' * 16}" for kind in ("jobs", "metrics")]
    kept = {own, others, tmp_path / "epidial-jobs-of-mine"}
    for folder in (*kept, forgotten, *left):
        folders.make_folder(folder)
    for folder in (own, forgotten):
        os.utime(folder, (0, 0))
    folders.remove_abandoned(own)
    assert {*tmp_path.iterdir()} == kept


def test_a_link_in_place_of_the_temporary_folder_is_not_followed(tmp_path):
    name = tmp_path / folders.temporary_folder("jobs").name
    name.symlink_to(tmp_path)
    with pytest.raises(HTTPException, match="Permission denied"):
        DiskStore(name).put("order", SECRET.encode(), 60)


def test_redis_out_of_reach_is_named(client, monkeypatch):
    absent = CeleryJobs(f"redis://127.0.0.1:{free_port()}/0")
    monkeypatch.setitem(client.application.config, "JOBS", absent)
    assert "Redis" in post(client, DECAY).json["error"]["message"]
    assert "Redis" in json.loads(client.get("/healthz").text)["problem"]


@pytest.mark.parametrize(("query", "check"), [("", "REQUIRED"), ("?ssl_cert_reqs=none", "NONE")])
def test_a_certificate_is_checked_unless_the_address_says_otherwise(query, check):
    celery = CeleryJobs(f"rediss://127.0.0.1:1/0{query}").celery
    for options in (celery.backend.connparams, celery.connection().ssl):
        assert options["ssl_cert_reqs"].name == f"CERT_{check}"


@pytest.mark.parametrize(
    "url",
    [
        "redis://:hush@127.0.0.1:port/0",
        "redis://:hush@127.0.0.1:99999/0",
        "redis://:hush@127.0.0.1/0?colour=red",
        "redis://:hush@127.0.0.1/0?ssl_cert_reqs=none",
        "rediss://:hush@127.0.0.1/0?ssl_cert_reqs=maybe",
    ],
)
def test_an_address_that_celery_cannot_use_is_refused_without_its_password(url):
    with pytest.raises(InputError, match="EPIDIAL_REDIS_URL must be") as refusal:
        CeleryJobs(url)
    assert "hush" not in refusal.value.message
