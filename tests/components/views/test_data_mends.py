"""What the Data view says of a fit, the mends that it offers, and what it carries on."""

import json
import re
from datetime import date, timedelta

import numpy as np
import pytest

from components.answer.fit import fit_cautions
from components.inputs.fit import fit_in_use
from components.link.query import Link
from components.page.commands import run_command
from components.page.request import Request, read_state
from components.views.data.fit_form import FIT
from tests.components.replies import Reply, text_of
from tests.components.views.test_data import buttons, held, job
from tests.harness import ROOT
from tests.models.fitting.test_fit import sir

NEW = "model=sir&view=data&data.kind=new"
TOWN = f"{NEW}&N=1e5&gamma=0.2&initial.I=10&fit.estimate=beta"
FALLING = [120, 131, 118, 96, 80, 61, 44, 35, 22, 17, 11, 8]


def weeks(values):
    rows = (f"{date(2026, 1, 5) + timedelta(weeks=n)},{each}" for n, each in enumerate(values))
    return held("date,cases\n" + "\n".join(rows))


def sample(name):
    return json.loads((ROOT / "tests/data/faults/fits" / name).read_text())["values"]


def state_of(link, cases=None):
    return read_state(Link.parse(str(link)), Request(cases=cases))


def pressed(link, label, cases):
    return Link.parse(str(link)).changed(
        buttons(job("fit", str(link), cases=cases)["children"])[label]
    )


def drawn(link, cases):
    return Reply(str(link), cases=cases).traces("chart-cases")["New cases"]["y"]


def test_falling_counts_are_said_to_fall_and_carried_on_so():
    link, cases = f"{NEW}&N=50000", weeks(FALLING)
    shown = job("fit", link, cases=cases)["children"]
    assert "Cases were falling at the last count. The effective R there was 0." in text_of(shown)
    changes = buttons(shown)["Use this fit in Explore"]
    assert "N" not in changes
    state = state_of(Link.parse(link).changed(changes))
    fitted = fit_in_use(state)
    assert (fitted.last_time, fitted.trend, fitted.is_intact) == (84, "falling", True)
    assert fitted.r_effective.high < 1
    assert fit_cautions(state) == ["The fit rests on infections that nobody counted."]
    other = run_command({"name": "example", "link": str(state.link)})["link"]
    assert "fit.joint" in state.link
    assert "fit.joint" not in Link.parse(other)
    assert "fitted to earlier counts" in fit_cautions(state_of(other))[0]


def test_one_click_takes_the_differences():
    cases = weeks(sample("cumulative-weekly-true-r0-2.5.json"))
    link = pressed(f"{TOWN}+reporting", "Take the differences", cases)
    assert drawn(link, cases) == [8, 55, 322, 1441, 1658, 673, 169]
    assert drawn(link.changed({"data.from": "2026-01-19"}), cases)[0] == 322


def test_a_missing_or_lowered_total_gives_no_count():
    cases = weeks([1, 3, "", 9, 14, 13, 20])
    assert drawn(f"{NEW}&data.totals=on", cases) == [1, 2, None, None, 5, None, 7]


def test_one_click_leaves_out_the_row_that_is_named_past_a_gap():
    values = sample("part-last-week-true-r0-1.5.json")
    cases = weeks([*values[:2], "", *values[3:]])
    link = pressed(f"{TOWN}&data.from=2026-01-05", "Leave out the last count", cases)
    assert drawn(link, cases)[-2:] == [5067, None]
    offered = Reply(str(link), cases=cases).part("cases-preview")["children"]
    assert "Left out: 2026-03-09." in text_of(offered)
    assert buttons(offered)["Put them back"] == {"data.skip": None}


def test_one_click_counts_the_first_period_alone():
    # Uneven rows have no usual step, so the first is read as running from time 0.
    days = [21, 28, 34, 42, 47, 56, 78]
    counts = -np.diff(sir(0.3, 0.2, [14, *days], 1e5, 10)[0])[1:]
    rows = dict(zip(days, np.random.default_rng(0).poisson(counts).tolist(), strict=True))
    cases = held("day,cases\n" + "\n".join(f"{day},{count}" for day, count in rows.items()))
    link = pressed(TOWN, "Count the first period alone", cases)
    assert FIT.read(state_of(link, cases))["time"][:2] == (14, 21)
    assert drawn(link, cases)[:2] == [None, rows[21]]


def test_an_estimated_campaign_is_carried_on_and_a_later_plan_keeps_the_fit_current():
    cases = weeks(sample("intervention-true-r0-2.5.json"))
    link = pressed(TOWN, "Estimate a campaign's level and start", cases)
    used = pressed(link, "Use it in Plan", cases)
    state = state_of(used, cases)
    (campaign,) = fit_in_use(state).campaigns
    assert fit_in_use(state).is_intact
    assert (campaign.value, campaign.start) == pytest.approx((0.76, 12), rel=0.1)
    planned = used.changed({"c1.end": "56", "c2.on": "c", "c2.to": "0.9", "c2.start": "56"})
    prints = [
        FIT.fingerprint(FIT.read(state_of(each, cases)))
        for each in (
            link,
            used,
            planned,
            used.changed({"N": "2e5"}),
            used.changed({"c1.end": "40"}),
        )
    ]
    assert [each == prints[0] for each in prints] == [True, True, True, False, False]


def test_a_default_campaign_is_named_and_can_be_set_to_none():
    link, cases = "model=hbv-seir&view=data&data.kind=new", weeks(FALLING)
    form = Reply(link, cases=cases).part("fit-form")["children"]
    assert "assumes that Education (Δ) was at 50% from the start" in text_of(form)
    assert buttons(form)["They did not"] == {"Delta": "0"}
    assert "assumes" not in Reply(f"{link}&Delta=0", cases=cases).text("fit-form")


def test_numbered_rows_with_no_unit_are_asked_about():
    cases = held("\n".join(f"{n + 1},{count}" for n, count in enumerate(FALLING)))
    asked = Reply(NEW, cases=cases)
    assert "What unit are the times in?" in asked.text("fit-says")
    assert "JobPlace" not in json.dumps(asked.part("fit-form"))
    link = Link.parse(NEW).changed(buttons(asked.part("fit-form")["children"])["weeks"])
    assert "JobPlace" in json.dumps(Reply(str(link), cases=cases).part("fit-form"))
    assert FIT.read(state_of(link, cases))["time"][:2] == (7, 14)


@pytest.mark.parametrize("bad", ["data.skip=x", "data.skip=²", "data.first=-1", "data.totals=2"])
def test_a_bad_mend_is_named(bad):
    assert "out of date until" in Reply(f"{NEW}&{bad}", cases=weeks(FALLING)).text("problems")


def test_a_released_link_mends_the_same_rows():
    link = (ROOT / "tests/data/released-mended-counts-link-v1.txt").read_text().strip()
    asked = FIT.read(state_of(link, held("t,n\n1,4\n2,9\n3,15\n4,30\n5,31\n6,50")))
    assert asked["time"] == (5, 7, 14, 21, 28, 35, 42)
    assert asked["values"] == (None, 4, 5, None, 15, None, 19)


def test_falling_counts_demand_no_campaign_in_any_view():
    link = pressed(f"{NEW}&N=50000", "Use this fit in Explore", weeks(FALLING))
    assert "fit.joint" in link
    for view in ("explore", "plan", "chance", "brief"):
        page = json.dumps(Reply(str(link.changed({"view": view}))).data["parts"])
        assert not re.search("must be at least|must prevent|Set c to", page)


def test_immunity_that_nobody_counted_is_named():
    """From R0 = 1.8 with 30% reported, and a campaign that rises to 50% over days 40 to 90."""
    counts = [12, 18, 35, 54, 108, 164, 226, 364, 449, 491, 595, 616, 358, 391, 370, 287]
    link = pressed(f"{NEW}&N=200000", "Use it in Plan", weeks(counts))
    brief = Reply(str(link.changed({"view": "brief"}))).text("brief-top")
    assert "rests on infections that nobody counted" in brief
    assert re.search(r"takes 3\.\d% of cases to be reported", brief)


def test_an_open_share_reported_and_a_count_left_out_reach_the_brief():
    cases = weeks([13, 19, 33, 55, 100, 163, 276, 475, 855, 364])
    link = pressed(f"{NEW}&N=200000&data.skip=10", "Use it in Plan", cases)
    brief = Reply(str(link.changed({"view": "brief"}))).text("brief-top")
    assert "Counts left out: 1." in brief
    assert "could be several times off" in brief
