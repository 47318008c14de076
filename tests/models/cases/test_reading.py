"""Files as people save them."""

import csv
import json
from datetime import date, timedelta

import pytest

from models.cases import Ambiguous, CaseError, common_year, month_number, read_cases
from tests.harness import ROOT

INPUTS = ROOT / "tests/data/inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text())
REAL = ROOT.parent / "shared" / "data"
MONTHS = ["2023-01-01", "2023-02-01", "2023-03-01"]
DAYS = ["2023-01-13", "2023-01-14", "2023-01-15"]
WEEKS = ["2023-01-02", "2023-01-09", "2023-01-16"]
QUARTERS = ["2023-01-01", "2023-04-01", "2023-07-01"]
YEARS = ["2021-01-01", "2022-01-01", "2023-01-01"]


def read(text, **options):
    """`/ ` stands for the end of a line."""
    return read_cases(text.replace(" / ", "\n").encode(), **options)


def reading(cases):
    reply = cases.to_dict()
    return reply["dates"] or reply["time"], *reply["columns"].values()


def notes(cases):
    return {note.code: note.message for note in cases.notes}


def refusal(text, **options):
    with pytest.raises(CaseError) as caught:
        read(text, **options)
    return caught.value


@pytest.mark.parametrize("name", [name for name in EXPECTED if "dates" in EXPECTED[name]])
def test_the_sample_files(name):
    cases = read_cases((INPUTS / name).read_bytes())
    assert reading(cases) == (EXPECTED[name]["dates"], EXPECTED[name]["values"])
    assert cases.time is None


def test_the_sample_files_that_are_refused():
    data = (INPUTS / "ambiguous-dates.csv").read_bytes()
    with pytest.raises(Ambiguous, match="order=day-first") as caught:
        read_cases(data)
    assert caught.value.field == "order"
    assert caught.value.options == {
        "day-first": "Day first: “01/02/2023” is 1 February",
        "month-first": "Month first: “01/02/2023” is 2 January",
    }
    assert read_cases(data, order="day-first").dates[1] == date(2023, 3, 1)
    assert read_cases(data, order="month-first").dates[1] == date(2023, 1, 3)
    with pytest.raises(CaseError, match="Row 3, column “cases”: “twelve”"):
        read_cases((INPUTS / "stray-word.csv").read_bytes())


@pytest.mark.parametrize(
    ("heading", "cells", "times", "period"),
    [
        ("date", "2023/1/13|2023.01.14|2023-01-15T00:00:00Z", DAYS, "day"),
        ("date", "13/1/2023|14-01-2023 08:30|15.1.2023", DAYS, "day"),
        ("date", "1/13/2023 12:00:00 AM|1/14/2023|01/15/2023", DAYS, "day"),
        ("date", "13 Jan 2023|January 14th, 2023|Sunday, 15 January 2023", DAYS, "day"),
        ("x", "13JAN2023|2023-Jan-14|15-Jan-2023", DAYS, "day"),
        ("วันที่", "13 ม.ค. 2566|๑๔ มกราคม พ.ศ. ๒๕๖๖|วันอาทิตย์ที่ 15 ม. ค.2566", DAYS, "day"),
        ("date", "20230113|20230114|25660115", DAYS, "day"),
        ("date", "44939|44940.5|2023-01-15", DAYS, "day"),
        ("วันที่", "243266|243267|243268", DAYS, "day"),
        ("month", "2023-01|2/2023|2023M03", MONTHS, "month"),
        ("month", "202301|202302|202303", MONTHS, "month"),
        ("month", "2023.01|2023.02|2023.03", MONTHS, "month"),
        ("x", "Jan 2023|2023 February|มีนา 2566", MONTHS, "month"),
        ("date", "2023-01-31|2023-02-28|2023-03-31", MONTHS, "month"),
        ("date", "2023-01-01|Feb 2023|2023-03-01", MONTHS, "month"),
        ("x", "2023-W01|2023w2|Week 3, 2023", WEEKS, "week"),
        ("year_week", "2023-01|2023-02|202303", WEEKS, "week"),
        ("date", "2023-01-02|2023-01-09|2023-01-16", WEEKS, "week"),
        ("x", "2023Q1|Q2 2023|ไตรมาส 3/2566", QUARTERS, "quarter"),
        ("date", "2023-03-31|2023-06-30|2023-09-30", QUARTERS, "quarter"),
        ("Year", "2021|2022.0|2023", YEARS, "year"),
        ("ปี พ.ศ.", "2564|2,565|2566", YEARS, "year"),
        ("x", "พ.ศ. 2564|ปี 2565|ค.ศ.2023", YEARS, "year"),
        ("ปีงบประมาณ", "2565|2566|2567", ["2021-10-01", "2022-10-01", "2023-10-01"], "year"),
        ("day", "0|1|2", [0, 1, 2], "day"),
        ("day", "2021|2022|2023", [2021, 2022, 2023], "day"),
        ("x", "Day 99|Day 100|Day 101", [99, 100, 101], "day"),
        ("Week", "30|31|32", [30, 31, 32], "week"),
        ("Week", "98|99|100", [98, 99, 100], "week"),
        ("Year", "1|2|3", [1, 2, 3], "year"),
        ("month", "Jan|Feb|Mar", [1, 2, 3], "month"),
        ("t", "0.5|1|4", [0.5, 1, 4], None),
        ("Tag", "1|2|3", [1, 2, 3], None),
    ],
)
def test_ways_to_write_time(heading, cells, times, period):
    rows = (f"{cell}\t{count}" for cell, count in zip(cells.split("|"), (5, 0, 7), strict=True))
    cases = read("\n".join([f"{heading}\tcases", *rows]))
    assert (*reading(cases), cases.period) == (times, [5, 0, 7], period)


@pytest.mark.parametrize(
    "text",
    [
        "2023-01,5 / 2023-02,0 / 2023-03,7",
        "sep=; / month;cases / 2023-01;5 / 2023-02;0 / 2023-03;7",
        "month cases / 2023-01 5 / 2023-02 0 / 2023-03 7",
        "month      new cases / Jan 2023   5 / Feb 2023   0 / Mar 2023   7",
        "| month | cases | / |---|---| / | 2023-01 | 5 | / | 2023-02 | 0 | / | 2023-03 | 7 |",
        '"",month,cases / 1,2023-01,5 / 2,2023-02,0 / 3,2023-03,="7"',
        "No.,cases,month,remark / 1,5,2023-01,late / 2,0,2023-02,3 / 3,7,2023-03,",
        "Report / Printed:,2024-05-06 / Population,763 /  / month,cases / 2023-01,5 / "
        "2023-02,0 / 2023-03,7",
        "From,2023-01-01,to,2023-03-31 / month,cases / 2023-01,5 / 2023-02,0 / 2023-03,7",
        "month,cases / 2023-01,5 / , / 2023-02,0 / Subtotal,5 / month,cases / 2023-03,7 / "
        "Total,12 / * provisional / Source: report 506, 2024",
        "month,cases / 2023-01,5 / 2023-02,0 / 2023-03,7 / ,12 /  / Population,763",
        "month,cases / Total,12 / 2023-01,5 / 2023-02,0 / 2023-03,7",
        "month,cases / ,persons / 2023-01,5 / 2023-02,0 / 2023-03,7",
        "month,2023 / 2023-01,5 / 2023-02,0 / 2023-03,7",
        "month,cases / 2023-02,0 / 2023-03,7 / 2023-01,5",
        "printed,month,cases / 2024-05-06,2023-01,5 / 2024-05-06,2023-02,0 / 2024-05-06,2023-03,7",
        "from,to,cases / 2023-01-01,2023-01-31,5 / 2023-02-01,2023-02-28,0 / "
        "2023-03-01,2023-03-31,7",
        "year,month,cases / 2023,1,5 / ,2,0 / ,3,7 / ,Total,12",
        "year,month,day,cases / 2023,1,1,5 / 2023,2,1,0 / 2023,3,1,7",
        "2023,Jan,5 / 2023,Feb,0 / 2023,Mar,7",
        "ผู้ป่วยปี 2566 / เดือน,ราย / ม.ค.,5 / ก.พ.,0 / มี.ค.,7 / รวมทั้งสิ้น,12",
        "Cases in 2023 / month,cases / 1,5 / 2,0 / 3,7",
        "Jan 2023,Feb 2023,Mar 2023 / 5,0,7",
        "date,2023-01-01,2023-02-01,2023-03-01 / cases,5,0,7",
        "Total,Mar,Feb,Jan,Year / 12,7,0,5,2023",
        "Area,Population,Year,Jan,Feb,Mar,Q1 / Nan,478000,2023,5,0,7,12 / Source: ours",
        ",2566,, / จังหวัด,ม.ค.,ก.พ.,มี.ค. / น่าน,5,0,7",
    ],
)
def test_layouts(text):
    assert reading(read(text)) == (MONTHS, [5, 0, 7])


@pytest.mark.parametrize(
    ("text", "times", "columns"),
    [
        (
            "Month,2022,2023 / Jan,1,3 / Feb,2, / Total,3,3",
            ["2022-01-01", "2022-02-01", "2023-01-01", "2023-02-01"],
            {"Count": [1, 2, 3, None]},
        ),
        (
            "week,2020,2021 / 52,1,3 / 53,2,",
            ["2020-12-21", "2020-12-28", "2021-12-27"],
            {"Count": [1, 2, 3]},
        ),
        ("Area,2564,2565,2566 / A,1,2,3 / B,4,5,6", YEARS, {"A": [1, 2, 3], "B": [4, 5, 6]}),
        ("day,1,2,3 / cases,5,0,7", [1, 2, 3], {"cases": [5, 0, 7]}),
        (
            "Year,Jan,,Feb,,Total, / ,ill,died,ill,died,ill,died / 2023,5,1,6,0,11,1",
            MONTHS[:2],
            {"ill": [5, 6], "died": [1, 0]},
        ),
        (
            "month,Male,,Female, / ,ill,died,ill,died / 2023-01,1,2,3,4",
            MONTHS[:1],
            {"Male ill": [1], "Male died": [2], "Female ill": [3], "Female died": [4]},
        ),
        ("month,n,n / 2023-01,1,2", MONTHS[:1], {"n (B)": [1], "n (C)": [2]}),
        (
            "month,type,n / 2023-01,ill,5 / 2023-01,died,1 / 2023-02,ill,6",
            MONTHS[:2],
            {"ill": [5, 6], "died": [1, None]},
        ),
        (
            "ปีงบประมาณ,ต.ค.,พ.ย.,ธ.ค.,ม.ค. / 2566,1,2,3,4",
            ["2022-10-01", "2022-11-01", "2022-12-01", "2023-01-01"],
            {"Count": [1, 2, 3, 4]},
        ),
        (
            "ปีงบประมาณ,เดือน,ราย / 2566,ต.ค.,1 / 2566,พ.ย.,2",
            ["2022-10-01", "2022-11-01"],
            {"ราย": [1, 2]},
        ),
        (
            "year,week,n / 2014,52,1 / 2014,53,2 / 2015,1,3",  # CDC's MMWR calendar
            ["2014-12-21", "2014-12-28", "2015-01-04"],
            {"n": [1, 2, 3]},
        ),
        (
            "day,cases,change / 1,9,-1 / 2,7,-2 / 3,4,-3",
            [1, 2, 3],
            {"cases": [9, 7, 4]},
        ),
        (
            "day,cases / 1, / 2,NA / 3,- / 4,0 / 5,2",
            [1, 2, 3, 4, 5],
            {"cases": [*[None] * 3, 0, 2]},
        ),
    ],
)
def test_tables_of_other_shapes(text, times, columns):
    cases = read(text)
    assert (reading(cases)[0], cases.to_dict()["columns"]) == (times, columns)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp874"]
)
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings(encoding, end):
    cases = read_cases(f"เดือน\tผู้ป่วย{end}ม.ค. ๒๕๖๖\t๕{end}".encode(encoding))
    assert (cases.dates, cases.columns) == ((date(2023, 1, 1),), {"ผู้ป่วย": (5,)})
    assert ("legacy_encoding" in notes(cases)) == (encoding == "cp874")


def test_western_letters_and_a_stray_byte():
    assert list(read_cases("Datum;Fälle\n2023-01-01;5".encode("cp1252")).columns) == ["Fälle"]
    data = "เดือน,ผู้ป่วย,x\nม.ค. 2566,5,".encode() + b"\x92"
    assert read_cases(data).columns == {"ผู้ป่วย": (5,)}


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('day,n / 1,"1,234" / 2,5', [1234, 5]),
        ("วัน\tราย / 1\t1,234 / 2\t5", [1234, 5]),
        ("day;n / 1;1,234 / 2;0,5", [1.234, 0.5]),
        ("day;n / 1;1.234 / 2;0,5", [1234, 0.5]),
        ("day;n / 1;1.234 / 2;0.5", [1.234, 0.5]),
        ("day;n / 1;1.234 / 2;1.000.000", [1234, 1e6]),
        ("day;n;rate / 1;1.234;0,5 / 2;5;1", [1234, 5]),
        ("day;n / 1;1\u00a0234,5 / 2;1'000", [1234.5, 1000]),
        ("day,n / 1,0.125 / 2,1.2E+3", [0.125, 1200]),
    ],
)
def test_decimal_marks_that_the_file_settles(text, values):
    assert reading(read(text))[1] == values


@pytest.mark.parametrize(
    ("text", "field", "answers"),
    [
        ("day;n / 1;1,234", "decimal", {"point": ([1], [1234]), "comma": ([1], [1.234])}),
        ("day,n / 1,1.234", "decimal", {"point": ([1], [1.234]), "comma": ([1], [1234])}),
        (
            "month,n / Jan-23,5",
            "era",
            {"common": (["2023-01-01"], [5]), "buddhist": (["1980-01-01"], [5])},
        ),
        (
            "date,n / 29/2/67,5 / 1/3/67,6",
            "era",
            {"common": None, "buddhist": (["2024-02-29", "2024-03-01"], [5, 6])},
        ),
        ("time,n / 2567,5", "era", {"buddhist": (["2024-01-01"], [5]), "none": ([2567], [5])}),
        (
            "2022,5 / 2023,4",
            "era",
            {"common": (YEARS[1:], [5, 4]), "none": ([2022, 2023], [5, 4])},
        ),
        (
            "ปี,n / 66,5",
            "era",
            {"common": (["1966-01-01"], [5]), "buddhist": (YEARS[2:], [5]), "none": ([66], [5])},
        ),
        (
            "a,b / 5,1 / 9,2 / 7,3",
            "time_column",
            {"a": ([5, 7, 9], [1, 3, 2]), "b": ([1, 2, 3], [5, 9, 7])},
        ),
    ],
)
def test_what_is_ambiguous_is_asked(text, field, answers):
    question = refusal(text)
    assert isinstance(question, Ambiguous)
    assert (question.field, list(question.options)) == (field, list(answers))
    assert all(word in question.message for word in field.split("_"))
    for answer, expected in answers.items():
        if expected:
            assert reading(read(text, **{field: answer})) == expected
        else:
            assert refusal(text, **{field: answer}).code == "impossible_date"


def test_another_time_column_can_be_chosen():
    text = "onset,report,n / 2023-01-13,2023-02-01,5 / 2023-01-14,2023-01-20,6"
    assert (read(text).time_column, read(text).time_columns) == ("onset", ("report",))
    assert reading(read(text, time_column="report")) == (["2023-01-20", "2023-02-01"], [6, 5])
    assert "Did you mean report?" in refusal(text, time_column="reprot").message


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("day,n / 1,5 /  / 2,-3", "negative_count", "Row 4, column “n”: “-3”"),
        ("day,n / 1,five / 2,3", "not_a_number", "Row 2, column “n”: “five”"),
        ("date,n / 2023-01-01,five", "not_a_number", "Row 2, column “n”: “five”"),
        ("day,cases,n / 1,<5,1 / 2,<5,1 / 3,7,1", "not_a_number", "Row 2, column “cases”"),
        ("Year,Jan,Feb / 2023,5,x", "not_a_number", "Row 2, column “Feb”"),
        ("Year,Jan,Feb / 2023,x,y", "not_a_number", "Row 2, column “Jan”"),
        ("day;n / 1;0.5 / 2;1.5 / 3;0,5", "not_a_number", "Row 4, column “n”: “0,5” has another"),
        ("day,n / 1,inf / 2,3", "not_a_number", "Row 2"),
        ("day,n / 1,1e999", "count_too_large", "Row 2"),
        ("day,n / 1,0 / 2,0 / 3,", "all_zero", "rows 2 to 4"),
        ("day,n / 1,5 / 2,6 / 1,7", "repeated_time", "Row 4 repeats the time of row 2, 1"),
        ("day,n,x / 1,5,a / 2,6,a / 2,7,b / 3,1,a", "repeated_time", "Row 4 repeats"),
        ("day,n,x / 1,5,a / 1,6,b / 2,7,a / 2,1,b / 2,1,b", "repeated_time", "Row 6 repeats"),
        ("date,n / 28/2/2566,5 / 29/2/2566,6", "impossible_date", "Row 3"),
        ("date,n / 13/1/2023,5 / 14/1/2023,5 / 1/15/2023,6", "impossible_date", "Row 4"),
        ("year,week,n / 2021,52,5 / 2021,53,6", "impossible_date", "Row 3: there is no such week"),
        ("date,n / soon,4 / 2023-01-02,5 / 2023-01-03,6", "not_a_date", "Row 2"),
        ("date,n / 2023-01-02,5 / 2023-01-03,6 / 2023-01-0x,7", "not_a_date", "Row 4"),
        ("date,n / 2023-01-02,5 / 2023-01-03,6 / tomorrow,7", "not_a_date", "Row 4"),
        ("date,n / 2023-01,5 / 2023-02,6 / 2023,11", "not_a_date", "Row 4"),
        ("year,week,n / 2O23,1,5 / 2023,2,6 / 2023,3,7", "not_a_date", "Row 2, column “year”"),
        ("year,week,n / x,1,5 / x,2,6", "not_a_date", "Row 2, column “year”"),
        ("day,n / 1,5 / ,6 / 3,7", "missing_time", "Row 3"),
        ("day,n / 1,5 / 2,6 / ,7", "missing_time", "Row 4"),
        ("day,ill / 1,5 /  / day,died / 2,6", "not_a_date", "Row 4"),
        ("date,n / 22-Jan,5 / 23-Jan,6", "missing_year", "Row 2"),
        ("date,n / Jan 22,5 / Jan 23,6", "missing_year", "Row 2"),
        ("date,n / 11/1,5 / 12/1,6", "not_a_date", "Row 2"),
        ("Year,Nov,Dec,Jan / 2023,1,2,3", "missing_year", "“Jan” starts a new year"),
        ("week,n / 51,1 / 52,2 / 1,3", "missing_year", "Row 4"),
        ("day,n / 1,5 / 2,1,204", "extra_cells", "Row 3"),
        ("day,n,note / 1,5, / 2,1,204,", "extra_cells", "Row 3"),
        ('day,n,note / 1,5,"late / 2,6, / 3,7,', "open_quote", "Row 2"),
        ("cases / 5 / 6", "no_table", "column of dates"),
        ("date,cases", "no_table", "column of dates"),
        (" ", "empty_file", "empty"),
        ("%PDF-1.7 / 1 0 obj", "not_a_spreadsheet", "PDF"),
        ("<html><table><tr><td>1,2", "not_a_spreadsheet", "save it as XLSX or CSV"),
    ],
)
def test_a_refusal_names_the_row_and_the_cause(text, code, words):
    error = refusal(text)
    assert error.code == code
    assert words in error.message


def test_an_unknown_option_lists_the_valid_ones():
    error = refusal("day,n / 1,5", order="dayfirst")
    assert (error.field, "Did you mean day-first?" in error.message) == ("order", True)


def test_the_notes_say_what_was_done():
    found = notes(
        read("Title / ปี,area,ราย / 2566,a,5 / 2565,a, / 2562,a,7 / 2561,a,1 / รวม,,13 / Source")
    )
    assert "from 2018-01-01 to 2023-01-01. Rows read: 4" in found.pop("time_column")
    ends = {code: message.rpartition(": ")[2] for code, message in found.items()}
    assert ends["text_rows"] == "1, 8."
    assert ends["total_rows"] == "7."
    assert ends["missing_values"] == "4."
    assert ends["columns_left_out"] == "“area”."
    assert "after 2019-01-01." in found["gaps"]
    assert "2566 was read as 2023" in found["buddhist_years"]
    assert "reordered" in found


def test_running_totals_are_pointed_out():
    cases = read(
        "day,new,sum\n" + "".join(f"{day},{day % 2},{(day + 1) // 2}\n" for day in range(12))
    )
    assert "never fall: “sum”." in notes(cases)["running_total"]


def test_date_words():
    words = ("Sept", "ก.พ.", "มี.ค", "พฤศจิกายน", "Ju", "Junk")
    assert [month_number(word) for word in words] == [9, 2, 3, 11, None, None]
    assert (common_year(2567), common_year(2024)) == (2024, 2024)


def real(name):
    if not REAL.is_dir():
        pytest.skip("Other people's case series are not in the repository.")
    (path,) = REAL.glob(f"*{name}*.csv")
    return read_cases(path.read_bytes()), list(csv.DictReader(path.read_text().splitlines()))


def iso_week(row):
    return date.fromisocalendar(int(row["year"]), int(row["week"]), 1)


@pytest.mark.parametrize(
    ("name", "period", "when", "others"),
    [
        ("boarding", "day", lambda row: date.fromisoformat(row["date"]), {"date"}),
        ("brandenburg", "month", lambda row: date.fromisoformat(row["month"]), {"month"}),
        ("B_506_monthly", "month", lambda row: date.fromisoformat(row["date"]), {"date"}),
        ("weekly", "week", iso_week, {"year", "week"}),
        ("annual", "year", lambda row: date(int(row["Year"]), 1, 1), {"Year", "Areas", "Disease"}),
    ],
)
def test_real_series_agree_with_a_plain_reading(name, period, when, others):
    cases, rows = real(name)
    assert (cases.period, cases.dates) == (period, tuple(map(when, rows)))
    names = [name for name in rows[0] if name not in others]
    assert cases.columns == {name: tuple(float(row[name]) for row in rows) for name in names}


def test_the_bureaus_layout_month_by_month_and_against_its_own_totals():
    cases, rows = real("pertussis")
    assert (list(cases.columns), len(cases.dates)) == (["Cases", "Deaths"], 22 * 12)
    for row in rows:
        counts = [
            count
            for day, count in zip(cases.dates, cases.columns[row["Type"]], strict=True)
            if str(day.year) == row["Year"] and row["Month"][:3] in ("Tot", f"{day:%b}")
        ]
        assert sum(counts) == int(row["Count"]), row


def test_real_gaps_stay_gaps():
    annual = real("annual")[0].observations(["Cases"], "year", "new")
    assert (annual.values[:3], annual.dates[1]) == ((2381, None, 2742), date(2004, 1, 1))
    weekly = real("weekly")[0].observations(["Berlin"], "week", "new")
    missing = [day for day, count in zip(weekly.dates, weekly.values, strict=True) if count is None]
    assert missing == [date.fromisocalendar(year, 53, 1) for year in (2004, 2009, 2015)]
    assert weekly.dates[-1] == weekly.origin + timedelta(weeks=weekly.time[-1] - 1)


def test_the_boarding_school_is_ill_on_days_1_to_14():
    seen = real("boarding")[0].observations(["in_bed"], "day", "ill")
    assert (seen.time, seen.origin) == (tuple(range(1, 15)), date(1978, 1, 21))
