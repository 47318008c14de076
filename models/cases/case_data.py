"""The result of reading a case file."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from ..base.note import Note
from ..base.replies import as_reply
from .case_json import checked_fields
from .common.remarks import Remark
from .observations import CountKind, CountTable, Observations, to_observations
from .replies import CasesReply


@dataclass(frozen=True)
class CaseData(CountTable):
    """A table of counts over time, oldest first, as `read_cases` understood it.

    `columns` has each series by its heading, with `None` for a missing count. Either `dates` has
    each period's first day, or `time` has plain numbers; the other is `None`. With dates, `period`
    is what a row covers. With plain numbers it is their unit, if one is named.
    """

    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    time_column: str = ""
    time_columns: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()

    @property
    def notes(self) -> list[Note]:
        """What was read, skipped or converted, in the reader's language."""
        return [remark.note() for remark in self.remarks]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, which `from_dict` reads back."""
        dates = None if self.dates is None else [day.isoformat() for day in self.dates]
        notes = [asdict(each.note()) | {"values": dict(each.values)} for each in self.remarks]
        return as_reply(CasesReply, self, dates=dates, notes=notes)

    @classmethod
    def from_dict(cls, data: object) -> "CaseData":
        """The inverse of `to_dict`, for JSON from anywhere."""
        return cls(**checked_fields(data))

    def observations(
        self,
        columns: Sequence[str],
        time_unit: str,
        kind: CountKind,
        first: int = 0,
        last: int | None = None,
    ) -> Observations:
        """The sum of these columns in model time, ready for `fit`.

        `time_unit` is the model's. `kind` is `new` for incidence, or `ill` for prevalence. The rows
        run from `first` to `last`, both included.
        """
        return to_observations(self, columns, time_unit, kind, first, last)
