"""Dates as spreadsheets store them: short years, two calendars, Thai formats, swapped days."""

import io
import struct
from datetime import date, timedelta

import pytest
import xlsxwriter
import xlwt

from models.cases import Ambiguous, read_cases
from tests.models.cases.test_workbooks import open_document, refusal, rezipped, workbook, zipped

FEBRUARY = (date(2024, 2, 1), date(2024, 2, 2), date(2024, 2, 3))
# What Excel shows for 1 February 2024 in a cell with no format, in each of its calendars.
SERIAL = {1900: 45323, 1904: 43861}


def down(days, heading="date"):
    return workbook([[heading, "cases"], *([day, 5 + at] for at, day in enumerate(days))])


def in_year(year, days=FEBRUARY):
    return [day.replace(year=year) for day in days]


LEAP = (date(2024, 2, 28), date(2024, 2, 29), date(2024, 3, 1))
NEW_YEAR = (date(2023, 12, 31), date(2024, 1, 1))
TYPED_SHORT = {
    "English headings": (lambda: down(in_year(1967)), FEBRUARY),
    "no headings": (lambda: workbook([[day, 5] for day in in_year(1967)]), FEBRUARY),
    "across": (lambda: workbook([["area", *in_year(1967)], ["A", 5, 6, 7]]), FEBRUARY),
    "serial numbers": (lambda: down([24504, 24505, 24506]), FEBRUARY),
    "serial numbers in CSV": (lambda: b"date,n\n24504,5\n24505,6\n24506,7", FEBRUARY),
    "a leap day left as text": (
        lambda: down([date(1967, 2, 28), "29/2/67", date(1967, 3, 1)], "วันที่"),
        LEAP,
    ),
    "the same, saved as CSV": (
        lambda: "วันที่,ราย\n28/2/1967,1\n29/2/67,2\n1/3/1967,3".encode(),
        LEAP,
    ),
    "beside a Buddhist year": (lambda: down([date(2566, 12, 31), date(1967, 1, 1)]), NEW_YEAR),
    "beside a common year": (lambda: down([date(1966, 12, 31), date(2024, 1, 1)]), NEW_YEAR),
    "the 2530s": (lambda: down(in_year(1935)), tuple(in_year(1992))),
    "49 as 2049, 50 as 1950": (
        lambda: down([date(2049, 12, 31), date(1950, 1, 1)]),
        (date(2006, 12, 31), date(2007, 1, 1)),
    ),
}


@pytest.mark.parametrize("name", TYPED_SHORT)
def test_a_year_that_excel_completed_is_asked_about(name):
    make, meant = TYPED_SHORT[name]
    question = refusal(make())
    assert isinstance(question, Ambiguous)
    assert (question.field, [*question.options]) == ("era", ["common", "buddhist"])
    assert read_cases(make(), era="buddhist").dates == meant


def test_the_api_asks_of_a_workbook_what_it_asks_of_csv(client):
    for data in (down(in_year(1967)), b"date,cases\n1/2/67,5\n2/2/67,6\n3/2/67,7"):
        route = "/api/v1/data?order=day-first"
        error = client.post(route, data=data).json["error"]
        assert (error["code"], error["field"]) == ("ambiguous_year", "era")
        assert error["options"]["buddhist"].endswith("is in 2567, which is 2024")
        for era, first in (("buddhist", "2024-02-01"), ("common", "1967-02-01")):
            assert client.post(f"{route}&era={era}", data=data).json["dates"][0] == first


@pytest.mark.parametrize("years", [(1978, 1979), (1920, 1940, 1960), (1960, 1990, 2020)])
def test_years_that_can_only_be_common_raise_no_question(years):
    days = tuple(date(year, 6, 15) for year in years)
    assert read_cases(down(days)).dates == days


def test_a_year_typed_in_full_as_text_raises_no_question():
    assert read_cases(down(map(str, in_year(1967)))).dates == tuple(in_year(1967))


def xlsx(heading, first, number_format, calendar):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"date_1904": calendar == 1904}) as book:
        sheet, is_id = book.add_worksheet(), isinstance(number_format, int)
        sheet.write_row(0, 0, [heading, "cases"])
        style = book.add_format({"num_format": 15 if is_id else number_format})
        sheet.write_column(1, 0, range(first, first + 3), style)
        sheet.write_column(1, 1, [5, 9, 7])
    # XlsxWriter would spell out an id that it does not know. Excel does not.
    own = f'<xf numFmtId="{number_format}"'.encode()
    return rezipped(
        file.getvalue(), "xl/styles.xml", lambda xml: xml.replace(b'<xf numFmtId="15"', own)
    )


def xls(heading, first, number_format, calendar):
    book = xlwt.Workbook()
    book.dates_1904 = calendar == 1904
    if isinstance(number_format, int):
        book._Workbook__styles._num_formats[str(number_format)] = number_format
    sheet, style = book.add_sheet("A"), xlwt.easyxf(num_format_str=str(number_format))
    for row, cells in enumerate([(heading, "cases"), (first, 5), (first + 1, 9), (first + 2, 7)]):
        sheet.write(row, 0, cells[0], style)
        sheet.write(row, 1, cells[1])
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsb(heading, first, number_format, calendar):
    """The least that [MS-XLSB] asks for, since no library writes its formats."""

    def record(kind, body=b""):
        start = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
        return bytes([*start, len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(column, value, style=0):
        place = struct.pack("<II", column, style)
        is_text = isinstance(value, str)
        return (
            record(6, place + text(value))
            if is_text
            else record(5, place + struct.pack("<d", value))
        )

    is_id = isinstance(number_format, int)
    formats = [] if is_id else [record(44, struct.pack("<H", 164) + text(number_format))]
    styles = [
        record(47, struct.pack("<HH12x", 0, each)) for each in (0, number_format if is_id else 164)
    ]
    rows = [(heading, "cases"), (first, 5), (first + 1, 9), (first + 2, 7)]
    cells = [
        record(0, struct.pack("<I13x", row)) + cell(0, day, 1) + cell(1, count)
        for row, (day, count) in enumerate(rows)
    ]
    parts = {
        "xl/workbook.bin": [
            record(153, struct.pack("<I8x", calendar == 1904)),
            record(156, struct.pack("<II", 0, 1) + text("rId1") + text("A")),
            record(144),
            record(132),
        ],
        "xl/styles.bin": [
            record(615, struct.pack("<I", len(formats))),
            *formats,
            record(617, struct.pack("<I", 2)),
            *styles,
        ],
        "xl/worksheets/sheet1.bin": [
            record(148, struct.pack("<4I", 0, 3, 0, 1)),
            record(145),
            *cells,
            record(146),
        ],
    }
    link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    return zipped(
        {name: b"".join(records) for name, records in parts.items()}
        | {
            "_rels/.rels": link.format("rId1", f"{kind}/officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": link.format(
                "rId1", f"{kind}/worksheet", "worksheets/sheet1.bin"
            ),
        }
    )


@pytest.mark.parametrize("write", [xlsx, xls, xlsb])
@pytest.mark.parametrize(
    ("heading", "number_format", "calendar"),
    [
        # This heading does not say that its numbers are dates: only their format does.
        ("onset", 81, 1900),
        ("onset", 81, 1904),
        ("onset", 71, 1904),
        ("onset", 57, 1904),
        ("onset", 14, 1904),
        ("onset", "ว ดดด ปปปป", 1904),
        ("onset", "[$-107041E]d mmm yy;@", 1904),
        ("date", 0, 1900),
        ("date", 0, 1904),
    ],
)
def test_any_date_format_in_either_calendar(write, heading, number_format, calendar):
    cases = read_cases(write(heading, SERIAL[calendar], number_format, calendar))
    assert (cases.dates, cases.columns) == (FEBRUARY, {"cases": (5, 9, 7)})


@pytest.mark.parametrize("number_format", [59, '0 "วัน"', "0 วัน"])
def test_thai_formats_of_numbers_stay_numbers(number_format):
    assert read_cases(xlsx("day", 1, number_format, 1904)).time == (1, 2, 3)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'date1904="1"', b'date1904="true"'),
        # Excel 2013 and later add a second element of the same name.
        (
            b"</workbook>",
            b'<extLst><ext xmlns:x15="x"><x15:workbookPr chartTrackingRefBase="1"/></ext></extLst>'
            b"</workbook>",
        ),
    ],
)
def test_1904_as_other_programs_write_it(old, new):
    data = xlsx("onset", SERIAL[1904], 81, 1904)
    data = rezipped(data, "xl/workbook.xml", lambda xml: xml.replace(old, new))
    assert read_cases(data).dates == FEBRUARY


def test_a_short_year_in_a_thai_format_in_1904():
    data = xlsx("onset", (date(1967, 2, 1) - date(1904, 1, 1)).days, 81, 1904)
    assert refusal(data).field == "era"
    assert read_cases(data, era="buddhist").dates == FEBRUARY


def test_serial_numbers_in_an_open_document_from_1904():
    heading = '<table:table-cell office:value-type="string" office:string-value="{}"/>'
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = [(heading * 2).format("date", "n")]
    rows += [(number * 2).format(SERIAL[1904] + day, 5) for day in range(3)]
    calendar = (
        b"<office:spreadsheet><table:calculation-settings>"
        b'<table:null-date table:date-value="1904-01-01"/></table:calculation-settings>'
    )
    data = open_document("".join(f"<table:table-row>{row}</table:table-row>" for row in rows))
    data = rezipped(data, "content.xml", lambda xml: xml.replace(b"<office:spreadsheet>", calendar))
    assert read_cases(data).dates == FEBRUARY


def typed_into_american_excel(day, year):
    return (
        date(year, day.day, day.month) if day.day <= 12 else f"{day.day}/{day.month}/{year % 100}"
    )


@pytest.mark.parametrize(
    "meant",
    [
        [date(2024, 2, 1) + timedelta(day) for day in range(35)],
        [date(2024, 1, 1) + timedelta(7 * week) for week in range(8)],
        [date(2023 + month // 12, month % 12 + 1, 1) for month in range(15)],
    ],
    ids=["days", "weeks", "months"],
)
def test_days_that_excel_took_for_months(meant):
    data = down(typed_into_american_excel(day, day.year - 57) for day in meant)
    assert refusal(data).field == "era"
    cases = read_cases(data, era="buddhist")
    assert (cases.dates, cases.columns["cases"]) == (tuple(meant), tuple(range(5, 5 + len(meant))))
    assert "swapped_dates" in [note.code for note in cases.notes]


@pytest.mark.parametrize(
    "cells",
    [
        [date(2024, 1, 1), date(2024, 1, 2), date(2024, 1, 3)],
        [date(2024, 1, 1), date(2024, 2, 1), date(2024, 3, 1), date(2024, 4, 1), "2024-05-01"],
        ["29/2/2024", date(2024, 3, 1), date(2024, 3, 2)],
    ],
)
def test_sound_dates_early_in_their_months_are_left_alone(cells):
    dates = read_cases(down(cells)).dates
    assert len(dates) == len(cells)
    assert {cell for cell in cells if isinstance(cell, date)} <= set(dates)
