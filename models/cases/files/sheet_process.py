"""The program that `workbook.py` runs. It imports nothing of EpiDial's, so that it starts at once.

It reads a line of JSON and then a workbook, and writes lines of JSON as it learns things, so that
the names of the sheets get out even if one of them is too large.
"""

import contextlib
import gc
import io
import json
import re
import runpy
import sys
import zipfile
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import python_calamine as calamine

_MOST_MEMORY = 512 * 2**20
_FEWEST_FIGURES = 4
_AS_TEXT: dict[type, Callable[[Any], str]] = {
    str: str.strip,
    float: "%.15g".__mod__,  # the digits that a spreadsheet keeps
    date: date.isoformat,
    datetime: date.isoformat,
}
_TEXT = re.compile(rb' t="(?:s|str|inlineStr)".*?(?:</row>|\Z)', re.DOTALL)
_FORMULA = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]+)"[^<>]*><f[^<>]*>(?:([^<]*)</f>)?(?:<v ?/>|<v>(0?)</v>)?</c>'
)


class _RefusedError(Exception):
    pass


def _say(**facts: object) -> None:
    sys.stdout.buffer.write(json.dumps(facts).encode() + b"\n")
    sys.stdout.buffer.flush()


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a dump would hold the data
        with contextlib.suppress(ValueError, OSError):  # macOS refuses, as does a lower cap
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))


def _sheet_xml(data: bytes, name: str) -> tuple[bytes, bool]:
    """An XLSX sheet's source, and whether the program that wrote it left formulas to be done."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            book = archive.read("xl/workbook.xml")
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            sheets = ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet")
            sheet = next(each for each in sheets if each.get("name") == name)
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            path = next(each.attrib["Target"] for each in links if each.get("Id") == link)
            source = archive.read(path[1:] if path.startswith("/") else f"xl/{path}")
            return source, b'fullCalcOnLoad="1"' in book
    except (zipfile.BadZipFile, KeyError, StopIteration):
        return b"", False


def _cells(
    book: calamine.CalamineWorkbook, data: bytes, name: str, request: dict[str, Any]
) -> dict[str, Any]:
    source, is_undone = _sheet_xml(data, name)
    # Counting is far quicker than reading. A row with no text in it is no title or footnote.
    filled = source.count(b"</v></c></row>") + source.count(b"</is></c></row>")
    if filled > request["most_counts"] and (
        filled > request["most_rows"]
        or filled - len(_TEXT.findall(source)) > request["most_counts"]
    ):
        raise _RefusedError("rows")
    sheet = book.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    if (last_row + 1) * (last_column + 1) > request["most_cells"]:
        raise _RefusedError("cells")
    cells: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    if is_undone and b"><f" in source:
        _show_formulas(cells, source)
    numbers = [number for number, row in enumerate(cells, 1) if row.count("") < len(row)]
    if len(numbers) > request["most_rows"]:
        raise _RefusedError("rows")
    filled_cells = [cell for number in numbers for cell in cells[number - 1]]
    fractions = {cell for cell in filled_cells if type(cell) is float and not cell.is_integer()}
    words = {cell for cell in filled_cells if type(cell) is str and not cell.isascii()}
    cells_as_text = [_AS_TEXT.get(type(cell), str)(cell) for cell in filled_cells]
    pairs = zip(filled_cells, cells_as_text, strict=True)
    return {
        "sheet": name,
        "numbers": numbers,
        "cells": cells_as_text,
        "dates": [text for cell, text in pairs if isinstance(cell, date)],
        "fractions": list(map(_AS_TEXT[float], fractions)),
        "letters": "".join(set("".join(words))),
    }


def _show_formulas(cells: list[list[Any]], source: bytes) -> None:
    """A formula that was never worked out is saved as a blank or a 0, and is neither."""
    width, found = len(cells[0]) if cells else 0, []
    for letters, number, formula, _zero in _FORMULA.findall(source):
        column = sum(26**place * (code - 64) for place, code in enumerate(letters[::-1])) - 1
        if 0 < int(number) <= len(cells) and column <= width:
            found.append((int(number) - 1, column, "=" + formula.decode()))
    if any(column == width for _row, column, _text in found):  # a last column of nothing else
        for row in cells:
            row.append("")
    for index, column, text in found:
        cells[index][column] = text


def _has_figures(cells: list[str]) -> bool:
    return sum(cell[:1].isdigit() for cell in cells[:10_000]) >= _FEWEST_FIGURES


def _read(data: bytes, request: dict[str, Any]) -> None:
    # By its path: an import would load the whole package.
    formats = runpy.run_path(str(Path(__file__).with_name("date_formats.py")))
    data, is_1904 = formats["with_western_formats"](data)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
    shown = [each.name for each in sheets if each.visible == calamine.SheetVisibleEnum.Visible]
    _say(sheets=shown, is_1904=is_1904)
    if request["sheet"] is not None and request["sheet"] not in shown:
        raise _RefusedError("sheet")
    names = shown if request["sheet"] is None else [request["sheet"]]
    first = None
    for name in names:  # past any cover sheet
        found = _cells(book, data, name, request)
        if _has_figures(found["cells"]):
            return _say(**found)
        first = first if first and first["cells"] else found
    return _say(**first) if first else _say(fault="damaged")


def _main() -> None:
    _cap_memory()
    gc.disable()  # nothing here forms a cycle
    _say(started=True)
    request = json.loads(sys.stdin.buffer.readline())
    try:
        _read(sys.stdin.buffer.read(), request)
    except _RefusedError as refusal:
        _say(fault=str(refusal))
    except calamine.PasswordError:
        _say(fault="password")
    except MemoryError:
        _say(fault="cells")
    except BaseException as error:  # a panic in Rust is no `Exception`
        _say(fault="cells" if "Cell limit" in str(error) else "damaged")


if __name__ == "__main__":
    _main()
