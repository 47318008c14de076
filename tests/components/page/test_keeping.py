"""Kept plans, edited models and links from other apps lose nothing."""

import base64
import json
import re
from urllib.parse import urlencode

import pytest

import models
from components.link.query import Link
from components.page.commands import run_command
from components.views.listing import OPTIONS, VIEWS
from tests.components.replies import Reply
from tests.components.views.test_own_models import edited, link_to
from tests.harness import ROOT
from tests.own_models import SIS

PLAN = "view=plan&model=sir&c1.on=c&c1.to=0.5"
PRICED = f"{PLAN}&price.c.running=900&cost.currency=บาท&goal.kind=peak&goal.capacity=120"
FIT = (ROOT / "tests/data/released-fit-link-v1.txt").read_text().strip()
JOINT_ALONE = json.loads((ROOT / "tests/data/released-links.json").read_text())[-1]["link"]


def keep(link, name="", library=()):
    link += f"&plan.name={name}"
    return run_command({"name": "keep", "link": link, "library": [*library]})


def opened(kept, page):
    (entry,) = Reply(page, library=[kept]).part("library")["children"][2]["props"]["children"]
    (link,) = [each for each in entry["props"]["children"] if each["type"] == "A"]
    return Link.parse(link["props"]["href"])


def test_a_kept_plan_is_the_whole_plan():
    whole = f"{PRICED}&range.beta.high=0.4&brief.question=Why&s1.name=Other&s1.c=0.1"
    back = opened(keep(whole, "A")["store"], "view=plan&model=hbv-seir&price.Delta.fixed=1")
    assert dict(back) == {**Link.parse(whole), "v": "1", "plan.name": "A"}


def test_opening_a_plan_leaves_the_comparison_and_what_the_plan_lacks():
    page = "view=plan&model=sir&price.c.fixed=7&goal.kind=r0&s2.name=B&s2.c=0.2&plan.baseline=s2"
    bare = opened(keep(f"{PLAN}&s1.name=Old", "A")["store"], page)
    assert dict(bare) == {**Link.parse(f"v=1&{page}&{PLAN}"), "plan.name": "A"}
    priced = opened(keep(PRICED, "A")["store"], page)
    assert (priced["goal.kind"], priced.get("price.c.fixed"), priced["s2.name"]) == (
        "peak",
        None,
        "B",
    )


def test_a_name_in_use_destroys_no_plan():
    first = keep(PLAN, "A")
    second = keep(f"{first['link']}&c1.to=0.9", "A", [first["store"]])
    assert second["earlier"] == {"name": "A (1)", "link": first["store"]["link"]}
    assert "“A (1)”" in second["notice"]
    other_disease = keep("view=plan&model=hbv-seir", "A", [first["store"]])
    assert (other_disease["replaces"], "earlier" in other_disease) == (None, False)
    from_a_link = keep(f"{PLAN}&s1.name=A&s1.c=0.2", "A")
    assert Link.parse(from_a_link["earlier"]["link"])["c"] == "0.2"


@pytest.mark.parametrize("name", ["", "A"])
def test_keeping_a_plan_twice_keeps_one(name):
    first = keep(PLAN, "A")
    again = keep(first["link"], name, [first["store"]])
    assert again == first | {"replaces": first["store"]["link"]}


def scenario_of(reply):
    return dict(Link.parse(reply.link).changed(dict.fromkeys(("v", "model", "model.text", "view"))))


def test_a_smaller_population_drops_only_what_it_cannot_hold_and_names_that():
    link = "model=sir&N=50000&initial.I=4525&beta=0.15&c1.on=c&c1.to=0.8"
    link += "&s1.name=Town&s1.initial.I=900&s2.name=City&s2.N=9000&s2.initial.I=4000"
    row = [*models.get_model("sir").parameters].index("N")
    reply = edited(link, **{f"parameters_{row}_default": "800"})
    kept = "beta=0.15&c1.on=c&c1.to=0.8&s1.name=Town&s2.name=City&s2.N=9000&s2.initial.I=4000"
    assert scenario_of(reply) == dict(Link.parse(kept))
    for words in ("= 50000", "= 4525", "Town: "):
        assert words in reply.data["dropped"]


def test_what_names_a_removed_parameter_goes_and_is_named():
    text = SIS.replace("[terms]", "peak = { default = 1 }\n[terms]")
    choices = {"goal.kind": "peak", "fit.estimate": "beta peak", "price.peak.fixed": "5"}
    compared = {"compare.parameter": "peak", "compare.values": "7"}
    link = link_to(text, **choices, **compared) + "&c1.on=peak&c1.to=2&c2.on=c&c2.to=0.1"
    reply = edited(link, remove="parameters.4")
    kept = {"goal.kind": "peak", "fit.estimate": "beta", "c2.on": "c", "c2.to": "0.1"}
    assert scenario_of(reply) == kept
    for words in ("the campaign on", "the price of", "choices"):
        assert words in reply.data["dropped"]


@pytest.mark.parametrize("is_same_part", [True, False])
def test_another_lever_in_the_place_of_one_is_no_rename(is_same_part):
    text = models.get_model("sir").text.replace('label = "Campaign"', 'label = "Treatment"')
    if not is_same_part:
        text = text.replace("(1 - c) * ", "").replace('"gamma * I"', '"gamma * (1 + c) * I"')
    reply = edited("model=sir&c1.on=c&c1.to=0.8", text=re.sub(r"\bc\b", "tr", text))
    assert scenario_of(reply) == ({"c1.on": "tr", "c1.to": "0.8"} if is_same_part else {})
    assert (reply.data["dropped"] is None) == is_same_part


@pytest.mark.parametrize(("typed", "is_kept"), [("1/5", False), ("1 / 7", True), ("0.3", False)])
def test_a_value_does_not_hide_a_new_default_that_is_a_fraction(typed, is_kept):
    link = edited(link_to(SIS), parameters_2_default="1/7").link + "&gamma=0.25"
    reply = edited(link, parameters_2_default=typed)
    assert (scenario_of(reply), reply.data["dropped"] is None) == (
        {"gamma": "0.25"} if is_kept else {},
        is_kept,
    )


@pytest.mark.parametrize(
    ("edits", "holds"),
    [
        ("top.0.title=Ours", True),
        ("parameters.1.id=b&edit.compartments.1.id=Ill", True),
        ("add=parameters", True),
        ("flows.1.rate=2*gamma*I", False),
        ("top.0.time_unit=week", False),
    ],
    ids=["title", "ids", "a new parameter", "a rate", "the unit of time"],
)
def test_a_fit_outlives_an_edit_that_leaves_its_curves(edits, holds):
    for link, part in ((FIT, "fit-in-use"), (JOINT_ALONE, "sure")):
        reply = Reply(f"{link}&view=model&edit.{edits}")
        before, after = (Reply(f"{each}&view=explore").text(part) for each in (link, reply.link))
        assert ("the fit and" in (reply.data["dropped"] or "")) != holds
        assert before
        assert after == (before if holds else "")


def test_edits_are_carried_out_once_though_a_value_is_wrong():
    reply = Reply("model=sir&view=model&editor.mode=x&edit.add=terms+terms")
    typed = Link.parse(reply.data["typed"])
    assert (reply.link, "edit.add" in typed) == (None, False)
    assert typed.model().text.count('= "0"') == 2


@pytest.mark.parametrize(
    "added", ["&igsh=a", "&authuser=0", "?fbclid=x", "&gbraid=1&_gl=1*a", "&liff.state=a&si=b"]
)
def test_keys_that_apps_add_are_passed_over(added):
    assert Reply(f"model=sir&c=0.5{added}").link == "v=1&model=sir&c=0.5"


def test_a_parameter_comes_before_an_apps_key_of_its_name():
    assert Reply(link_to(SIS.replace("beta", "si"), si="0.5")).text("r0-value") == "5"


def test_a_bad_value_stops_no_other_choice():
    reply = Reply(
        "Delta=97&view=papers&papers.paper=rotavirus-seir",
        last_good="v=1&model=hbv-seir&view=papers",
    )
    assert reply.text("paper").startswith(models.get_model("rotavirus-seir").title)
    assert "is a share" in reply.text("problems")
    bad = "model=sir&compare.parameter=c&compare.values=x"
    assert Reply(f"{bad}&compare.show=off").text("problems") == ""
    assert "x" in Reply(bad).text("problems")


@pytest.mark.parametrize("view", VIEWS)
def test_whatever_is_saved_can_be_opened(view):
    nonsense = dict.fromkeys(
        (OPTIONS - {"plan.date", "model.draft"}) | {"price.c.fixed", "range.c.low"}, "50000 baht"
    )
    link = f"model=sir&c=0.5&view={view}&{urlencode(nonsense)}"
    saved = run_command({"name": "scenario", "link": link})["download"]["content"]
    reply = run_command({"name": "open", "content": saved})
    assert "problem" not in reply
    assert dict(Link.parse(reply["link"])).items() >= nonsense.items()
    assert b'"c": 0.5' in base64.b64decode(saved)
