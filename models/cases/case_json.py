"""Checking case data that comes back as JSON, from a browser or a scenario file."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ..base.errors import quote
from ..base.language import _
from .common.refusals import MAX_CELLS, MAX_COUNT, MAX_ROWS, MAX_SERIES, CaseError
from .common.remarks import Remark
from .dates.periods import FIRST_DATE, LAST_DATE, Period, shifted

_Text = Annotated[str, Field(max_length=2000)]
_Count = Annotated[float, Field(ge=0, le=MAX_COUNT)]
_Time = Annotated[float, Field(ge=-MAX_COUNT, le=MAX_COUNT)]
_ROWS = Field(min_length=1, max_length=MAX_ROWS, fail_fast=True)
_NAMES = Field(max_length=10_000, fail_fast=True)
_STRICT = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class _NoteJson(BaseModel):
    model_config = _STRICT

    code: str
    title: str = ""
    message: str = ""
    values: Annotated[dict[str, _Text], Field(max_length=10, fail_fast=True)] = {}


class _CasesJson(BaseModel):
    model_config = _STRICT

    dates: Annotated[list[str], _ROWS] | None = None
    time: Annotated[list[_Time], _ROWS] | None = None
    period: Period | None = None
    columns: Annotated[
        dict[_Text, Annotated[list[_Count | None], _ROWS]],
        Field(min_length=1, max_length=MAX_SERIES, fail_fast=True),
    ]
    sheets: Annotated[list[_Text], _NAMES] = []
    sheet: _Text | None = None
    time_column: _Text = ""
    time_columns: Annotated[list[_Text], _NAMES] = []
    notes: Annotated[list[_NoteJson], Field(max_length=100, fail_fast=True)] = []


def checked_fields(data: object) -> dict[str, Any]:
    """The fields of a `CaseData` from its JSON form, or a `CaseError` if that is damaged."""
    try:
        shape = _CasesJson.model_validate(data)
    except ValidationError as error:
        raise _damaged(*error.errors(include_input=False)[0]["loc"]) from None
    if (shape.dates is None) == (shape.time is None):
        raise _damaged("dates")
    dates = None if shape.dates is None else _dates(shape.dates, shape.period)
    times: Sequence[Any] = dates or shape.time or ()
    for index, (before, after) in enumerate(pairwise(times), 1):
        if after <= before:
            raise _damaged("dates" if dates else "time", index)
    for name, values in shape.columns.items():
        if len(values) != len(times) or len(times) * len(shape.columns) > MAX_CELLS:
            raise _damaged("columns", name)
    remarks = [Remark(note.code, tuple(sorted(note.values.items()))) for note in shape.notes]
    for index, remark in enumerate(remarks):
        if not remark.can_be_worded():
            raise _damaged("notes", index)
    return {
        "dates": dates,
        "time": None if shape.time is None else tuple(shape.time),
        "period": shape.period,
        "columns": {name: tuple(values) for name, values in shape.columns.items()},
        "sheets": tuple(shape.sheets),
        "sheet": shape.sheet,
        "time_column": shape.time_column,
        "time_columns": tuple(shape.time_columns),
        "remarks": tuple(remarks),
    }


def _dates(texts: list[str], period: Period | None) -> tuple[date, ...]:
    dates, earliest = [], shifted(FIRST_DATE, "year", -1)  # a fiscal year starts early
    for index, text in enumerate(texts):
        try:
            day = date.fromisoformat(text)
        except ValueError:
            raise _damaged("dates", index) from None
        if not earliest <= day <= LAST_DATE:
            raise _damaged("dates", index)
        dates.append(day)
        earliest = day if period in (None, "day") else shifted(day, period, 1)
    return tuple(dates)


def _damaged(*path: object) -> CaseError:
    field = ".".join(quote(part)[1:-1] for part in path) or None
    message = _(
        "The saved counts are damaged at {place}. Load the file of counts again.",
        place=quote(field or "data"),
    )
    return CaseError("invalid_case_data", field, message)
