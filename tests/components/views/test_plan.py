import base64
import csv
import io
import json
from datetime import datetime

import openpyxl
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.link.query import Link
from components.page.commands import run_command
from server.cli import main
from tests.components.replies import Reply
from tests.harness import ROOT

FILE = ROOT / "tests/data/released-scenario-v1.json"
MARCH = "view=plan&model=rotavirus-seir&plan.date=2027-01-01"
MARCH += "&c1.on=epsilon&c1.to=60%25&c1.start=2027-03-01&c1.end=%2B365"
NAMES = ["=SUM(A1)", "{=1+1}", "<b>x</b>", "แผนภูเก็ต"]
NAMED = "view=plan&model=sir&" + str(Link({f"s{n}.name": name for n, name in enumerate(NAMES, 1)}))


def download(name, link):
    file = run_command({"name": name, "link": link})["download"]
    return file["name"], base64.b64decode(file["content"])


def opened(content):
    return run_command({"name": "open", "content": base64.b64encode(content).decode()})


def test_the_route(client):
    baseline = {"model": "hbv-seir"}
    stopped = baseline | {"campaigns": [{"parameter": "Delta", "value": 1, "start": 0}]}
    body = client.post(
        "/api/v1/compare", json={"baseline": baseline, "scenarios": [stopped, baseline]}
    ).json
    assert [each["infections_averted"] for each in body["results"]] == [
        pytest.approx(990.226275),
        0,
    ]
    assert body["results"][0]["peak_delay"] == pytest.approx(-7.7355, abs=1e-4)
    assert body["results"][0]["differences"] == ["campaigns"]
    assert body["baseline"]["below_one_time"] == pytest.approx(37.36, abs=0.005)


@pytest.mark.parametrize(
    ("other", "field"),
    [
        ({"model": "hbv-seir"}, "scenarios.0.model"),
        ({"model": "sir", "horizon": 5}, "scenarios.0.horizon"),
        ({"model": "sir", "campaigns": [{"parameter": "c"}]}, "scenarios.0.campaigns.0.value"),
        (
            {"model": "sir", "campaigns": [{"parameter": "c", "value": 1, "end": "x"}]},
            "scenarios.0.campaigns.0.end",
        ),
        ({"model": "sir", "campaigns": [5]}, "scenarios.0.campaigns.0"),
    ],
)
def test_the_route_refuses_with_the_place(client, other, field):
    response = client.post(
        "/api/v1/compare", json={"baseline": {"model": "sir"}, "scenarios": [other]}
    )
    assert (response.status_code, response.json["error"]["field"]) == (422, field)


def test_dates_become_times_and_the_axis_a_calendar():
    reply = Reply(MARCH)
    assert "c1.to=0.6&c1.start=59&c1.end=424" in reply.link
    assert reply.part({"field": "c1.end"})["value"] == "2028-02-29"
    figure = reply.figures["chart-plan"]
    assert go.Figure(figure).layout.xaxis.type == "date"
    assert (
        figure["data"][0]["x"][0]
        == (datetime(2027, 1, 1) - datetime(1970, 1, 1)).total_seconds() * 1000
    )
    assert reply.text("r0-name") == "R0 without the schedule"
    for typed in ("2570-03-01", "March+2027", "1+mar+2027", "2027/3/1"):
        assert Reply(MARCH.replace("2027-03-01", typed)).link == reply.link


@pytest.mark.parametrize(
    ("change", "key", "words"),
    [
        ("c1.end=10", "c1.end", "before its start"),
        ("c1.start=2027-02-30", "c1.start", "no such date"),
        ("c1.start=1/3/2027", "c1.start", "year, month and day"),
        ("c1.start=2026-01-01", "c1.start", "before the plan's start date"),
        ("plan.date=soon", "plan.date", "not a date"),
        ("c1.to=60", "c1.to", "did you mean 0.6"),
        ("c2.on=epsilon&c2.to=1&c2.start=100", None, "overlap"),
        ("price.epsilon.fixed=-1", "price.epsilon.fixed", "negative"),
        ("price.epsilom.fixed=1", None, "Did you mean epsilon"),
        ("cost.discount=3", "cost.discount", "3%"),
        ("s1.delta=x", None, "not a number"),
    ],
)
def test_bad_input_is_named_and_the_plan_stays(change, key, words):
    good = Reply(MARCH)
    reply = Reply(f"{MARCH}&{change}", last_good=good.link)
    assert words in reply.text("problems")
    assert key is None or words in reply.text({"message": key})
    assert reply.figures == good.figures


KEYS = st.sampled_from(
    [
        "c1.on",
        "c1.to",
        "c1.start",
        "c1.ramp",
        "c1.end",
        "c1.fade",
        "c2.to",
        "s1.c",
        "s1.c1.to",
        "plan.date",
        "goal.kind",
        "goal.find",
        "horizon",
        "price.c.running",
        "view",
    ]
)
TEXTS = st.sampled_from(
    ["", "0", "1", "N", "1e308", "5e-324", "9999-12-31", "0001-01-01", "peak", "start", "brief"]
)


@given(st.dictionaries(KEYS, TEXTS, max_size=3))
def test_any_plan_gives_a_page(texts):
    reply = Reply("view=plan&model=sir&c1.on=c&c1.to=0.5&c1.end=50&" + str(Link(texts)))
    assert (reply.link is None) == bool(reply.text("problems"))


def test_a_new_campaign_never_overlaps():
    link = Link.parse("view=plan&model=sir")
    for _click in range(3):
        row = Reply(str(link)).part("schedule-form")["children"][1]["props"]["children"][0]
        link = link.changed(json.loads(row["props"]["children"][1]["props"]["data-set"]))
    assert Reply(str(link)).link
    assert "c3.on" in link


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        ("goal.kind=r0", "least level of Education (ε) that meets the goal is 33.21%"),
        (
            "goal.kind=avert&goal.share=0.99",
            "No level of Education (ε) meets the goal. It comes nearest at 100%",
        ),
        (
            # The wave returns after the campaign, and past the time span.
            "goal.kind=peak&goal.capacity=40&goal.find=start",
            "No start of Education (ε) meets the goal",
        ),
        (
            "goal.kind=peak&goal.capacity=40&goal.find=start&c1.end=",
            "latest start of Education (ε) that meets the goal is on 2027-03",
        ),
    ],
)
def test_goals_in_words(goal, words):
    assert words in Reply(f"{MARCH}&{goal}").text("goal-says")


def test_a_search_shows_progress_and_ends_with_its_answer():
    link = "view=plan&model=hbv-svir&goal.kind=r0&price.theta.running=10&price.k.running=100"
    link += "&cost.search=on&cost.budget=100"
    reply, shares = Reply(link), []
    assert reply.job("mix")["automatic"]
    assert "Stop searching" in reply.text("cost-search")
    assert Reply(f"{link}&cost.search=off").job("mix") is None
    reply.after_job("mix", shares.append)
    assert 0 < shares[0] < shares[-1] < 1
    # θ alone, to its threshold: 50 × 10 × (0.49578 − 0.025).
    assert "meets the goal costs 235.4" in reply.text("cost-search")
    assert "within the budget costs 100" in reply.text("cost-search")
    curve = reply.figures["chart-cost"]["data"][0]
    assert (curve["x"][0], curve["y"][0]) == (0, pytest.approx(3.63262708))
    assert curve["y"] == sorted(curve["y"], reverse=True)


def test_six_named_plans_fit_in_a_link_and_a_seventh_is_refused():
    link = f"{MARCH}&c1.ramp=14&c1.fade=90"
    link += "&goal.kind=avert&price.epsilon.running=1500&price.epsilon.fixed=20000"
    for number in range(6):
        link = run_command(
            {
                "name": "keep",
                "link": f"{link}&c1.to=0.{number + 3}&plan.name=School+campaign+{number}",
            }
        )["link"]
    assert len(Reply(link).link) < 1000
    assert len(Reply(link).traces("chart-plan")) == 9
    assert "Remove one" in run_command({"name": "keep", "link": link})["problem"]


def test_a_file_holds_everything():
    link = Reply(f"{MARCH}&s1.name=x&s1.N=900&cost.currency=บาท&series.scale=log").link
    assert Reply(opened(download("scenario", link)[1])["link"]).link == link


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_released_file_keeps_its_meaning(encoding):
    reply = Reply(opened(FILE.read_text("utf-8").encode(encoding))["link"])
    assert reply.part({"field": "c1.start"})["value"] == "2027-03-15"
    assert "แผนภูเก็ต" in reply.text("comparison-table")
    # 365 days at 1,000 a day, for a level of 0.5.
    assert "costs 182,500 บาท" in reply.text("cost-says")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (FILE.read_bytes()[:200], "cut short"),
        (b"", "cut short"),
        (b'{"version": 2, "model": "sir", "new": 1}', "update EpiDial"),
        (b'{"model": "sir", "model": "sir"}', "twice"),
        (b'{"model": "sir", "page": {"beta": "1"}}', "not known"),
        (b'{"version": 1.0, "model": "sir", "page": {"s1.c": "7"}}', "is a share"),
        (b"%PDF-1.7 \xe2\xe3", "not text"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_named(content, words):
    assert words in opened(content)["problem"]


def test_names_stay_text():
    assert "&lt;b&gt;x&lt;/b&gt;" in Reply(NAMED).traces("chart-plan")
    content = download("comparison", NAMED)[1]
    assert content.startswith(b"\xef\xbb\xbf")
    assert [row[0] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))][2:] == [
        "'=SUM(A1)",
        *NAMES[1:],
    ]
    book = openpyxl.load_workbook(io.BytesIO(download("xlsx", NAMED)[1]))
    assert [(cell.value, cell.data_type) for cell in book["Comparison"]["A"][2:]] == [
        (name, "s") for name in NAMES
    ]
    assert ("Recovery (γ)", 0.1, "a day") in [row[:3] for row in book["Assumptions"].values]
    for name, expected in (("=SUM(A1)", "SUM-A1"), ("../<b>x</b>", "b-x-b"), ("แผน", "แผน")):
        assert download("csv", str(Link({"plan.name": name})))[0] == f"epidial-{expected}.csv"


def test_the_shell_writes_the_same_table(tmp_path, capsys):
    from_page = download("csv", opened(FILE.read_bytes())["link"])[1]
    main(None, ["run", str(FILE), "-o", str(tmp_path / "out.csv")])
    assert (tmp_path / "out.csv").read_bytes() == from_page
    main(None, ["run", str(FILE)])
    rows = [*csv.DictReader(io.StringIO(capsys.readouterr().out))]
    assert len(rows) == 731
    # The campaign starts on day 73, so up to there it is the reference run.
    assert (rows[73]["date"], float(rows[73]["I"]), rows[73]["epsilon"]) == (
        "2027-03-15",
        pytest.approx(37.4702798),
        "0.6",
    )
    with pytest.raises(SystemExit, match="No such file"):
        main(None, ["run", str(tmp_path / "none.json")])


def test_a_campaign_that_comes_too_late_is_said_to():
    says = Reply("view=plan&c1.on=Delta&c1.to=0.9&c1.start=59&c1.end=424").text("schedule-says")
    for words in ("almost no difference", "after the outbreak has peaked", "beyond the time span"):
        assert words in says


def test_a_year_after_a_date_is_a_date():
    plan = "view=plan&model=hbv-education&plan.date=2027-01-01&c1.on=phi&c1.to=1"
    assert (
        Reply(f"{plan}&c1.start=2027-03-01&c1.end=%2B1").part({"field": "c1.end"})["value"]
        == "2028-02-29"
    )


def test_the_brief_has_the_prices_and_the_cheapest_mix():
    link = "view=brief&model=sir&goal.kind=r0&price.c.running=3&cost.currency=THB&cost.search=on"
    reply = Reply(link).after_job("mix")
    # Two thirds, for 160 days at 3 a day.
    assert "cheapest mix that meets the goal costs 320 THB" in reply.text("brief-top")
    assert "3 THB per level a day" in reply.text("brief-rest")
