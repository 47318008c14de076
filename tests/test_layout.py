"""The folders stay small enough to read at a glance. import-linter holds the floors."""

import ast

import pytest

from tests.harness import ROOT

SOURCE = (".py", ".js", ".css")
MOST_LOOSE, MOST_IN_A_FOLDER = 8, 20


def files_in(folder):
    return [path for path in folder.iterdir() if path.is_file() and not path.name.startswith(".")]


def folders_in(*tops):
    found = [path for top in tops for path in (ROOT / top, *(ROOT / top).rglob("*/"))]
    return [path for path in found if "__pycache__" not in path.parts]


@pytest.mark.parametrize("top", ["assets", "components", "models"])
def test_few_files_lie_loose(top):
    assert len([path for path in files_in(ROOT / top) if path.suffix in SOURCE]) <= MOST_LOOSE


def test_no_folder_is_crowded():
    folders = folders_in("assets", "components", "models", "server")
    assert ROOT / "models/cases/dates" in folders
    assert [folder for folder in folders if len(files_in(folder)) > MOST_IN_A_FOLDER] == []


def test_each_package_says_what_belongs_in_it():
    for folder in folders_in("components", "models", "server"):
        if any(folder.glob("*.py")):
            assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8"))), folder


@pytest.mark.parametrize("top", ["components", "models", "server"])
def test_the_tests_mirror_the_source(top):
    for folder in folders_in(f"tests/{top}"):
        if any(folder.glob("*.py")):
            assert (ROOT / folder.relative_to(ROOT / "tests")).is_dir(), folder
