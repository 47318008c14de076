"""Making a workbook's Thai and East Asian date cells readable, for `sheet_process.py`.

A date cell is a number with a date format. Calamine knows the Western formats only, and gives any
other date as its bare number. So the others are exchanged for one that it knows. Like
`sheet_process.py`, this imports nothing of EpiDial's.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator

_WESTERN_DATE = 14
# Built in, so a file does not spell them out: ECMA-376 part 1, 18.8.30.
_THAI_DATES = {71, 72, 73, 74, 77, 81}
_EAST_ASIAN_DATES = {*range(27, 32), 34, 35, 36, *range(50, 59)}
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^][]*\]')

_XML_FORMAT = re.compile(rb"<(?:\w+:)?numFmt\s[^<>]*>")
_XML_STYLE = re.compile(rb"(<(?:\w+:)?xf\s[^<>]*?\bnumFmtId=[\"'])([0-9]{1,5})(?=[\"'])")
_XML_1904 = re.compile(rb"\sdate1904=[\"'](?:1|true)[\"']")
_ODS_1904 = re.compile(rb":null-date\s[^<>]*date-value=[\"']1904-01-01")

# The kinds of record, in [MS-XLS] 2.3 and [MS-XLSB] 2.3.
_XLS_END, _XLS_1904, _XLS_PASSWORD, _XLS_STYLE, _XLS_FORMAT = 0x0A, 0x22, 0x2F, 0xE0, 0x41E
_XLSB_FORMAT, _XLSB_STYLE, _XLSB_PROPERTIES = 44, 47, 153


def with_western_formats(data: bytes) -> tuple[bytes, bool]:
    """The workbook with its dates in a format that calamine knows, and whether day 0 is in 1904."""
    if not data.startswith(b"PK"):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()

        def part(name: str) -> bytes:
            return archive.read(name) if name in names else b""

        if "content.xml" in names:  # its date cells hold dates, whatever their format
            return data, bool(_ODS_1904.search(part("content.xml")))
        if "xl/workbook.bin" in names:
            name, restyled, is_1904 = "xl/styles.bin", _xlsb, _is_xlsb_1904(part("xl/workbook.bin"))
        else:
            name, restyled = "xl/styles.xml", _xlsx
            is_1904 = bool(_XML_1904.search(part("xl/workbook.xml")))
        old = part(name)
        if (new := restyled(old)) == old:
            return data, is_1904
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as changed:
            for each in dict.fromkeys(names):
                changed.writestr(each, new if each == name else part(each))
        return copy.getvalue(), is_1904


def _is_foreign_date(number: int, codes: dict[int, str]) -> bool:
    """`codes` are the formats that the file spells out."""
    if number not in codes:
        return number in _THAI_DATES or number in _EAST_ASIAN_DATES
    code = _LITERAL.sub("", codes[number])
    # Thai Excel's letters for day, month and year.
    return bool(re.search("[วดป]", code)) and not re.search("[0#?]", code)


def _xlsx(stream: bytes) -> bytes:
    from html import unescape

    codes = {}
    for tag in _XML_FORMAT.findall(stream):
        number = re.search(rb"numFmtId=[\"']([0-9]{1,5})", tag)
        code = re.search(rb"formatCode=([\"'])(.*?)\1", tag)
        if number and code:
            codes[int(number[1])] = unescape(code[2].decode(errors="replace"))

    def western(style: re.Match[bytes]) -> bytes:
        is_foreign = _is_foreign_date(int(style[2]), codes)
        return b"%s%d" % (style[1], _WESTERN_DATE) if is_foreign else style[0]

    return _XML_STYLE.sub(western, stream)


def _restyled(stream: bytes, styles: list[int], codes: dict[int, str]) -> bytes:
    """The stream with each foreign date style changed to the Western one.

    In both binary forms, a style's second pair of bytes is the number of its format.
    """
    changed = bytearray(stream)
    for start in styles:
        if _is_foreign_date(struct.unpack_from("<H", stream, start + 2)[0], codes):
            struct.pack_into("<H", changed, start + 2, _WESTERN_DATE)
    return bytes(changed)


def _xls(data: bytes) -> tuple[bytes, bool]:
    import olefile

    with olefile.OleFileIO(copy := io.BytesIO(data), write_mode=True) as container:
        name = next(filter(container.exists, ("Workbook", "Book")), None)
        if name is None:
            return data, False
        stream = container.openstream(name).read()
        styles, codes, is_1904, start = [], {}, False, 0
        while start + 4 <= len(stream):
            kind, size = struct.unpack_from("<HH", stream, start)
            body = stream[start + 4 : start + 4 + size]
            if kind in (_XLS_END, _XLS_PASSWORD):
                break
            if kind == _XLS_1904:
                is_1904 = body[:1] == b"\1"
            elif kind == _XLS_STYLE:
                styles.append(start + 4)
            elif kind == _XLS_FORMAT:
                encoding = "utf-16-le" if body[4:5] == b"\1" else "latin-1"
                codes[int.from_bytes(body[:2], "little")] = body[5:].decode(encoding, "replace")
            start += 4 + size
        if (changed := _restyled(stream, styles, codes)) != stream:
            container.write_stream(name, changed)
        return copy.getvalue(), is_1904


def _xlsb_records(stream: bytes) -> Iterator[tuple[int, int, int]]:
    """Each one's kind, start and end. A kind and a size take seven bits a byte."""
    at = 0

    def number() -> int:
        nonlocal at
        found = 0
        for shift in range(0, 28, 7):
            found, at = found | (stream[at] & 0x7F) << shift, at + 1
            if stream[at - 1] < 0x80:
                break
        return found

    while at < len(stream):
        kind, size = number(), number()
        yield kind, at, at + size
        at += size


def _xlsb(stream: bytes) -> bytes:
    styles, codes = [], {}
    for kind, start, end in _xlsb_records(stream):
        if kind == _XLSB_STYLE:
            styles.append(start)
        elif kind == _XLSB_FORMAT:
            number = int.from_bytes(stream[start : start + 2], "little")
            codes[number] = stream[start + 6 : end].decode("utf-16-le", "replace")
    return _restyled(stream, styles, codes)


def _is_xlsb_1904(book: bytes) -> bool:
    records = _xlsb_records(book)
    return any(kind == _XLSB_PROPERTIES and book[start] & 1 for kind, start, _end in records)
