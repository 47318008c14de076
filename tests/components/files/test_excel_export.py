"""The exported workbook, as programs other than its writer read it."""

import csv
import io
import re
import time
import zipfile
from datetime import date, datetime, timedelta
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import models
from components.files import sheets, xlsx
from components.page.commands import run_command
from tests.components.views.test_plan import download


def exported(link):
    return openpyxl.load_workbook(io.BytesIO(download("xlsx", link)[1]))


def dates_in(book):
    return [cell.value for cell in book.worksheets[0]["B"][1:]]


@pytest.mark.parametrize("start", [date(1, 1, 1), date(1854, 8, 31), date(1899, 12, 25)], ids=str)
def test_dates_that_excel_cannot_hold_are_text(start):
    book = exported(f"model=sir&plan.date={start}")
    days = [start + timedelta(day) for day in range(161)]
    assert dates_in(book) == [
        str(day) if day < date(1900, 3, 1) else datetime(day.year, day.month, day.day)
        for day in days
    ]
    assert ("Start date", str(start)) in [row[:2] for row in book["Assumptions"].values]


def test_the_first_real_date_has_excels_own_number():
    content = download("xlsx", "model=sir&plan.date=1900-02-28")[1]
    sheet = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml").decode()
    # 60 is Excel's 29 February 1900.
    assert re.search(r'<c r="B3" s="\d+"><v>(\d+)</v>', sheet)[1] == "61"


def test_an_early_date_in_thai_reads_as_the_others_are_shown():
    assert dates_in(exported("model=sir&plan.date=1854-08-31&lang=th"))[0] == "31 ส.ค. 2397"


def test_a_time_past_the_year_9999_keeps_its_row_and_has_no_date():
    # The Buddhist year 9999 is 9456.
    rows = [*exported("model=hbv-education&horizon=600&plan.date=9999-07-01").worksheets[0].values][
        1:
    ]
    assert [row[0] for row in rows] == [*range(601)]
    assert [row[1] and row[1].year for row in rows] == [*range(9456, 10_000), *[None] * 57]


@pytest.mark.parametrize("more", ["", "&plan.date=2027-01-01"])
def test_every_row_of_a_long_sheet_is_that_of_the_csv(more):
    link = f"model=rotavirus-seir&horizon=6000&c1.on=epsilon&c1.to=0.5&c1.start=100{more}"
    book = CalamineWorkbook.from_filelike(io.BytesIO(download("xlsx", link)[1]))
    headings, *rows = book.get_sheet_by_index(0).to_python()
    names, *lines = csv.reader(io.StringIO(download("csv", link)[1].decode("utf-8-sig")))
    assert (headings, len(rows)) == (names, 6001)
    if more:
        assert [str(row.pop(1)) for row in rows] == [line.pop(1) for line in lines]
    np.testing.assert_allclose(rows, np.array(lines, float), rtol=1e-9)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_what_is_no_number_is_left_blank(size):
    numbers = np.tile([1, np.nan, np.inf, -np.inf, -2.5e-300], (size, 1))
    content = xlsx.workbook_bytes({"A": xlsx.Curves([*"abcde"], numbers, None)})
    sheet = openpyxl.load_workbook(io.BytesIO(content), read_only=True)["A"]
    assert [*sheet.values] == [tuple("abcde"), *[(1, None, None, None, -2.5e-300)] * size]


def test_a_link_too_long_for_a_cell_goes_on_in_the_next():
    link = "".join(map(str, range(20_000)))
    content = xlsx.workbook_bytes({"A": [["name"], ["Link", link]]})
    _name, *parts = [*openpyxl.load_workbook(io.BytesIO(content))["A"].values][1]
    assert ("".join(parts), max(map(len, parts))) == (link, 32_767)


def test_time_that_runs_out_while_a_sheet_is_written_ends_in_a_message(monkeypatch):
    clock, blocks, real = SimpleNamespace(now=0.0), [], xlsx._rows_between

    def slow(*arguments):
        for block in real(*arguments):
            clock.now += 4
            blocks.append(block)
            yield block

    monkeypatch.setattr(time, "monotonic", lambda: clock.now)
    monkeypatch.setattr(xlsx, "_rows_between", slow)
    reply = run_command({"name": "xlsx", "link": "model=hbv-seir&horizon=36500"}, seconds=6)
    assert "limit of 6 seconds. Shorten the time span" in reply["problem"]
    assert len(blocks) == 2


def test_csv_stops_at_the_time_limit_too():
    with pytest.raises(models.InputError, match="limit of"), models.time_limit(-1):
        sheets.csv_bytes([["time"], [0.0]])
