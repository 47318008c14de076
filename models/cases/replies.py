"""The reply of `POST /api/v1/data`."""

from typing import Annotated

from typing_extensions import TypedDict

from ..base.language import N_
from ..base.replies import ABOUT_NOTES, NoteReply, Number, about


class RemarkReply(NoteReply):
    """A note with the values in its message, so that it can be worded again in any language."""

    values: dict[str, str]


class CasesReply(TypedDict):
    """A `CaseData`."""

    dates: Annotated[list[str] | None, about(N_("The first day of each period."))]
    time: Annotated[list[float] | None, about(N_("Plain numbers, where the file has no dates."))]
    period: str | None
    columns: dict[str, list[Number]]
    sheets: list[str]
    sheet: str | None
    time_column: str
    time_columns: list[str]
    notes: Annotated[list[RemarkReply], ABOUT_NOTES]
