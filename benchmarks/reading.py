"""Reading case data, beside pandas, which is told the layout and checks nothing."""

import io
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

import pandas as pd
import xlsxwriter

from models.cases import MAX_ROWS, CaseData, CaseError, read_cases

from .report import Report

Rows = list[tuple[date, int, int]]
THAI_MONTHS = "ม.ค. ก.พ. มี.ค. เม.ย. พ.ค. มิ.ย. ก.ค. ส.ค. ก.ย. ต.ค. พ.ย. ธ.ค."
THAI_DIGITS = str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")


def run(report: Report) -> None:
    rows = _rows(MAX_ROWS)
    for name, write, peer in (
        ("CSV", _csv, lambda file: pd.read_csv(file, parse_dates=["date"])),
        ("Thai text, newest first", _thai, None),
        ("XLSX", _xlsx, lambda file: pd.read_excel(file, engine="openpyxl")),
    ):
        data = write(rows)
        cases = read_cases(data)
        assert list(zip(cases.dates, *cases.columns.values(), strict=True)) == rows
        whole = _seconds(partial(read_cases, data))
        report.at_most(f"100,000 rows of {name}", whole, 3, "s")
        if peer:
            report.figure("  pandas", _seconds(lambda: peer(io.BytesIO(data)), 1), "s")  # noqa: B023
        quarter = _seconds(partial(read_cases, write(rows[: MAX_ROWS // 4])))
        report.at_most("  time a row, over that for 25,000 rows", whole / quarter / 4, 1.5, "×")
        longer = write(_rows(MAX_ROWS + 1))
        report.at_most("  refusing one row more", _seconds(partial(_refuse, longer)), 1, "s")
    far = _xlsx(rows[:3], far_cell="Z1000000")
    report.at_most("refusing a sheet with a cell far out", _seconds(partial(_refuse, far)), 1, "s")
    reply = cases.to_dict()
    report.figure("100,000 rows back from JSON", _seconds(partial(CaseData.from_dict, reply)), "s")


def _seconds(task: Callable[[], object], rounds: int = 3) -> float:
    """The median."""
    times = []
    for _round in range(rounds):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return sorted(times)[rounds // 2]


def _refuse(data: bytes) -> None:
    try:
        read_cases(data)
    except CaseError:
        return
    raise AssertionError("It was read.")


def _rows(count: int) -> Rows:
    return [
        (date(1901, 1, 1) + timedelta(day), day * 7919 % 50_021, day % 7) for day in range(count)
    ]


def _csv(rows: Rows) -> bytes:
    return "\n".join(["date,cases,deaths", *(",".join(map(str, row)) for row in rows)]).encode()


def _thai(rows: Rows) -> bytes:
    months = THAI_MONTHS.split()
    lines = (
        f"{day.day} {months[day.month - 1]} {day.year + 543}\t{cases:,}\t{deaths}"
        for day, cases, deaths in reversed(rows)
    )
    return "\r\n".join(["วันที่\tผู้ป่วย\tตาย", *lines]).translate(THAI_DIGITS).encode("cp874")


def _xlsx(rows: Rows, far_cell: str | None = None) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([("date", "cases", "deaths"), *rows]):
            sheet.write_row(index, 0, row)
        if far_cell:
            sheet.write(far_cell, 1)
    return file.getvalue()
