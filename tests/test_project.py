"""The ways to install and start EpiDial."""

import json
import socket
import subprocess
import sys
import tomllib

import psutil
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.deploy.test_jobs import DECAY, Site
from tests.harness import ROOT, Server, fetch

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def pins(file):
    requirements = [Requirement(line) for line in (ROOT / file).read_text().splitlines()]
    assert all([each.operator for each in line.specifier] == ["=="] for line in requirements)
    return {
        (canonicalize_name(line.name), next(iter(line.specifier)).version) for line in requirements
    }


@pytest.mark.parametrize("extra", [None, "dev", "bench"])
def test_pins_agree_with_pyproject(extra):
    pinned = pins(f"requirements-{extra}.txt" if extra else "requirements.txt")
    assert pins("requirements.txt") <= pinned
    for line in PROJECT["dependencies"] + PROJECT["optional-dependencies"].get(extra, []):
        wanted = Requirement(line)
        versions = [version for name, version in pinned if name == canonicalize_name(wanted.name)]
        assert versions, line
        assert all(version in wanted.specifier for version in versions), line


def run(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, built from the source archive and installed."""
    folder = tmp_path_factory.mktemp("wheel")
    run("-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    (wheel,) = folder.glob("*.whl")
    run("-m", "pip", "install", "--no-deps", "--no-index", "--target", folder / "site", wheel)
    return folder / "site"


def test_the_wheel_holds_everything_under_one_name(site, tmp_path):
    assert {path.name for path in site.iterdir()} == {
        "bin",
        "epidial",
        f"epidial-{PROJECT['version']}.dist-info",
    }
    for folder in ("assets", "components", "models", "server"):
        own = {path.relative_to(ROOT) for path in (ROOT / folder).rglob("*.*")}
        assert [
            path
            for path in own
            if "__pycache__" not in path.parts
            if not (site / "epidial" / path).exists()
        ] == []
    uncompiled = {"PYTHONPATH": str(site), "NUMBA_DISABLE_JIT": "1"}
    (tmp_path / "sir.json").write_text('{"model": "sir", "times": [0, 1]}')
    table = run(site / "bin/epidial", "run", "sir.json", cwd=tmp_path, env=uncompiled)
    assert "\n0,999,1,0," in table.replace(".0,", ",")


@pytest.mark.slow  # it compiles the kernel again
def test_the_wheel_serves_outside_the_checkout(site, tmp_path):
    environment = {"PYTHONPATH": str(site)}
    with Server([sys.executable, site / "bin/epidial"], tmp_path, environment) as server:
        assert len(json.loads(fetch(f"{server.url}/api/v1/models"))) == 5
        assert fetch(f"{server.url}/assets/fonts/inter.woff2").startswith(b"wOF2")
        site_of_jobs = Site([server], None)
        assert "looks" in site_of_jobs.outcome(site_of_jobs.post(DECAY))
        sockets = psutil.Process(server.process.pid).net_connections()
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
    # After the command, so that this reads the kernel which that compiled.
    notebook = "from epidial import models; print(round(models.simulate('sir').r0, 6))"
    assert run("-c", notebook, cwd=tmp_path, env=environment) == "3.0\n"


def test_a_bad_port_is_named(monkeypatch, capsys):
    from server.cli import main

    monkeypatch.setenv("PORT", "eighty")
    with pytest.raises(SystemExit):
        main(None, [])
    assert "PORT must be a whole number up to 65535, not “eighty”" in capsys.readouterr().err


def test_a_port_in_use_is_named(client):
    from server.cli import main

    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(SystemExit, match=f"port {port}: Address already in use"):
            main(lambda: client.application, ["--port", str(port)])
