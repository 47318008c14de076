"""Changing one thing in a model file's text, which need not be valid, and keeping its comments.

A row is an entry of `compartments`, `parameters`, `terms` or `flows`, by its index.
"""

from collections.abc import Callable, Iterator, MutableMapping
from contextlib import suppress
from itertools import count
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ..base.errors import InputError
from ..base.language import _
from ..expressions.parser import renamed_in
from .schema import NAME
from .schema_check import bad_id_message
from .structure import id_conflict
from .text import plain_text, read_tables

Table = MutableMapping[str, Any]

_NAMED = ("compartments", "parameters", "terms")
_NEW: dict[str, tuple[str, Any]] = {
    "compartments": ("X", {"initial": 0}),
    "parameters": ("k", {"default": 0.1}),
    "terms": ("term", "0"),
}
_FORMULAS = {"compartments": "initial", "parameters": "default", "flows": "rate"}


def set_field(text: str, table: str | None, row: int, key: str, value: object) -> str:
    """The text with one key set in a row, or at the top of the file if `table` is `None`.

    A value of `None` removes the key. Setting `id` renames the row everywhere. A term has no keys,
    so any other key sets its formula.
    """

    def change(file: Table) -> None:
        if table is None:
            return _set(file, key, value)
        name = [*file[table]][row] if table in _NAMED else row
        if key == "id":
            return _rename(file, table, str(name), str(value or ""))
        if table == "terms":
            return _set(file[table], str(name), value or "")
        return _set(file[table][name], key, value)

    return _edited(text, change)


def add_row(text: str, table: str) -> str:
    """The text with a blank flow, or an entry with an unused id, at the end of a table."""

    def change(file: Table) -> None:
        if table == "flows":
            file.setdefault("flows", []).append({"rate": ""})
            return
        stem, entry = _NEW[table]
        name = next(each for n in count(1) if (each := f"{stem}{n}") not in _ids(file))
        rows = file.setdefault(table, {})
        if isinstance(entry, dict) and any(map(_is_inline, rows.values())):
            inline = tomlkit.inline_table()
            inline.update(entry)
            entry = inline
        rows[name] = entry

    return _edited(text, change)


def remove_row(text: str, table: str, row: int) -> str:
    """The text without one row. What still uses it is left for the checks to point out."""

    def change(file: Table) -> None:
        del file[table][[*file[table]][row] if table in _NAMED else row]

    return _edited(text, change)


def _edited(text: str, change: Callable[[Table], None]) -> str:
    wanted = read_tables(text)
    try:
        change(wanted)
    except (LookupError, TypeError, AttributeError):
        message = _(
            "That part of the model is no longer there, or has another form. Edit it as text."
        )
        raise InputError("no_such_row", None, message) from None
    # TOML can scatter a table in ways that tomlkit does not always keep. Then meaning comes first.
    with suppress(TOMLKitError, LookupError, TypeError, AttributeError, ValueError, RecursionError):
        document = tomlkit.parse(plain_text(text))
        change(document)
        if _is_same(read_tables(written := tomlkit.dumps(document)), wanted):
            return written
    return tomlkit.dumps(wanted)


def _is_same(one: Table, other: Table) -> bool:
    orders = [[[*file.get(table, ())] for table in _NAMED] for file in (one, other)]
    return one == other and orders[0] == orders[1]


def _is_inline(entry: object) -> bool:
    return isinstance(entry, tomlkit.items.InlineTable)


def _ids(file: Table) -> list[str]:
    return [name for table in _NAMED for name in file.get(table, ())]


def _set(table: Table, key: str, value: object) -> None:
    if value is None:
        table.pop(key, None)
    else:
        table[key] = value


def _rename(file: Table, table: str, old: str, new: str) -> None:
    if new == old:
        return
    if refusal := id_conflict(new, _ids(file)) if NAME.fullmatch(new) else bad_id_message(new):
        raise InputError("bad_id", None, refusal)
    presets = file.get("presets", {}).values()
    keyed = [each.get(key, {}) for each in presets for key in ("parameters", "initial")]
    for entries in (file[table], file.get("symbols", {}), *keyed):
        names = [*entries]
        # A table has no way to insert, so what follows is put back after it.
        for name in names[names.index(old) :] if old in names else ():
            entry = entries.item(name) if hasattr(entries, "item") else entries[name]
            del entries[name]
            entries[new if name == old else name] = entry
    for holder, key in _uses(file):
        written = holder.get(key)
        if isinstance(written, str) and (changed := renamed_in(written, old, new)) != written:
            holder[key] = changed


def _uses(file: Table) -> Iterator[tuple[Table, str]]:
    """Each place whose text may hold an id."""
    yield file, "population"
    for name in [*file.get("terms", ())]:
        yield file["terms"], name
    for table, key in _FORMULAS.items():
        rows = file.get(table, {})
        for row in rows.values() if isinstance(rows, dict) else rows:
            yield from ((row, each) for each in (key, "from", "to"))
