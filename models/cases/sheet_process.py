"""The program that `workbook.py` runs. It imports nothing of EpiDial's, so that it starts at once.

It reads a line of JSON and then a workbook, and writes lines of JSON as it learns things, so that
the names of the sheets get out even if one of them is too large.
"""

import contextlib
import io
import json
import re
import sys
import zipfile
from datetime import date
from typing import Any
from xml.etree import ElementTree

import python_calamine as calamine

_MOST_MEMORY = 512 * 2**20
_FEWEST_FIGURES = 4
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


def _text(cell: object, fractions: set[str]) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        text = f"{cell:.15g}"  # the digits that a spreadsheet keeps
        if "." in text:
            fractions.add(text)
        return text
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


def _cells(
    book: calamine.CalamineWorkbook, data: bytes, name: str, request: dict[str, Any]
) -> dict[str, Any]:
    source, is_undone = _sheet_xml(data, name)
    if source.count(b"</v></c></row>") + source.count(b"</is></c></row>") > request["most_rows"]:
        raise _RefusedError("rows")
    sheet = book.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    if (last_row + 1) * (last_column + 1) > request["most_cells"]:
        raise _RefusedError("cells")
    cells: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    if is_undone and b"<f" in source:
        _show_formulas(cells, source)
    filled = [(number, row) for number, row in enumerate(cells, 1) if row.count("") < len(row)]
    if len(filled) > request["most_rows"]:
        raise _RefusedError("rows")
    fractions: set[str] = set()
    rows = [[number, *[_text(cell, fractions) for cell in row]] for number, row in filled]
    words = {cell for _number, row in filled for cell in row if isinstance(cell, str)}
    letters = "".join(letter for letter in set("".join(words)) if not letter.isascii())
    return {"sheet": name, "rows": rows, "fractions": list(fractions), "letters": letters}


def _show_formulas(cells: list[list[Any]], source: bytes) -> None:
    """A formula that was never worked out is saved as a blank or a 0, and is neither."""
    width = len(cells[0]) if cells else 0
    for letters, number, formula, _zero in _FORMULA.findall(source):
        column = sum(26**place * (code - 64) for place, code in enumerate(letters[::-1])) - 1
        if int(number) <= len(cells) and column <= width:
            row = cells[int(number) - 1]
            row[column : column + 1] = ["=" + formula.decode()]


def _has_figures(rows: list[list[Any]]) -> bool:
    figures = sum(cell[:1].isdigit() for row in rows[:200] for cell in row[1:])
    return bool(figures >= _FEWEST_FIGURES)


def _read(data: bytes, request: dict[str, Any]) -> None:
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
    shown = [each.name for each in sheets if each.visible == calamine.SheetVisibleEnum.Visible]
    _say(sheets=shown)
    if request["sheet"] is not None and request["sheet"] not in shown:
        raise _RefusedError("sheet")
    names = shown if request["sheet"] is None else [request["sheet"]]
    first = None
    for name in names:  # past any cover sheet
        found = _cells(book, data, name, request)
        if _has_figures(found["rows"]):
            return _say(**found)
        first = first if first and first["rows"] else found
    return _say(**first) if first else _say(fault="damaged")


def _main() -> None:
    _cap_memory()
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
