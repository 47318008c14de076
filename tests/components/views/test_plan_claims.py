"""A plan's warnings, costs, goal and fit, wherever its numbers go."""

import csv
import io
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import models
from components.link.packed_model import model_keys
from components.link.query import Link
from components.page.background import run_job
from components.page.commands import run_command
from components.views.plan import goal
from components.views.plan.intervals import INTERVALS
from server.cli import main
from tests.components.replies import Reply, text_of
from tests.components.views.test_plan import download
from tests.harness import ROOT
from tests.own_models import template

HARD_STOP = "model=sir&c1.on=c&c1.to=0.3&s1.name=Hard+stop&s1.c1.on=c&s1.c1.to=0.9&s1.c1.end=140"
# Counts up to day 56, with a campaign of 76% from day 12.
FIT = (ROOT / "tests/data/released-fit-link-v1.txt").read_text().strip()


def searched(link):
    return Reply(link).after_job("mix")


def buttons(node, label):
    if isinstance(node, list):
        return [found for each in node for found in buttons(each, label)]
    props = node.get("props", node) if isinstance(node, dict) else {}
    if "data-set" in props and label in (props.get("children"), props.get("aria-label")):
        return [json.loads(props["data-set"])]
    return buttons(props["children"], label) if "children" in props else []


def pressed(link, part, label, place=0, **request):
    """The link after a press of the button with this label."""
    reply = searched(link) if part == "cost-search" else Reply(link, **request)
    return changed(link, reply, buttons(reply.part(part), label)[place])


def changed(link, reply, changes):
    """As assets/js/page/controls.js changes it, with the keys that go along."""
    along = [item for key in changes for item in reply.data["along"].get(key, {}).items()]
    return str(Link.parse(link).changed(dict(along) | changes))


def test_a_warning_goes_wherever_its_number_goes(client, tmp_path, capsys):
    link = f"view=plan&{HARD_STOP}&price.c.running=100"
    plan, brief = Reply(link), Reply(f"{link}&view=brief")
    (tmp_path / "plan.json").write_bytes(download("scenario", link)[1])
    main(None, ["run", str(tmp_path / "plan.json"), "--table", "comparison"])
    stop = {"model": "sir", "campaigns": [{"parameter": "c", "value": 0.9, "end": 140}]}
    body = {"baseline": {"model": "sir"}, "scenarios": [stop]}
    book = openpyxl.load_workbook(io.BytesIO(download("xlsx", link)[1]))
    for text in (
        plan.text("comparison-table"),
        plan.text("cost-form"),
        brief.text("brief-rest"),
        download("comparison", link)[1].decode(),
        str([*book["Comparison"].values]),
        capsys.readouterr().out,
        client.post("/api/v1/compare", json=body).text,
    ):
        assert "only postpones infections" in text
        assert "only delays the peak, by about 6.2 months" in text
    assert plan.text("comparison-says").startswith("“This plan” averts the most")
    assert "300, after the time span" in plan.text("comparison-table")
    (tmp_path / "stop.json").write_text(json.dumps(stop))
    main(None, ["run", str(tmp_path / "stop.json")])
    assert "only postpones infections" in capsys.readouterr().err


def test_the_comparison_file_keeps_its_columns_and_carries_the_curves_own_warnings():
    content = download("comparison", "model=sir&initial.S=5&c1.on=c&c1.to=0.9")[1]
    rows = [*csv.DictReader(io.StringIO(content.decode("utf-8-sig")))]
    assert [*rows[0]].index("notes") == 11
    assert all("starting values add up to 6" in row["notes"] for row in rows)


def test_a_delay_leads_the_headline_and_one_press_shows_the_wave():
    link = "view=plan&model=sir&c1.on=c&c1.to=0.9&c1.end=140"
    says = Reply(link).text("schedule-says")
    assert says.startswith("It only delays the peak")
    assert "plan averts" not in says
    longer = Reply(pressed(link, "schedule-form", "Lengthen the time span to see all of it"))
    assert max(longer.figures["chart-plan"]["data"][2]["y"]) == pytest.approx(299.5, abs=0.1)


def test_a_plan_that_works_gets_no_warning():
    reply = Reply("view=plan&model=sir&c1.on=c&c1.to=0.8&goal.kind=peak")
    assert reply.text("schedule-says").startswith("This plan averts 938 of 940")
    for part in ("schedule-says", "comparison-table", "goal-says"):
        assert "time span" not in reply.text(part)


def test_a_goal_that_ends_says_so_in_its_first_sentence():
    reply = Reply("view=plan&model=sir&c1.on=c&c1.to=0.9&c1.end=140&goal.kind=r0")
    assert "66.67%, but that ends on day 140" in text_of(reply.part("goal-says")["children"][0])


def test_a_campaign_is_needless_only_if_the_goal_holds_without_it_past_the_span():
    link = "view=plan&model=sir&horizon=10&goal.kind=peak&goal.find=start&goal.capacity="
    assert "even if Campaign (c) never starts" in Reply(f"{link}310").text("goal-says")
    assert "meets the goal is on day 24.3" in Reply(f"{link}100").text("goal-says")


def test_a_moving_slider_does_not_wait_for_a_goal(monkeypatch):
    monkeypatch.setattr("components.views.plan.goal._SECONDS_WHILE_MOVING", 0)
    link = "view=plan&model=sir&beta=0.3123&goal.kind=peak"
    assert "once the slider rests" in Reply(link, moving=True).text("goal-says")
    assert "The least level" in Reply(link).text("goal-says")


def test_the_intervals_carry_the_warning():
    link = f"view=plan&{HARD_STOP}&range.beta.low=0.25&range.beta.high=0.35&chance.runs=100"
    shown = run_job(lambda _share: None, {"name": "intervals", "link": link})["looks"]["en light"]
    text = text_of(shown["children"])
    assert "Still averted after" in text
    assert "Hard stop: In 100% of the draws" in text


def test_a_search_belongs_to_the_model_on_the_page():
    def link(beta):
        text = models.get_model("sir").text.replace("default = 0.3", f"default = {beta}")
        own = Link({}).changed(model_keys(models.parse_model(text + "\n# mine")))
        return f"view=plan&{own}&goal.kind=peak&goal.capacity=100&price.c.running=1&cost.search=on"

    first = searched(link(0.3))
    assert "(c) 43.3" in first.text("cost-search")
    assert Reply(link(0.6)).job("mix")["inputs"] != first.job("mix")["inputs"]
    assert "(c) 71.6" in searched(link(0.6)).text("cost-search")


def test_a_search_starts_again_for_any_input_but_its_own_answer():
    link = "view=plan&model=sir&c1.on=beta&c1.to=0.25&price.beta.fixed=5&price.c.running=1"
    link += "&goal.kind=r0&cost.search=on"
    changes = (
        "c1.to=0.2",
        "c1.end=9",
        "gamma=0.2",
        "horizon=50",
        "cost.budget=9",
        "cost.discount=1%25",
        "cost.currency=THB",
        "plan.date=2027-01-01",
    )
    names = [Reply(f"{link}&{change}").job("mix")["inputs"] for change in ("", *changes)]
    assert len({*names}) == len(names)
    assert Reply(pressed(link, "cost-search", "Use this mix")).job("mix")["inputs"] == names[0]


def test_one_mix_can_be_used_after_another_and_the_goal_stays_with_its_lever():
    link = "view=plan&model=hbv-svir&goal.kind=r0&goal.campaign=k&cost.search=on&cost.budget=0"
    link += "&price.theta.running=10&price.k.running=100"
    cheapest, within_budget = buttons(searched(link).part("cost-search"), "Use this mix")
    for changes, levers in ((cheapest, ["theta"]), (within_budget, [])):
        link = changed(link, Reply(link), changes)
        assert [text for key, text in Link.parse(link).items() if key.endswith(".on")] == levers
        assert "(k)" in text_of(Reply(link).part("goal-says")["children"][0])


def test_a_goal_stays_with_the_second_campaign_on_a_lever_when_a_mix_is_used():
    link = "view=plan&model=sir&c3.on=c&c3.to=0.5&c3.end=9&c7.on=c&c7.to=0.7&c7.start=9"
    link += "&goal.kind=r0&goal.campaign=c7&price.c.running=1&cost.search=on"
    keys = Link.parse(pressed(link, "cost-search", "Use this mix"))
    assert keys[f"{keys['goal.campaign']}.start"] == "9"


def test_a_search_goes_on_beside_a_bad_value():
    link = "view=plan&model=sir&goal.kind=r0&price.c.running=3&cost.search=on&gamma=-1"
    assert "meets the goal costs 320" in searched(link).text("cost-search")


def test_a_goal_that_runs_long_becomes_a_job(monkeypatch):
    monkeypatch.setattr(goal, "_too_long", [])
    link, shares = "view=plan&model=sir&beta=0.4&goal.kind=peak&goal.capacity=100", []
    with monkeypatch.context() as hurried:
        hurried.setattr(goal, "_SHARE_OF_REQUEST", 0)
        with models.time_limit(60):
            assert Reply(link).job("goal")["awaited"]
    # It is not tried again, though there is time.
    plan = Reply(link).after_job("goal", shares.append)
    assert 0 < shares[0] < shares[-1] < 1
    # A peak of a tenth needs (1 + ln R) / R = 0.9, so R = 1.70, from 4.
    assert "meets the goal is 57.5" in plan.text("goal-job")
    assert "meets the goal is 57.5" in Reply(f"{link}&view=brief").after_job("goal").text(
        "brief-top"
    )
    used = changed(link, plan, *buttons(plan.part("goal-job"), "Use it in the plan"))
    assert float(Link.parse(used)["c1.to"]) == pytest.approx(0.575, abs=1e-3)
    assert Reply(used).job("goal")["inputs"] == plan.job("goal")["inputs"]
    assert Reply(f"{link}&goal.capacity=101").job("goal") is None


def test_a_job_is_told_apart_by_its_model_and_by_every_count():
    job, sir = replace(INTERVALS, deciding=dict), models.get_model("sir")
    other, counts = models.parse_model(sir.text.replace("0.3", "0.6")), np.arange(2000.0)
    arguments = [(sir, counts), (other, counts), (sir, np.where(counts == 1000, 0, counts))]
    assert len({job.fingerprint({"all": each}) for each in arguments}) == 3


def test_the_usual_capacity_counts_people_alone():
    model = template("host-vector")
    reply = Reply(str(Link({"view": "plan", "goal.kind": "peak"}).changed(model_keys(model))))
    # 1,000 people, beside their mosquitoes.
    assert sum(models.Scenario(model).initial.values()) > 2000
    assert reply.part({"field": "goal.capacity"})["value"] == "100"


def test_every_compared_cost_is_shown_and_none_is_free_in_silence():
    link = f"view=plan&{HARD_STOP}&s2.name=Masks&s2.c1.on=beta&s2.c1.to=0.2&price.c.running=100"
    reply = Reply(f"{link}&plan.baseline=s1")
    assert "Masks no price" in reply.text("cost-form")
    assert "Effective contact (β) has no price" in reply.text("cost-form")
    # 0.9 for 140 days, at 100 a day.
    assert "Hard stop 12,600" in reply.text("cost-form")
    assert "“Hard stop”, which costs 12,600" in reply.text("cost-says")
    assert "has no price" in download("comparison", link)[1].decode()


def test_a_budget_that_is_spent_already():
    link = "view=plan&model=sir&c1.on=beta&c1.to=0.25&price.beta.fixed=90000&price.c.running=10"
    reply = searched(f"{link}&goal.kind=r0&cost.search=on&cost.budget=20000")
    assert "No mix fits the budget of 20,000" in reply.text("cost-search")
    assert "within the budget" not in reply.text("cost-search") + str(reply.traces("chart-cost"))
    assert "over the budget" in reply.text("cost-says")


@pytest.mark.parametrize("model", ["sir", "hbv-education"])
def test_a_kept_plan_keeps_its_dates_under_another_start(model):
    lever = models.get_model(model).levers[0]
    own = f"model={model}&c1.on={lever}&c1.to=1&c1.start=2027-03-01&c1.end=2027-04-01"
    kept = run_command({"name": "keep", "link": f"{own}&plan.date=2027-01-01"})["store"]
    page = f"view=plan&model={model}&plan.date="
    for start in ("2027-02-01", "2026-06-15"):
        table = Reply(pressed(page + start, "library", "Compare", library=[kept]))
        assert "on 2027-03-01 and ending on 2027-04-01" in table.text("comparison-table")
    too_late = Reply(f"{page}2027-03-02", library=[kept])
    assert "start this plan on 2027-03-01 or earlier" in too_late.text("library")
    assert not buttons(too_late.part("library"), "Compare")


TWO = "view=plan&model=hbv-svir&c1.on=k&c1.to=0.6&c2.on=theta&c2.to=0.3&goal.kind=r0"
REMOVE, ADD = ("schedule-form", "Remove this campaign"), ("schedule-form", "Add a campaign")


@pytest.mark.parametrize(
    ("link", "presses", "symbol"),
    [
        (TWO, [REMOVE], "(k)"),
        (f"{TWO}&goal.campaign=c2", [REMOVE, ADD], "(θ)"),
        (f"{TWO}&goal.campaign=c2", [(*REMOVE, 1), ADD], "(θ)"),
        (f"{TWO}&goal.campaign=c2", [(*REMOVE, 1), ("goal-form", "Use it in the plan")], "(θ)"),
        (
            f"{TWO}&goal.campaign=c2&s1.c1.on=theta&s1.c1.to=1",
            [("comparison-table", "Edit")],
            "(θ)",
        ),
    ],
)
def test_a_goal_stays_with_its_campaign(link, presses, symbol):
    for press in presses:
        link = pressed(link, *press)
        assert symbol in text_of(Reply(link).part("goal-says")["children"][0])


def test_a_goal_whose_campaign_is_gone_asks_again():
    link = (
        "view=plan&model=sir&c1.on=c&c1.to=0.5&c1.end=9&c2.on=c&c2.to=0.7&c2.start=9&goal.kind=r0"
    )
    assert "has been removed" in Reply(pressed(link, *REMOVE)).text("goal-says")


@pytest.mark.parametrize("span", [160, 56])
@pytest.mark.parametrize(
    "press", [ADD, ("goal-form", "Use it in the plan"), ("cost-search", "Use this mix")]
)
def test_a_plan_made_from_a_fit_starts_after_the_last_count(press, span):
    link = f"{FIT}&view=plan&horizon={span}&goal.kind=r0&price.c.running=1&cost.search=on"
    after = pressed(link, *press)
    keys = Link.parse(after)
    assert (keys["c1.to"], keys["c1.end"], keys["c2.start"]) == ("0.76", "56", "56")
    assert float(keys["horizon"]) > 100
    assert "already happened" not in Reply(after).text("schedule-says")
    assert "c1.end" not in pressed(after, *REMOVE, 1)


def test_a_kept_plan_keeps_its_fit():
    kept = run_command({"name": "keep", "link": FIT})["store"]
    assert "No new action" in Reply(f"{kept['link']}&view=plan").text("comparison-table")
    assert buttons(Reply(f"{FIT}&view=plan", library=[kept]).part("library"), "Compare")


def test_a_campaign_before_the_last_count_is_warned_of():
    link = f"{FIT}&c2.on=beta&c2.to=0.3&c2.start=20"
    assert "already happened" in Reply(f"{link}&view=plan").text("schedule-says")
    assert "already happened" in Reply(f"{link}&view=brief").text("brief-top")
    assert "already happened" in download("comparison", link)[1].decode()


def test_the_brief_names_the_fit_its_warnings_and_the_ranges():
    top = Reply(f"{FIT}&view=brief&range.gamma.low=0.15&range.gamma.high=0.25").text("brief-top")
    for words in ("Fitted to 8 counts", "were falling", "on a bound", "(γ) from 0.15 to 0.25"):
        assert words in top
    assert "to stop it" not in top


def test_the_brief_gives_the_ranges_of_a_fits_own_uncertainty():
    counts = [12, 50, 170, 330, 250, 90, 30, 10]
    found = models.fit(
        models.Scenario("sir"), 7 * np.arange(1, 9), counts, "infections", ["beta"], "poisson"
    )
    beta = found.estimates["beta"]
    link = Link({"view": "brief", "model": "sir", "beta": str(beta.value)})
    top = Reply(str(link.changed({"fit.joint": found.joint.to_text()}))).text("brief-top")
    low, high = top.partition("(β) from ")[2].partition(". ")[0].split(" to ")
    assert (float(low), float(high)) == pytest.approx((beta.low, beta.high), rel=0.02)


def test_a_goals_share_says_when_it_counts_past_the_time_span():
    link = "model=sir&view=plan&c1.on=c&c1.to=0.7&goal.kind=avert"
    said = Reply(f"{link}&c1.end=150").text("goal-says")
    level = float(re.search(r"([\d.]+)%", said)[1]) / 100
    in_span = float(re.search(r"Within the span, it is ([\d.]+)%", said)[1])
    plan = models.Scenario("sir", campaigns=[models.Campaign("c", level, end=150)])
    own, usual = (models.simulate(each).summary.infections for each in (plan, "sir"))
    assert in_span == pytest.approx(100 * (1 - own / usual), abs=0.1)
    assert "Within the span" not in Reply(f"{link}&horizon=2000").text("goal-says")
