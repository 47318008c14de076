"""What any view can tell of the fit that its scenario came from."""

import pytest

from components.answer.fit import basis_sentences, fit_cautions, fit_strip, trend_sentence
from components.inputs import fit
from components.link.fit_basis import BASIS, read_basis
from components.link.query import Link
from components.link.scenarios import read_named
from components.page.request import Request, read_state
from models import Campaign, Estimate, InputError
from tests.components.replies import Reply
from tests.harness import ROOT

RELEASED = Link.parse((ROOT / "tests/data/released-fit-link-v1.txt").read_text().strip())


def state_with(changes):
    return read_state(RELEASED.changed(changes), Request())


def test_a_released_link_says_what_its_fit_rests_on():
    state = state_with({})
    assert fit.fit_in_use(state) == fit.FitInUse(
        56, "falling", Estimate(0.58, 0.52, 0.65), True, (Campaign("c", 0.76, 12, 7),), True
    )
    assert basis_sentences(state) == [
        "Fitted to 8 counts, the last on 2026-03-01.",
        "The fit finds that Campaign (c) moved to 76%, starting on day 12. "
        "It is assumed to build up over 7 days.",
    ]
    assert "falling" in trend_sentence(state)
    assert "0.58, with a 95% interval of 0.52 to 0.65" in trend_sentence(state)
    assert fit_cautions(state) == ["An estimate sits on a bound."]
    assert read_basis(RELEASED[BASIS]).to_text() == RELEASED[BASIS]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"N": "200000"}, "you have changed Population (N),"),
        ({"gamma": None}, "you have changed Recovery (γ),"),
        ({"c": "0.2"}, "acts from time 0"),
        ({"c1.start": "20"}, "not those of the fit"),
        ({"c1.end": "40"}, "not those of the fit"),
    ],
)
def test_a_change_to_what_was_counted_is_named(changes, said):
    state = state_with(changes)
    assert not fit.fit_in_use(state).is_intact
    assert said in fit_cautions(state)[0]


def test_a_plan_after_the_last_count_leaves_the_fit_intact():
    later = {"c1.end": "56", "c2.on": "c", "c2.to": "0.9", "c2.start": "56", "horizon": "400"}
    assert fit.fit_in_use(state_with(later)).is_intact


def test_a_fit_is_not_in_use_with_other_counts_or_another_model():
    replaced = state_with({BASIS: RELEASED[BASIS] + "~replaced"})
    assert fit.fit_in_use(replaced) is None
    assert "fitted to earlier counts" in fit_cautions(replaced)[0]
    other = read_state(RELEASED.only([BASIS]), Request())
    assert fit.fit_in_use(other) is fit_strip(other) is None


@pytest.mark.parametrize(
    ("old", "new"),
    [("last 56", "last nan"), ("~trend falling", ""), (" - 0", ""), ("value N", "value M")],
)
def test_a_damaged_record_is_refused_at_its_key(old, new):
    with pytest.raises(InputError) as refusal:
        fit.fit_in_use(state_with({BASIS: RELEASED[BASIS].replace(old, new)}))
    assert refusal.value.field == BASIS


def test_a_released_link_keeps_its_share_reported_and_a_named_plans_own_date():
    text = (ROOT / "tests/data/released-fit-fields-link-v1.txt").read_text().strip()
    strip = Reply(text).text("fit-in-use")
    assert "Counts left out: 1." in strip
    assert "takes 25% of cases to be reported" in strip
    (named,) = read_named(Link.parse(text), 200)
    # Day 60 from 15 January is day 70 from 5 January.
    assert named.scenario.campaigns[0].start == 70
