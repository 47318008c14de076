"""Settings, the count of cores, and the files that describe the container."""

import os
import subprocess
import sys
from pathlib import Path

import plotly
import pytest

from models import InputError
from server.process.cores import usable_cores
from server.settings import Settings, read_settings
from tests.deploy.dockerfile import stages
from tests.deploy.stack import COMPOSE, compose_defaults
from tests.harness import GUNICORN, ROOT


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PORT", "eighty"),
        ("PORT", "65536"),
        ("EPIDIAL_HOST", "http://here"),
        ("EPIDIAL_PREFIX", "epidial"),
        ("EPIDIAL_PREFIX", '/a"><b'),
        ("EPIDIAL_PREFIX", "/../x"),
        ("EPIDIAL_FRAME_ANCESTORS", "true"),
        ("EPIDIAL_FRAME_ANCESTORS", "https://a.test; script-src *"),
        ("EPIDIAL_WORKERS", "0"),
        ("EPIDIAL_TIME_LIMIT", "nan"),
        ("EPIDIAL_LOG", "debug"),
    ],
)
def test_a_wrong_setting_is_named_with_its_value(name, value):
    with pytest.raises(InputError) as refusal:
        read_settings({name: value})
    assert refusal.value.message.startswith(f"{name} must be")
    assert value in refusal.value.message


def test_a_misspelt_setting_is_named_but_kubernetes_own_are_let_be():
    with pytest.raises(InputError, match=r"EPIDIAL_WORKER\. Did you mean EPIDIAL_WORKERS"):
        read_settings({"EPIDIAL_WORKER": "2"})
    for name in ("EPIDAL_PREFIX", "epidial_prefix"):
        with pytest.raises(InputError, match="Did you mean EPIDIAL_PREFIX"):
            read_settings({name: "/dial"})
    theirs = {"EPIDIAL_PORT": "tcp://10.0.0.1:80", "EPIDIAL_SERVICE_HOST": "10.0.0.1"}
    assert read_settings(theirs | {"EPIDIAL_LOG": "", "EPIDIAL_PREFIX": "/"}).prefix == ""


def test_a_wrong_setting_stops_gunicorn():
    environment = os.environ | {"EPIDIAL_WORKERS": "many"}
    done = subprocess.run(GUNICORN, cwd=ROOT, env=environment, capture_output=True, timeout=60)
    assert done.returncode != 0
    assert done.stderr.decode().startswith("EPIDIAL_WORKERS must be a whole number")


def test_the_docs_list_every_setting():
    docs = (ROOT / "docs/develop/deploy.md").read_text()
    assert all(f"`{field.alias}`" in docs for field in Settings.model_fields.values())


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"cpu.max": "100000 100000\n"}, 1),
        ({"cpu.max": "50000 100000\n"}, 1),
        ({"cpu.max": "650000 100000\n"}, 7),
        ({"cpu.max": "9900000 100000\n"}, 16),
        ({"cpu.max": "max 100000\n"}, 4),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 4),
        ({}, 4),
    ],
)
def test_workers_follow_the_containers_limit(tmp_path, files, expected):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path, visible=16) == expected


def test_the_compose_file_meets_its_schema(tmp_path):
    def is_valid(file):
        check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema=vendor.compose-spec"]
        return subprocess.run([*check, file], capture_output=True).returncode == 0

    broken = tmp_path / "compose.yaml"
    broken.write_text(COMPOSE.read_text().replace("read_only", "readonly"))
    assert is_valid(COMPOSE)
    assert not is_valid(broken)


def test_compose_passes_on_only_settings_that_exist():
    passed = compose_defaults()["services"]["app"]["environment"]
    assert {*passed} <= {field.alias for field in Settings.model_fields.values()}


def test_a_replica_sees_every_name_in_composes_file_but_keeps_its_port():
    app = compose_defaults()["services"]["app"]
    assert app["env_file"] == [{"path": ".env", "required": False}]
    written = {"PORT": "80", "EPIDIAL_HOST": "127.0.0.1", "REPLICAS": "4", "WORKERS": "2"}
    own = {name: value or "" for name, value in app["environment"].items()}
    settings = read_settings(written | own | {"EPIDIAL_MODEL_FOLDER": ""})
    assert (settings.host, settings.port) == ("0.0.0.0", 8050)


def test_the_build_context_holds_what_the_dockerfile_copies():
    kept = {line[1:] for line in (ROOT / ".dockerignore").read_text().split() if line[0] == "!"}
    copied = {name for verb, rest in stages()[0] if verb == "COPY" for name in rest.split()[:-1]}
    assert kept == copied
    assert all((ROOT / name).exists() for name in copied)


def test_the_two_sizes_of_plotly_are_one_version():
    whole = Path(plotly.__file__).parent / "package_data/plotly.min.js"
    basic = ROOT / "assets/vendor/plotly-basic.min.js"
    versions = [file.read_text()[:100].split(" v")[1].split()[0] for file in (whole, basic)]
    assert versions[0] == versions[1]
