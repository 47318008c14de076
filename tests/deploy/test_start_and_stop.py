"""Faults at the start, processes that die, and what is left on disk afterwards."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import models
from server import cli, create_server
from server.process.folders import is_running
from server.settings import read_settings
from tests.deploy.test_jobs import DECAY, ENDLESS, SECRET, Site
from tests.deploy.test_stores import holds
from tests.harness import EPIDIAL, GUNICORN, ROOT, Server, fetch, wait_until

slow = pytest.mark.slow


@contextmanager
def site_in(folder, command=EPIDIAL, **settings):
    settings |= {"TMPDIR": str(folder), "EPIDIAL_WORKERS": "1"}
    with Server(("env", "--default-signal", *command), environment=settings) as server:
        yield Site([server], None), psutil.Process(server.process.pid)


def job_worker(server):
    for each in server.children(recursive=True):
        with suppress(psutil.Error):
            if each.cmdline()[-1:] == ["worker"]:
                return each
    return None


def kill(*processes):
    for each in processes:
        each.kill()
    wait_until(lambda: not any(is_running(each.pid) for each in processes))


def test_an_idle_worker_is_replaced_unseen_and_a_closed_terminal_leaves_nothing(tmp_path):
    with site_in(tmp_path) as (site, server):
        assert "looks" in site.outcome(site.post(DECAY))
        kill(job_worker(server))
        assert site.health() == {"status": "ok"}
        assert "looks" in site.outcome(site.post(DECAY))
        worker = job_worker(server)
        # On Windows, a thread that waited on a pipe there would keep SciPy from loading.
        assert Path(f"/proc/{worker.pid}/fd/0").readlink() == Path(os.devnull)
        assert [*tmp_path.iterdir()]
        server.send_signal(signal.SIGHUP)
        assert site.servers[0].process.wait(30) == 0
    assert [*tmp_path.iterdir()] == []
    assert not is_running(worker.pid)


@slow
@pytest.mark.parametrize("command", [EPIDIAL, GUNICORN], ids=["epidial", "gunicorn"])
@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_however_it_is_stopped_it_leaves_no_folder(tmp_path, command, how):
    with site_in(tmp_path, command) as (site, server):
        site.begun(ENDLESS)
        others = server.children(recursive=True)
        server.send_signal(how)
        wait_until(lambda: not any(is_running(each.pid) for each in (server, *others)))
    assert [*tmp_path.iterdir()] == []


@slow
def test_the_next_start_deletes_what_was_left_when_everything_was_killed(tmp_path):
    with site_in(tmp_path, GUNICORN) as (site, server):
        site.post(DECAY)
        kill(server, *server.children(recursive=True))
    left = [*tmp_path.iterdir()]
    assert holds(tmp_path, SECRET)
    with site_in(tmp_path):
        wait_until(lambda: not any(each.exists() for each in left))


@slow
def test_a_job_and_the_figures_outlive_a_gunicorn_worker_and_a_cleared_folder(tmp_path):
    with site_in(tmp_path, GUNICORN) as (site, server):
        (first,) = server.children()
        handles = site.begun(ENDLESS)
        kill(first)
        assert "progress" in site.post(None, **handles)
        for folder in tmp_path.iterdir():
            shutil.rmtree(folder, ignore_errors=True)
        assert "looks" in site.outcome(site.post(DECAY))
        wait_until(lambda: b'route="/metrics"' in fetch(f"{site.servers[0].url}/metrics"))
    wait_until(lambda: not [*tmp_path.iterdir()])


@slow
@pytest.mark.parametrize("command", [EPIDIAL, GUNICORN], ids=["epidial", "gunicorn"])
def test_a_disk_that_is_really_full(tmp_path, command):
    mount = 'mount -t tmpfs -o size=4m none "$TMPDIR" && exec "$@"'
    if subprocess.run(["unshare", "-rm", "true"]).returncode:
        pytest.skip("a small disk cannot be mounted here")
    with site_in(tmp_path, ("unshare", "-rm", "sh", "-c", mount, "sh", *command)) as (site, server):
        filler = Path(f"/proc/{server.pid}/root{tmp_path}/filler")
        with pytest.raises(OSError, match="No space"):
            filler.write_bytes(bytes(5 * 1024**2))
        kill(*server.children())
        url = site.servers[0].url
        assert fetch(f"{url}/_dash-component-suites/plotly/package_data/plotly.min.js")
        assert "disk is full" in site.post(DECAY)["error"]["message"]
        assert "disk is full" in site.health()["problem"]
        filler.unlink()
        assert "looks" in site.outcome(site.post(DECAY))
        assert site.health() == {"status": "ok"}
        assert b'route="/healthz"' in fetch(f"{url}/metrics")


@pytest.mark.parametrize("fault", [PermissionError(13, "Permission denied"), MemoryError()])
def test_a_fault_at_the_start_is_a_sentence(monkeypatch, fault):
    def fail():
        raise fault

    monkeypatch.setattr(models, "warm_up", fail)
    with pytest.raises(SystemExit, match=f"EpiDial could not start: {type(fault).__name__}"):
        create_server(read_settings({}))
    with pytest.raises(SystemExit, match="EpiDial could not start"):
        cli.main(fail, ["--port", "0"])


def test_a_host_that_cannot_be_one_is_named():
    with pytest.raises(SystemExit, match="Cannot listen on aaa"):
        cli.main(None, ["--host", "a" * 70, "--port", "0"])


def test_a_missing_package_is_named():
    done = subprocess.run(
        [sys.executable, "-S", "app.py"], cwd=ROOT, capture_output=True, text=True
    )
    assert done.stderr == "No module named 'flask'. Run: pip install -r requirements.txt\n"


def test_ctrl_c_during_the_start_prints_no_traceback():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A shell starts what runs in the background with Ctrl+C ignored.
    command = ["env", "--default-signal=INT", *EPIDIAL, "--port", "0"]
    with subprocess.Popen(command, cwd=ROOT, **pipes) as starting:
        assert starting.stdout.readline().startswith(b"Starting")
        starting.send_signal(signal.SIGINT)
        assert starting.communicate(timeout=60)[1] == b""
