"""The ways to install and start EpiDial."""

import json
import socket
import subprocess
import sys
import tomllib
from functools import cache, partial

import psutil
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.deploy.test_jobs import DECAY, Site
from tests.harness import ROOT, Server, fetch

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
COMPUTERS = [
    {"sys_platform": system, "platform_machine": machine, "python_full_version": python}
    for system, machine in [
        ("linux", "x86_64"),
        ("darwin", "x86_64"),
        ("darwin", "arm64"),
        ("win32", "AMD64"),
    ]
    for python in ("3.11.9", "3.13.1")
]


def applies(requirement, computer):
    return not requirement.marker or requirement.marker.evaluate(computer)


@cache
def locked(file):
    requirements = [Requirement(line) for line in (ROOT / file).read_text().splitlines()]
    assert all([each.operator for each in line.specifier] == ["=="] for line in requirements)
    return requirements


def pins(file, computer=None):
    return {
        (canonicalize_name(line.name), next(iter(line.specifier)).version)
        for line in locked(file)
        if computer is None or applies(line, computer)
    }


@pytest.mark.parametrize("extra", [None, "dev", "bench"])
def test_pins_agree_with_pyproject(extra):
    file = f"requirements-{extra}.txt" if extra else "requirements.txt"
    assert pins("requirements.txt") <= pins(file)
    for line in PROJECT["dependencies"] + PROJECT["optional-dependencies"].get(extra, []):
        wanted = Requirement(line)
        for computer in filter(partial(applies, wanted), COMPUTERS):
            versions = dict(pins(file, computer))
            assert versions[canonicalize_name(wanted.name)] in wanted.specifier, (line, computer)


def test_intel_macs_get_the_last_numba_that_has_wheels_for_them():
    for computer in COMPUTERS:
        is_intel_mac = computer["sys_platform"] + computer["platform_machine"] == "darwinx86_64"
        assert (("numba", "0.62.1") in pins("requirements.txt", computer)) == is_intel_mac


@pytest.mark.slow  # it asks the package index
@pytest.mark.parametrize("file", ["pyproject.toml", "requirements.txt"])
@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize(
    "platform",
    [
        "x86_64-apple-darwin",
        "aarch64-apple-darwin",
        "x86_64-pc-windows-msvc",
        "x86_64-manylinux_2_28",
        "aarch64-manylinux_2_28",
    ],
)
def test_every_package_has_a_wheel(platform, python, file):
    options = f"--python-platform {platform} --python-version {python} --only-binary :all:"
    assert "numba==" in run(
        "-m", "uv", "pip", "compile", "--system-certs", *options.split(), ROOT / file
    )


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
        assert len(json.loads(fetch(f"{server.url}/api/v1/models"))) == len(
            [*(ROOT / "models/catalog").glob("*.toml")]
        )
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
