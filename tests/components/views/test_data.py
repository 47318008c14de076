"""The Data and Chance views, their jobs and their routes, without a browser."""

import base64
import json
import math
import re

import pytest

import models
from components.link.query import Link
from components.page.background import run_job
from components.page.commands import run_command
from tests.catalog import TEACHING_MODELS
from tests.components.replies import Reply, text_of
from tests.harness import ROOT

INPUTS = ROOT / "tests/data/inputs"
RELEASED = ROOT / "tests/data/released-scenario-with-counts-v1.json"
DATA = "model=sir&view=data"
# For sir, R0 = β(1 − c)/γ. With β even over 0.2 to 0.4 and γ = 0.1, all follows from β's quantiles.
RANGED = "model=sir&range.beta.low=0.2&range.beta.high=0.4"


def held(text, **options):
    return {"name": "mine.csv", "table": models.read_cases(text.encode(), **options).to_dict()}


MONTHS = held("month,north,south\n2024-01,1,10\n2024-02,,20\n2024-03,3,30\n2024-05,5,50\n")


def job(name, link, **more):
    outcome = run_job(lambda _share: None, {"name": name, "link": link, **more})
    return outcome.get("problem") or outcome["looks"]["en light"]


def buttons(node):
    """By label, the changes that each makes to the link."""
    if isinstance(node, list):
        return {label: changes for each in node for label, changes in buttons(each).items()}
    props = node["props"] if isinstance(node, dict) else {"children": []}
    if "data-set" in props:
        return {text_of(node): json.loads(props["data-set"])}
    return buttons(props.get("children") or []) if isinstance(node, dict) else {}


def test_the_route_asks_what_is_ambiguous_and_takes_the_answer(client):
    body = (INPUTS / "ambiguous-dates.csv").read_bytes()
    asked = client.post("/api/v1/data", data=body)
    assert asked.status_code == 422
    assert {*asked.json["error"]["options"]} == {"day-first", "month-first"}
    one, other = (
        client.post(f"/api/v1/data?order={order}", data=body).json["dates"]
        for order in ("day-first", "month-first")
    )
    assert [f"{each[:4]}-{each[8:]}-{each[5:7]}" for each in one] == other != one


def test_columns_are_added_and_a_blank_or_a_gap_stays_missing():
    reply = Reply(f"{DATA}&data.kind=new&data.columns=1+2", cases=MONTHS)
    assert reply.traces("chart-cases")["New cases"]["y"] == [11, None, 33, None, 55]
    assert "2024-02-01 missing 20" in reply.text("cases-table")
    assert "north" not in reply.link


@pytest.mark.parametrize("window", ["data.from=2024-03&data.to=2024", "data.from=1/3/2567"])
def test_a_window_picks_rows(window):
    reply = Reply(f"{DATA}&data.columns=2&{window}", cases=MONTHS)
    assert reply.traces("chart-cases")["Count"]["y"] == [30, 50]


@pytest.mark.parametrize(
    ("link", "said"),
    [
        (f"{DATA}&data.from=2030", "No count lies between"),
        (f"{DATA}&data.to=soon", "“soon” is not a date"),
        (f"{DATA}&data.kind=new&fit.estimate=bta", "Did you mean beta?"),
        (f"{DATA}&data.kind=new&fit.reporting=20", "at most 1"),
        (f"{DATA}&data.kind=new&fit.beta.low=x", "“x” is not a number"),
        ("model=sir&range.beta.low=3&range.beta.high=1", "Put the lower end first"),
        ("model=sir&view=chance&range.c.high=50", "did you mean 0.5?"),
        ("model=sir&view=plan&range.bta.high=5", "Did you mean beta?"),
        ("model=sir&view=chance&chance.runs=20001", "to 20,000"),
        ("model=sir&view=chance&chance.target=90", "0.9 for 90%"),
        ("model=sir&fit.joint=1~beta~AAAA", "damaged or cut short"),
    ],
)
def test_bad_input_is_named_and_the_view_stays(link, said):
    reply = Reply(link, cases=MONTHS)
    assert said in reply.text("problems")
    assert reply.data["layouts"]["view"]["name"] == Link.parse(link).get("view", "explore")


@pytest.mark.parametrize("table", [None, 5, {"time": [2, 1], "columns": {"a": [1, 2]}}])
def test_damaged_counts_can_be_removed(table):
    reply = Reply(DATA, cases={"name": "x", "table": table})
    assert "damaged" in reply.text("cases-says")
    assert reply.text("forget-cases") == "Remove the counts"


def test_fewer_counts_than_unknowns_are_refused_by_number():
    said = job("fit", f"{DATA}&data.kind=new", cases=held("day,n\n1,4\n2,9"))
    assert re.search(r"\b2\b.*\b3\b|\b3\b.*\b2\b", said)


@pytest.mark.parametrize("model", TEACHING_MODELS, ids=lambda model: model.id)
def test_the_example_is_labelled_and_can_be_fitted(model):
    loaded = run_command({"name": "example", "link": f"model={model.id}&view=data"})
    assert "not real data" in Reply(loaded["link"], cases=loaded["cases"]).text("cases-says")
    shown = job("fit", loaded["link"], cases=loaded["cases"])
    carried = Link.parse(loaded["link"]).changed(buttons(shown["children"])["Use it in Plan"])
    assert Reply(str(carried)).link


def test_the_template_loads_once_it_is_filled():
    for language in models.languages():
        saved = run_command({"name": "template", "link": f"lang={language}"})["download"]
        filled = base64.b64decode(saved["content"]).replace(b",\r", b",7\r")
        assert [*models.read_cases(filled).columns.values()] == [(7,) * 12]


def test_a_curve_that_misses_is_not_carried_on():
    rows = "\n".join(f"{day},{round(60 + 50 * math.sin(day / 5))}" for day in range(1, 120))
    shown = job("fit", f"{DATA}&data.kind=new&N=1e5", cases=held(f"day,cases\n{rows}"))
    assert "no R0 that can be trusted" in text_of(shown["children"])
    assert "cannot follow the data" in text_of(shown["children"])
    assert buttons(shown["children"]) == {}


def test_a_dated_campaign_keeps_its_dates_in_a_fit():
    link = f"{DATA}&data.kind=new&plan.date=2024-02-01&c1.on=c&c1.to=0.5&c1.start=10"
    offered = buttons(Reply(link, cases=MONTHS).part("fit-form")["children"])
    moved = offered["Move the plan's start, and keep the campaigns' dates"]
    assert moved == {"c1.start": "41", "plan.date": "2024-01-01"}


def test_counts_travel_in_a_file_and_a_released_one_opens(client):
    saved = run_command({"name": "scenario", "link": DATA, "cases": MONTHS})["download"]["content"]
    assert run_command({"name": "open", "content": saved})["cases"] == MONTHS
    assert client.post("/api/v1/simulate", data=base64.b64decode(saved)).status_code == 200
    opened = run_command({"name": "open", "content": base64.b64encode(RELEASED.read_bytes())})
    reply = Reply(opened["link"], cases=opened["cases"])
    assert reply.traces("chart-cases")["New cases"]["y"] == [11, None, 33, None, 55]


@pytest.mark.parametrize("view", ["explore", "plan"])
def test_the_chance_and_its_campaign_are_the_closed_forms(view):
    said = Reply(f"{RANGED}&c=0.6&view={view}").text("sure")
    assert "below 1 is 25%" in said
    assert re.search(r"R0 is 0\.(819|82|821) to 1\.58", said)
    # 1 − 0.1/0.38 is 0.7368.
    assert "For a 90% chance of R0 below 1, Campaign (c) must be at least 0.737." in said


def test_a_lever_that_cannot_reach_the_chance_says_so():
    # In the paper's R0, vaccinating every newborn is not enough without the adults.
    link = "model=hbv-svir&view=chance&r0.lever=k&theta=0&range.theta.high=1e-6"
    assert Reply(link).text("chance-level-says").startswith("No level of")


def test_the_outcomes_rank_the_wider_range_first():
    said = text_of(job("outcomes", f"{RANGED}&range.gamma.high=0.101")["children"])
    assert "learn more about Effective contact (β) first: it has a part in 100%" in said


def test_a_plan_gets_intervals_from_paired_draws():
    # A total stop from the start averts all: the final sizes for R0 of 2.05 and 3.95.
    shown = job("intervals", f"{RANGED}&view=plan&horizon=2000&c1.on=c&c1.to=1")
    assert re.search(r"This plan 0 to 0 (809|810) to 978 over 99%", text_of(shown["children"]))


def test_random_runs_die_out_one_time_in_r0_and_keep_to_their_seed():
    link = "model=sir&beta=0.4&chance.runs=4000&chance.seed="
    first, again, other = (job("random", link + seed) for seed in "556")
    assert first == again != other
    assert re.search(r"dies out early is 2[3-7]%", text_of(first["children"]))


def test_a_model_with_no_persons_says_why_it_has_no_random_runs():
    reply = Reply("model=hbv-svir&view=chance")
    assert "whole people" in reply.text("random-says")
    assert reply.part("random-job")["children"] is None


def test_a_fits_uncertainty_moves_with_its_slider():
    link = json.loads((ROOT / "tests/data/released-links.json").read_text())[-1]["link"]
    assert "R0 is 3.55 to 4.38" in Reply(link).text("sure")
    doubled = Reply(f"{link}&beta=3.57928&view=chance")
    assert "R0 is 7.1" in doubled.text("ranges-says")
    assert "you have changed Effective contact (β)." in doubled.text("ranges-form")


def test_the_strip_says_what_its_draws_leave_out_and_when_a_campaign_is_enough():
    said = Reply(f"{RANGED}&beta=1&c=0.9&c1.on=c&c1.to=1").text("sure")
    assert "without the schedule" in said
    assert "slider of Effective contact (β) is outside its range" in said
    assert "present level is enough" in said
    near_one = Reply("model=sir&beta=0.1&range.beta.low=0.0999&range.beta.high=0.1001")
    assert "R0 is 0.999 to 1.001" in near_one.text("sure")


def test_plain_times_take_the_unit_that_is_chosen():
    reply = Reply(f"{DATA}&data.unit=week", cases=held("t,n\n1,4\n2,9\n3,5"))
    assert reply.traces("chart-cases")["Count"]["x"] == [7, 14, 21]


def test_a_fit_names_the_campaigns_that_it_assumes():
    reply = Reply(f"{DATA}&data.kind=new&c=0.5&c1.on=c&c1.to=1", cases=MONTHS)
    cleared = buttons(reply.part("fit-form")["children"])["They did not"]
    assert cleared == {"c": None, "c1.on": None, "c1.to": None}


def test_random_runs_below_one_do_not_speak_of_taking_off():
    said = text_of(job("random", "model=sir&beta=0.09&initial.I=100&horizon=2000")["children"])
    assert "nobody is infected at the end of the time span is over 99%" in said
    assert "take off" not in said


def test_a_start_from_a_fraction_of_a_case_is_no_extinction():
    link = "model=sir&beta=0.4&initial.I=0.37"
    assert Reply(link).figures["chart-series"]["layout"]["shapes"] == []
    assert re.search(r"dies out early is 2\d%", text_of(job("random", link)["children"]))
