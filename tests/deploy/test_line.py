"""Whose turn it is at long work."""

import pytest

from components.page.background import LONGEST_JOB
from server.jobs.line import LEASE, LONGEST_WAIT, MOST_WAITING, PAGE_LEASE, RESULT_KEPT, Line


def line_of(*jobs):
    """A job's first letter is its visitor. They join a second apart."""
    line = Line(0)
    for job in jobs:
        line.now += 1
        line.join(job, job[0])
    return line


def later(line, seconds):
    return Line.read(line.text(), line.now + seconds)


def test_one_worker_goes_round_the_visitors():
    line, served = line_of("a1", "a2", "a3", "b1", "b2", "c1"), []
    promised = [each.job for each in line.waiting()]
    while job := line.take():
        served.append(job)
        line = later(line, 1)
        line.leave(job)
    assert served == promised == ["a1", "b1", "c1", "a2", "b2", "a3"]


def test_a_visitor_has_two_jobs_at_once_only_while_alone():
    alone, in_company = line_of("a1", "a2", "a3"), line_of("a1", "a2", "b1")
    assert [alone.take() for _worker in range(3)] == ["a1", "a2", None]
    assert [in_company.take() for _worker in range(3)] == ["a1", "b1", None]


def test_a_full_line_turns_away_whoever_has_most_in_it():
    line = line_of(*(f"a{n}" for n in range(MOST_WAITING)))
    assert line.join("a-more", "a") == "a-more"
    assert line.join("b1", "b") == f"a{MOST_WAITING - 1}"
    assert line.place_of("b1") == 2
    line.leave("a5")
    assert line.join("a-more", "a") is None


def test_a_job_is_dropped_when_its_page_or_its_worker_falls_silent():
    line = line_of("a1", "b1")
    line.take()
    assert [*later(line, LEASE - 1).tickets] == ["a1", "b1"]
    assert [*later(line, LEASE + 1).tickets] == ["b1"]
    assert not later(line, LEASE + 1).note_progress("a1", 0.5)
    assert later(line, PAGE_LEASE + 1).tickets == {}


def test_asking_after_a_job_does_not_keep_it_past_the_promised_time():
    line = line_of("a1")
    while line.tickets:
        line.note_asked("a1")
        line = later(line, 10)
        assert line.now + LONGEST_JOB + RESULT_KEPT < 15 * 60
    assert line.now > LONGEST_WAIT


@pytest.mark.parametrize("text", [None, "", "[{", "7", '[{"job": 1}]', b"\xff"])
def test_a_damaged_line_is_empty(text):
    assert Line.read(text, 0).tickets == {}
