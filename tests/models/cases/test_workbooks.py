"""Workbooks, the limits, and input that is no table at all."""

import io
import json
import pickle
import sys
import zipfile
from datetime import date, datetime

import openpyxl
import psutil
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from models import InputError
from models.cases import MAX_FILE_BYTES, MAX_ROWS, Ambiguous, CaseData, CaseError, read_cases
from tests.harness import ROOT

TABLE = [["date", "cases"], [date(2023, 1, 1), 5], [date(2023, 1, 2), 1.234]]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(rows=TABLE, change=lambda sheet: None, **other_sheets):
    book = openpyxl.Workbook()
    book.active.title = "First"
    for name, table in {"First": rows, **other_sheets}.items():
        sheet = book.active if name == "First" else book.create_sheet(name)
        for row in table:
            sheet.append(row)
    change(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def rezipped(data, name, change):
    with zipfile.ZipFile(io.BytesIO(data)) as old:
        return zipped(
            {each: old.read(each) for each in old.namelist()} | {name: change(old.read(name))}
        )


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name, content in parts.items():
            new.writestr(name, content)
    return file.getvalue()


def refusal(data, **options):
    with pytest.raises(CaseError) as caught:
        read_cases(data, **options)
    return caught.value


def test_a_number_cell_is_in_no_doubt():
    assert read_cases(workbook()).columns == {"cases": (5, 1.234)}


def test_sheets():
    data = workbook([["Annual report", 2023]], Ill=TABLE, Died=[["day", "n"], [1, 2], [2, "x"]])
    cases = read_cases(data)
    assert (cases.sheet, cases.sheets) == ("Ill", ("First", "Ill", "Died"))
    assert "other_sheets" in [note.code for note in cases.notes]
    for sheet, code in {
        "Died": "not_a_number",
        "First": "no_table",
        "ill": "unknown_sheet",
    }.items():
        error = refusal(data, sheet=sheet)
        assert (error.code, error.sheets) == (code, cases.sheets)
    assert "Did you mean Ill?" in error.message


def test_a_hidden_sheet_is_passed_over():
    old = [["day", "n"], [1, 2], [2, 3]]
    cases = read_cases(
        workbook(old, lambda sheet: setattr(sheet, "sheet_state", "hidden"), B=TABLE)
    )
    assert (cases.sheet, cases.sheets) == ("B", ("B",))


def test_buddhist_years_in_date_cells():
    # Excel takes 2567 for a common year with no leap day, and so leaves that one as text.
    rows = [
        ["วันที่", "ราย"],
        [datetime(2567, 2, 28, 8), 4],
        ["29/2/2567", "๗"],
        [date(2567, 3, 1), 9],
    ]
    cases = read_cases(workbook(rows))
    assert cases.dates == (date(2024, 2, 28), date(2024, 2, 29), date(2024, 3, 1))
    assert cases.columns == {"ราย": (4, 7, 9)}


def test_a_short_buddhist_year_that_excel_put_in_the_1960s_is_asked_about():
    data = workbook([["เดือน", "ราย"], [date(1966, 1, 1), 4], [date(1966, 2, 1), 7]])
    question = pickle.loads(pickle.dumps(refusal(data)))
    assert isinstance(question, Ambiguous)
    assert (question.field, question.sheets) == ("era", ("First",))
    assert "2566, which is 2023" in question.options["buddhist"]
    assert read_cases(data, era="buddhist").dates[0] == date(2023, 1, 1)
    assert read_cases(data, era="common").dates[0] == date(1966, 1, 1)


def test_merged_cells_repeat_a_year_and_never_a_count():
    rows = [[], [None, "Year", "Month", "n"], [None, 2022, "Nov", 4], [None, None, "Dec"]]
    rows.append([None, 2023, "Jan", 6])
    cases = read_cases(workbook(rows, lambda sheet: [*map(sheet.merge_cells, ("B3:B4", "D3:D4"))]))
    assert cases.dates == (date(2022, 11, 1), date(2022, 12, 1), date(2023, 1, 1))
    assert cases.columns == {"n": (4, None, 6)}


def with_formula(*result, **options):
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([["day", "n"], [1, 4], [2], [3, 5]]):
            sheet.write_row(index, 0, row)
        sheet.write_formula("B3", "=B2*2", None, *result)
    return file.getvalue()


def test_a_formula_gives_its_saved_result():
    assert read_cases(with_formula(8)).columns == {"n": (4, 8, 5)}
    assert read_cases(with_formula("#N/A")).columns == {"n": (4, None, 5)}
    as_excel_saves = rezipped(
        with_formula(0), "xl/workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b"")
    )
    assert read_cases(as_excel_saves).columns == {"n": (4, 0, 5)}


def test_a_formula_with_no_result_is_neither_blank_nor_zero():
    for data in (with_formula(), workbook([["day", "n"], [1, 4], [2, "=B2*2"]])):
        assert "Row 3, column “n”: the formula “=B2*2”" in refusal(data).message
    assert read_cases(workbook([*TABLE, ["Total", "=SUM(B2:B3)"]])).columns["cases"] == (5, 1.234)


def open_document(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def test_open_document():
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = (f"<table:table-row>{cell * 2}</table:table-row>" * 2).format(1, 5, 2, 3)
    cases = read_cases(open_document(rows))
    assert (cases.time, cases.columns) == ((1, 2), {"Column B": (5, 3)})


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux keeps to the memory cap.")
@pytest.mark.parametrize("place", ["XFD1048576", "Z1000000", "C900000"])
def test_a_cell_far_out_is_refused(place):
    error = refusal(workbook(change=lambda sheet: sheet.__setitem__(place, 1)))
    assert (error.code, error.sheets) == ("too_many_cells", ("First",))


def test_a_zip_bomb_is_refused():
    bomb = rezipped(workbook(), SHEET, lambda xml: xml + b" " * 70_000_000)
    assert len(bomb) < MAX_FILE_BYTES
    assert "Once unzipped" in refusal(bomb).message


@pytest.mark.parametrize("extra", [1, 50_000])
def test_too_many_rows(extra):
    numbers = range(1, MAX_ROWS + extra + 1)
    assert refusal("".join(f"{day},1\n" for day in numbers).encode()).code == "too_many_rows"
    rows = "".join(f"<row><c><v>{day}</v></c><c><v>1</v></c></row>" for day in numbers)
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    assert refusal(rezipped(workbook(), SHEET, lambda _old: sheet)).code == "too_many_rows"


LONGEST = "".join(["Title\nday,n\n", *(f"{day},1\n" for day in range(MAX_ROWS)), "Total,100000"])


def test_the_most_rows_are_read_with_progress():
    reports = []
    cases = read_cases(LONGEST.encode(), progress=reports.append)
    assert sum(cases.columns["n"]) == MAX_ROWS
    assert (reports[0], reports[-1], reports) == (0, 1, sorted(reports))
    assert len(set(reports)) > 10
    assert CaseData.from_dict(cases.to_dict()) == cases


def test_cancelling_passes_through_and_leaves_no_process():
    slow = rezipped(
        workbook(), SHEET, lambda xml: xml.replace(b"<row", b"<a/>" * 10**7 + b"<row", 1)
    )
    before, calls = psutil.Process().children(), []

    def cancel(done):
        calls.append(done)
        if len(calls) > 1:
            raise KeyError("cancelled")

    for data in (slow, LONGEST.encode()):
        calls.clear()
        with pytest.raises(KeyError, match="cancelled"):
            read_cases(data, progress=cancel)
    assert psutil.Process().children() == before


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: b"1,2\n" * (MAX_FILE_BYTES // 4 + 1), "too_large"),
        (lambda: b"day" + b",n" * 600 + b"\n1" + b",2" * 600, "too_many_cells"),
        (lambda: workbook()[:-40], "not_a_spreadsheet"),
        (lambda: zipped({"word/document.xml": "<a/>"}), "not_a_spreadsheet"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "not_a_spreadsheet"),
        (lambda: (ROOT / "docs/screenshot.png").read_bytes(), "not_a_spreadsheet"),
        (lambda: workbook([]), "no_table"),
    ],
)
def test_other_files(make, code):
    assert refusal(make()).code == code


def read_or_refuse(data, **options):
    try:
        cases = read_cases(data, **options)
        seen = [cases.observations([*cases.columns], "day", kind) for kind in ("new", "ill")]
    except InputError:
        return
    assert CaseData.from_dict(json.loads(json.dumps(cases.to_dict(), allow_nan=False))) == cases
    assert all(list(each.time) == sorted(set(each.time)) and each.time[0] >= 0 for each in seen)


WORDS = (
    "||||0|1|2|3|12|53|66|-1|1.5|1,234|1e999|1e-320|2023|2024|2567|0000|9999|44939|202353|Jan|Feb|"
    "Dec|Q1|W53|Day 2|2023-01|2023-W53|2023-01-31|2023-02-28|0001-01-01|9999-12-31|1/2/23|0/0/00|"
    '29/2/2567|31 Dec|Total|date|day|week|month|year|ปีงบประมาณ|cases|a|b|NA|"|=1|²|๕'
)
CELLS = st.sampled_from(WORDS.split("|"))
SAMPLES = [path.read_bytes() for path in sorted((ROOT / "tests/data/inputs").glob("*.[ct]*"))]
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "order": st.sampled_from(["day-first", "month-first"]),
        "decimal": st.sampled_from(["point", "comma"]),
        "era": st.sampled_from(["common", "buddhist", "none"]),
        "time_column": CELLS,
    },
)


@settings(max_examples=200)
@given(st.binary(max_size=200), st.sampled_from([b"", *SAMPLES]), st.integers(0, 200))
def test_any_bytes_give_a_result_or_a_refusal(noise, sample, place):
    read_or_refuse(noise)
    read_or_refuse(sample[:place] + noise[:4] + sample[place + 1 :])


@settings(max_examples=300)
@given(st.lists(st.lists(CELLS, min_size=1, max_size=5), max_size=6), OPTIONS)
def test_any_table_gives_a_result_or_a_refusal(rows, options):
    read_or_refuse("\n".join(map("\t".join, rows)).encode(), **options)


@settings(max_examples=6)
@given(st.binary(min_size=1, max_size=3), st.integers(300, 900))
def test_any_damaged_sheet_gives_a_result_or_a_refusal(noise, place):
    read_or_refuse(rezipped(workbook(), SHEET, lambda xml: xml[:place] + noise + xml[place + 1 :]))
