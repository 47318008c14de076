"""From the bytes of a text file to its cells: the encoding, then the separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import compress, count, islice

from ...base.language import _
from ..common.context import Grid, Reading, Row
from ..common.refusals import MAX_CELLS, MAX_FILLED_ROWS, CaseError, too_many_cells, too_many_rows
from ..common.words import normaliser
from ..dates.stamps import is_value

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Thai letters come in runs, or as in ม.ค.; the accented letters of Western words stand alone.
_THAI_BYTES = re.compile(rb"[\xa1-\xfb]{3}|[\xa1-\xce]\.[\xa1-\xce]|\xbb\xd5|[\xf0-\xf9]{2}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_MOST_STRAY_BYTES = 10
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8")
_MARKUP = re.compile(r"\ufeff?\s*(?:<[a-zA-Z!?]|\{|\[\s*[{\[])")
_DECLARED = re.compile(r'"?sep=([^\n"])"?[,;\t]*\n', re.IGNORECASE)
_AS_TEXT = re.compile(r'(?<![^\n,;\t|])=(?="[^"\n]*")')
_WIDE_SPACE = "  "
# The earlier of two that both work is right: commas and spaces also occur inside cells.
_SEPARATORS = ("\t", ";", "|", ",", _WIDE_SPACE, " ")
_MOST_LINES = 4 * MAX_FILLED_ROWS


def read_text(data: bytes, reading: Reading) -> Grid:
    """The cells of a text file, with its encoding and its separator detected."""
    text = _decoded(data, reading)
    text, controls = _CONTROL.subn("�", text.rstrip("\0"), _MOST_STRAY_BYTES + 1)
    if controls > _MOST_STRAY_BYTES or data.startswith(_PICTURES) or _MARKUP.match(text):
        raise not_a_spreadsheet()
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n", 0, len(text.rstrip("\n ,;\t"))) > _MOST_LINES:
        raise too_many_rows()
    text = normaliser(text)(text)
    if '="' in text:
        text = _AS_TEXT.sub("", text)
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    end = text.find("\n", len(text.rstrip("\n ,;\t")))
    text = text if end < 0 else text[:end]
    if separator.strip(" ") and text.count(separator) > MAX_CELLS:
        raise too_many_cells()
    return _grid(text, separator, reading)


def _grid(text: str, separator: str, reading: Reading) -> Grid:
    rows: list[Row] = []
    source = _checked_rows(text, separator) if '"' in text else _rows(text, separator)
    try:
        while part := [tuple(map(str.strip, row)) for row in islice(source, 10_000)]:
            rows += part
            reading.reach(0.25 * min(len(rows) / MAX_FILLED_ROWS, 1))
            if len(rows) > MAX_FILLED_ROWS and sum(map(any, rows)) > MAX_FILLED_ROWS:
                raise too_many_rows()
    except csv.Error:
        raise not_a_spreadsheet() from None
    filled = list(map(any, rows))
    return Grid(list(compress(count(1), filled)), list(compress(rows, filled)), separator)


def not_a_spreadsheet() -> CaseError:
    """The error for a file that is damaged, or is neither a workbook nor a table of text."""
    message = _(
        "This file is not a spreadsheet or a table of text, or it is damaged. Open it in a "
        "spreadsheet and save it as XLSX or CSV, or copy the table and paste it."
    )
    return CaseError("not_a_spreadsheet", None, message)


def _decoded(data: bytes, reading: Reading) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    start = data[:4000]
    if encoding is None and start.count(0) > len(start) / 10:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise not_a_spreadsheet() from None
    # A stray byte spoils one cell of UTF-8; text in a code page is spoilt nearly throughout.
    text = data.decode("utf-8", "replace")
    spoilt = text.count("�")
    if len(text) - len(text.encode("ascii", "ignore")) >= 4 * spoilt:
        return text
    encoding, name = (
        ("cp874", "Windows-874") if _THAI_BYTES.search(data) else ("cp1252", "Windows-1252")
    )
    reading.remark("legacy_encoding", encoding=name)
    return data.decode(encoding, "replace")


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    if separator == _WIDE_SPACE:
        text, separator = re.sub(" {2,}", "\t", re.sub("(?m)^ +", "", text)), "\t"
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _checked_rows(text: str, separator: str) -> Iterator[list[str]]:
    """The rows, refusing an open quotation mark, which would swallow the rows after it."""
    number = 1
    try:
        for row in _rows(text, separator):
            if "\n" in "".join(row) and _holds_rows(row, separator):
                break
            yield row
            number += 1
        else:
            return
    except csv.Error:
        pass
    message = _(
        "Row {row} has a quotation mark that is never closed, or a cell that is far too long. "
        "Correct that row.",
        row=number,
    )
    raise CaseError("open_quote", None, message)


def _holds_rows(row: list[str], separator: str) -> bool:
    later_lines = (line for cell in row for line in cell.split("\n")[1:50])
    return any(_has_two_values(line.replace('"', "").split(separator)) for line in later_lines)


def _has_two_values(row: list[str]) -> bool:
    return sum(is_value(cell.strip()) for cell in row[:40]) >= 2


def _separator(text: str) -> str:
    """The separator that parts most rows into times and numbers."""
    sample = "\n".join(islice(filter(str.strip, text[:100_000].split("\n")), 120))
    present = [each for each in _SEPARATORS if each in sample]
    scores = {each: sum(map(_has_two_values, _rows(sample, each))) for each in present}
    best = max(scores.values(), default=0)
    return next((each for each in present if 2 * scores[each] >= best), ",")
