"""The sentences of the Chance view."""

import re

from components.link.packed_model import pack
from components.page.background import run_job
from tests.components.replies import Reply, text_of
from tests.own_models import sis
from tests.textbook import sample

RANGED = (
    "model=sir&view=chance&range.beta.low=0.24&range.beta.high=0.36"
    "&range.gamma.low=0.08&range.gamma.high=0.12"
)


def shown(name, link):
    outcome = run_job(lambda _share: None, {"name": name, "link": link})
    return text_of(outcome["looks"]["en light"]["children"])


def test_a_chance_near_certainty_says_what_was_checked():
    certain = Reply(f"{RANGED}&chance.target=1&c=0.776").text("chance-level-says")
    assert "at least 0.778. That holds for the worst values" in certain
    assert "rests on 1,000 draws" in Reply(f"{RANGED}&chance.target=0.995").text(
        "chance-level-says"
    )
    assert "rests on" not in Reply(RANGED).text("chance-level-says")


def test_the_strip_warns_once_where_the_disease_can_stay():
    link = "model=hbv-education&beta=6&phi=0.95&rho=0&alpha2=0&alpha3=0&r0.lever=phi"
    said = Reply(f"{link}&range.beta.low=5.9&range.beta.high=6.1").text("sure")
    assert said.count("R0 below 1 is not enough here") == 1
    assert "level is enough" not in said


def test_an_outbreak_in_one_group_and_imported_cases_are_named():
    group = shown("random", f"model=own&model.text={pack(sample('risk-group-dies-out').text)}")
    assert re.search(r"dies out early is 2\d%\. +That is before it takes off in any group", group)
    imported = shown(
        "random", f"model=own&model.text={pack(sample('one-day-pulse-missed').text)}&k=1.5"
    )
    assert re.search(r"no outbreak takes off within the time span is 3\d%", imported)


def test_a_peak_that_the_span_cuts_off_has_a_warning():
    assert "Their peaks and totals are cut off" in shown("outcomes", f"{RANGED}&horizon=30")


def test_values_that_matter_equally_are_not_ranked():
    assert "they matter about equally" in shown("outcomes", RANGED)


def test_draws_without_an_r0_are_given_no_chance_of_one_below_one():
    text = pack(sis("force * S", "force * S + eta * S", "[parameters.eta]\ndefault = 0").text)
    said = Reply(f"model=own&model.text={text}&range.eta.high=1e-3").text("sure")
    assert "The drawn values have no R0" in said
    assert "under 1%" not in said
