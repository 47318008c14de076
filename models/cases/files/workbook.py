"""From the bytes of a workbook to the cells of one sheet.

Calamine is fast, but lays a sheet out in full, and ends the process if that cannot be done: one
stray cell can ask for 3 GB. So it runs in a process of its own, under a memory cap.
"""

import io
import json
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import compress
from pathlib import Path
from typing import Any

from ...base.errors import choices, quote
from ...base.language import _
from ..common.context import Grid, Reading
from ..common.refusals import (
    MAX_CELLS,
    MAX_FILLED_ROWS,
    MAX_ROWS,
    MAX_UNZIPPED_BYTES,
    CaseError,
    too_many_cells,
    too_many_rows,
)
from ..common.remarks import listed
from ..common.words import normaliser
from .text_file import not_a_spreadsheet

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PROGRAM = Path(__file__).with_name("sheet_process.py")
_MOST_SECONDS = 20


def is_workbook(data: bytes) -> bool:
    """Whether a file starts as a zipped workbook (XLSX, XLSB, ODS) or an XLS does."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(data: bytes, sheet: str | None, reading: Reading) -> Grid:
    """The cells of the sheet named, or else of the first visible one that has figures."""
    if data.startswith(_ZIP):
        _check_unzipped_size(data)
    reply = _ask_process(data, sheet, reading)
    sheets = tuple(reply.get("sheets", ()))
    if "cells" not in reply:
        error = _refusal(reply.get("fault"), sheet, sheets)
        error.sheets = sheets
        raise error
    if others := [quote(name) for name in sheets if name != reply["sheet"]]:
        reading.remark("other_sheets", sheet=quote(reply["sheet"]), others=listed(others))
    reading.date_cells, reading.counts_from_1904 = frozenset(reply["dates"]), reply["is_1904"]
    cells = reply["cells"]
    if reply["letters"]:
        tidy = normaliser(reply["letters"])
        cells = [cell if cell.isascii() else tidy(cell).strip() for cell in reading.through(cells)]
    width = len(cells) // max(len(reply["numbers"]), 1)
    rows = list(zip(*[iter(cells)] * width, strict=True))
    filled = list(map(any, rows))
    numbers, rows = list(compress(reply["numbers"], filled)), list(compress(rows, filled))
    return Grid(numbers, rows, None, frozenset(reply["fractions"]), sheets, reply["sheet"])


def _check_unzipped_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise not_a_spreadsheet() from None
    if size > MAX_UNZIPPED_BYTES:
        message = _(
            "Once unzipped, this workbook is past the limit of {limit} MB. Copy the table to a "
            "new workbook, or save it as CSV.",
            limit=MAX_UNZIPPED_BYTES // 2**20,
        )
        raise CaseError("too_large", None, message)


def _ask_process(data: bytes, sheet: str | None, reading: Reading) -> dict[str, Any]:
    """Run `sheet_process.py` on a workbook, and gather all that it wrote before it ended."""
    limits = {"most_rows": MAX_FILLED_ROWS, "most_counts": MAX_ROWS, "most_cells": MAX_CELLS}
    request = json.dumps({"sheet": sheet, **limits})
    deadline = time.monotonic() + _MOST_SECONDS
    with (
        subprocess.Popen(
            [sys.executable, "-P", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # it might quote the data, which is never logged
        ) as process,
        ThreadPoolExecutor(1) as waiter,
    ):
        output = waiter.submit(process.communicate, request.encode() + b"\n" + data)
        try:
            while not wait([output], 0.1).done and time.monotonic() < deadline:
                reading.reach()
        finally:
            process.kill()
    *lines, _unfinished = output.result()[0].split(b"\n")
    if not lines:
        raise RuntimeError("The workbook reader did not start. Is python-calamine installed?")
    return {key: value for line in lines for key, value in json.loads(line).items()}


def _refusal(fault: str | None, sheet: str | None, sheets: tuple[str, ...]) -> CaseError:
    if fault == "sheet":
        message = _("This workbook has no sheet {sheet}.", sheet=quote(sheet))
        return CaseError("unknown_sheet", "sheet", f"{message} {choices(sheet, sheets[:50])}")
    if fault == "password":
        message = _("This workbook has a password. Save a copy without one, or paste the table.")
        return CaseError("password", None, message)
    if fault == "rows":
        return too_many_rows()
    return not_a_spreadsheet() if fault == "damaged" else too_many_cells()
