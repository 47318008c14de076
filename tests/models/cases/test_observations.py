"""Counts on a model's clock, and their way through JSON."""

import gettext
import json
from datetime import date

import pytest

from models import InputError
from models.base.language import use_translations
from models.cases import CaseData, read_cases


def cases(heading, times):
    """The counts are 1, 2, 3 and so on."""
    rows = (f"{time},{count}" for count, time in enumerate(times.split(), 1))
    return read_cases("\n".join([f"{heading},n", *rows]).encode())


@pytest.mark.parametrize(
    ("heading", "times", "unit", "expected", "values"),
    [
        ("date", "2024-01-01 2024-01-02 2024-01-05", "day", [1, 2, 4, 5], [1, 2, None, 3]),
        ("date", "2024-01 2024-02 2024-04", "day", [31, 60, 91, 121], [1, 2, None, 3]),
        ("date", "2024-01-15 2024-02-15", "day", [31, 60], [1, 2]),
        ("date", "2024-W01 2024-W03", "week", [1, 2, 3], [1, None, 2]),
        ("date", "2024-W01 2024-W02", "time", [1, 2], [1, 2]),
        ("year", "2023 2024", "year", [365 / 365.25, 731 / 365.25], [1, 2]),
        ("date", "2024-01-01 2024-01-15 2024-02-12", "week", [2, 4, 6, 8], [1, 2, None, 3]),
        (
            "date",
            "2024-01-01 2024-01-03 2024-01-08 2024-01-11",
            "day",
            [2, 7, 10, 13],
            [1, 2, 3, 4],
        ),
        ("t", "1 2 5", "day", [1, 2, 4, 5], [1, 2, None, 3]),
        ("t", "0 1 2", "day", [1, 2, 3], [1, 2, 3]),
        ("t", "3 4 5", "day", [2, 3, 4, 5], [None, 1, 2, 3]),
        ("t", "500 501 502", "day", [1, 2, 3], [1, 2, 3]),
        ("t", "0.1 0.2 0.3 0.5", "day", [0.1, 0.2, 0.3, 0.4, 0.5], [1, 2, 3, None, 4]),
        ("t", "3 7 14 30", "day", [3, 7, 14, 30], [1, 2, 3, 4]),
        ("week", "1 2 3", "day", [7, 14, 21], [1, 2, 3]),
    ],
)
def test_new_cases_end_their_period_and_a_gap_is_a_point_of_its_own(
    heading, times, unit, expected, values
):
    seen = cases(heading, times).observations(["n"], unit, "new")
    assert seen.time == pytest.approx(expected)
    assert list(seen.values) == values


@pytest.mark.parametrize(
    ("heading", "times", "expected", "origin", "offset"),
    [
        ("date", "1978-01-22 1978-01-23 1978-01-26", (1, 2, 5), date(1978, 1, 21), 0),
        ("date", "2024-03 2024-04", (29, 60), date(2024, 2, 1), 0),
        ("day", "0 1 5", (0, 1, 5), None, 0),
        ("day", "-2 -1 0", (1, 2, 3), None, -3),
        ("day", "500 502", (2, 4), None, 498),
    ],
)
def test_people_ill_are_counted_at_their_time(heading, times, expected, origin, offset):
    seen = cases(heading, times).observations(["n"], "day", "ill")
    assert (seen.time, seen.origin, seen.offset) == (expected, origin, offset)
    assert None not in seen.values


def test_a_window_starts_the_clock_anew():
    seen = cases("date", "2023-12 2024-01 2024-03 2024-04").observations(["n"], "day", "new", 1, 2)
    assert (seen.time, seen.values, seen.origin) == ((31, 60, 91), (2, None, 3), date(2024, 1, 1))
    assert seen.dates == (date(2024, 1, 1), date(2024, 2, 1), date(2024, 3, 1))
    seen = cases("day", "1 2 3 4").observations(["n"], "day", "new", 2)
    assert (seen.time, seen.values, seen.offset) == ((1, 2), (3, 4), 2)


def test_a_sum_is_missing_if_a_part_is():
    data = read_cases(b"day,a,b\n1,1,2\n2,,4\n3,0,0")
    assert data.observations(["a", "b", "a"], "day", "new").values == (3, None, 0)


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (([], "day", "new"), "columns"),
        ((["m"], "day", "new"), "columns"),
        ((["n"], "hour", "new"), "time_unit"),
        ((["n"], "day", "old"), "kind"),
        ((["n"], "day", "new", 1, 0), "first"),
        ((["n"], "day", "new", 0, 2), "first"),
        ((["n"], "day", "new", 0.5), "first"),
    ],
)
def test_bad_choices(arguments, field):
    with pytest.raises(InputError) as caught:
        cases("day", "1 2").observations(*arguments)
    assert caught.value.field == field


def test_notes_come_back_from_json_in_the_language_of_the_moment():
    class Shouting(gettext.NullTranslations):
        def gettext(self, message):
            return f"{message}!"

    data = cases("year", "2567 2565")
    back = CaseData.from_dict(json.loads(json.dumps(data.to_dict())))
    assert back == data
    with use_translations(Shouting()):
        shouted = [note.message for note in back.notes]
    assert shouted == [f"{note.message}!" for note in data.notes]


SOUND = {"dates": ["2024-01-01", "2024-02-01"], "period": "month", "columns": {"n": [1, None]}}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"dates": None}, "dates"),
        ({"time": [1, 2]}, "dates"),
        ({"dates": None, "time": [2, 2]}, "time.1"),
        ({"dates": None, "time": [1, float("inf")]}, "time.1"),
        ({"dates": ["2024-01-01", "2024-02-30"]}, "dates.1"),
        ({"dates": ["2024-01-01", "9999-12-01"]}, "dates.1"),
        ({"dates": ["2024-01-01", "2024-01-09"]}, "dates.1"),
        ({"dates": ["2024-01-01"] * 100_001}, "dates"),
        ({"period": "hour"}, "period"),
        ({"columns": {}}, "columns"),
        ({"columns": {"n": [1]}}, "columns.n"),
        *(({"columns": {"n": [1, bad]}}, "columns.n.1") for bad in (-1, True, "2", 10**400, [])),
        ({"columns": {"n": [1, float("nan")]}}, "columns.n.1"),
        ({"notes": [{"code": "gaps"}]}, "notes.0"),
        ({"notes": [{"code": "other"}]}, "notes.0"),
        ({"colour": 1}, "colour"),
    ],
)
def test_odd_json_is_refused(change, field):
    assert CaseData.from_dict(SOUND).columns == {"n": (1, None)}
    with pytest.raises(InputError) as caught:
        CaseData.from_dict(SOUND | change)
    assert caught.value.field == field


@pytest.mark.parametrize("data", [None, [], "text", 3])
def test_json_that_is_no_object_is_refused(data):
    with pytest.raises(InputError, match="damaged"):
        CaseData.from_dict(data)
