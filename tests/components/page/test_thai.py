"""Choosing a language, and what changes with it."""

import base64
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

import models
from components.page.commands import run_command
from components.views.listing import VIEWS
from server.cli import main
from tests.components.calls import ROUTE, answer, call
from tests.components.replies import Reply

THAI = re.compile("[ก-๛]")
PLAN = "model=sir&view=plan&c1.on=c&c1.to=0.5&lang=th"


def language_of(text):
    return "th" if THAI.search(text) else "en"


@pytest.mark.parametrize(
    ("query", "header", "expected"),
    [
        ("", "th-TH,th;q=0.9,en;q=0.8", "th"),
        ("", "en-GB,th;q=0.5", "en"),
        ("", "lo,th;q=0.8,en;q=0.5", "th"),
        ("", "fr", "en"),
        ("", "th;q=0", "en"),
        ("", ";;,=", "en"),
        ("lang=en", "th", "en"),
        ("lang=TH", "en", "th"),
        ("lang=klingon", "th", "en"),
    ],
)
def test_the_link_chooses_and_else_the_browser(client, query, header, expected):
    headers = {"Accept-Language": header}
    refusal = client.post(f"/api/v1/simulate?{query}", json={"model": "x"}, headers=headers)
    assert language_of(refusal.json["error"]["message"]) == expected
    reply = answer(client.post(ROUTE, json=call({"link": query}), headers=headers))
    assert reply["wording"]["language"] == expected
    assert reply["link"] is not None
    assert f'<html lang="{expected}"' in client.get(f"/?{query}", headers=headers).text


def test_two_languages_at_once_never_mix(client):
    links = [f"model=sir&view={view}&beta=0.4&papers.paper=hbv-svir" for view in VIEWS] + [
        "model=sir&beta=x"
    ]
    models.formulas(models.get_model("sir"))

    def said(task):
        link, language = task
        mounted = {"language": language}
        body = call({"link": link, "mounted": mounted})
        own = client.application.test_client()
        return answer(own.post(ROUTE, json=body, headers={"Accept-Language": language}))

    tasks = [(link, language) for link in links for language in ("th", "en")]
    alone = [*map(said, tasks)]
    with ThreadPoolExecutor(4) as pool:
        together = [*pool.map(said, tasks * 3)]
    assert together == alone * 3
    for (_link, language), reply in zip(tasks, alone, strict=True):
        assert language_of(json.dumps(reply, ensure_ascii=False)) == language


@pytest.mark.parametrize(
    "typed", ["2567-02-29", "๒๕๖๗-๐๒-๒๙", "29/2/2567", "29 ก.พ. 2567", "2024-02-29"]
)
def test_a_date_is_shown_in_the_buddhist_era_and_stored_as_iso(typed):
    reply = Reply(f"{PLAN}&plan.date={typed}")
    assert "plan.date=2024-02-29" in reply.link
    assert reply.part({"field": "plan.date"})["value"] == "2567-02-29"
    assert Reply(f"{reply.link}&lang=en").part({"field": "plan.date"})["value"] == "2024-02-29"


def test_the_workbook_is_in_thai_with_real_dates():
    outcome = run_command({"name": "xlsx", "link": f"{PLAN}&plan.date=2027-01-01"})
    book = openpyxl.load_workbook(io.BytesIO(base64.b64decode(outcome["download"]["content"])))
    assert {language_of(name) for name in book.sheetnames} == {"th"}
    dates = [cell for sheet in book for cell in sheet[2] if cell.is_date]
    assert str(dates[0].value.date()) == "2027-01-01"


def test_the_command_line_speaks_thai(capsys):
    main(None, ["reproduce", "hbv-seir", "--lang", "th"])
    assert language_of(capsys.readouterr().out) == "th"
