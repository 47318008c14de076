"""Each record was written by the release itself, with `interface.py` and `meaning.py`."""

import json

import pytest

import models
from tests.promises import interface
from tests.promises.meaning import DATA, meaning

INTERFACES = [json.loads(path.read_bytes()) for path in DATA.glob("released-interface-*.json")]
MEANINGS = [
    item
    for path in DATA.glob("released-meanings-*.json")
    for item in json.loads(path.read_bytes()).items()
]
_BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def takes_every_call(before, now):
    """Whether a call that suited the old parameters means the same with the new."""
    if before is None or now is None:
        return before is None
    before, now = ([each.split(" ", 2) for each in listed] for listed in (before, now))
    by_place = [[each[0] for each in listed if each[1] in _BY_PLACE] for listed in (before, now)]
    old, new = ({name: rest for name, _kind, *rest in listed} for listed in (before, now))
    needed = {name for name, kind, *default in now if not default and not kind.startswith("VAR")}
    return (
        by_place[1][: len(by_place[0])] == by_place[0]
        and all(name in new and default in ([], new[name]) for name, default in old.items())
        and needed <= old.keys()
    )


@pytest.mark.parametrize(
    ("now", "is_kept"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, True),
        (lambda a=0, b=1: 0, True),
        (lambda a, c=2, b=1: 0, False),
        (lambda a, b=2: 0, False),
        (lambda a, b: 0, False),
        (lambda a, *, b=1: 0, False),
        (lambda a, b=1, *, d: 0, False),
    ],
)
def test_a_changed_signature_is_told_from_a_wider_one(now, is_kept):
    before = interface.parameters(lambda a, b=1: 0)
    assert takes_every_call(before, interface.parameters(now)) == is_kept


def test_every_released_name_takes_the_calls_that_it_took():
    now = interface.python_names()
    released = [item for record in INTERFACES for item in record["python"].items()]
    assert len(released) > 181
    assert [name for name, _before in released if name not in now] == []
    assert [name for name, before in released if not takes_every_call(before, now[name])] == []


def test_a_new_public_name_is_for_users():
    """A public name stays for ever, so a new helper for the page goes in `models.internal`."""
    released = {name for record in INTERFACES for name in record["python"]}
    helpers = {f"models.{name}" for name in models.__all__ if name not in models.FOR_USERS}
    assert helpers
    assert helpers - released == set()
    assert len(set(models.__all__)) == len(models.__all__)


@pytest.mark.parametrize("listed", interface.LISTS)
def test_every_released_flag_route_id_and_setting_stays(listed):
    released = {each for record in INTERFACES for each in record[listed.__name__]}
    assert released
    assert released - {*listed()} == set()


@pytest.mark.parametrize(("name", "released"), MEANINGS, ids=[name for name, _ in MEANINGS])
def test_a_released_link_or_file_keeps_its_whole_meaning(name, released):
    assert meaning(name) == {
        key: pytest.approx(each, rel=1e-6) if isinstance(each, float) else each
        for key, each in released.items()
    }
