"""What the steps of one reading share: the user's answers, the cells, and the remarks so far."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from ...base.progress import Meter
from .remarks import Remark

DateOrder = Literal["day-first", "month-first"]
DecimalMark = Literal["point", "comma"]
Era = Literal["common", "buddhist", "none"]
# A tuple of strings, which the garbage collector need not walk through again and again.
Row = tuple[str, ...]
Item = TypeVar("Item")

_BETWEEN_REPORTS = 10_000


@dataclass(frozen=True)
class Grid:
    """A file's rows that are not empty, as text, with the numbers that a spreadsheet shows.

    `stored_numbers` are the fractions that a workbook holds as numbers, whose point is in no doubt.
    """

    row_numbers: list[int]
    rows: list[Row]
    separator: str | None = None
    stored_numbers: frozenset[str] = frozenset()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None


@dataclass(frozen=True)
class Table:
    """A table's cells as text, by column, with each row's number in the file.

    Where time ran across the page, `sources` has the heading that each count stood under.
    """

    headings: list[str]
    columns: list[Sequence[str]]
    row_numbers: list[int]
    title: str = ""
    sources: list[str] | None = None

    def only(self, kept: Sequence[int]) -> "Table":
        """The table with only the rows at these indices."""
        if len(kept) == len(self.row_numbers):
            return self
        return Table(
            self.headings,
            [[column[index] for index in kept] for column in self.columns],
            [self.row_numbers[index] for index in kept],
            self.title,
            self.sources and [self.sources[index] for index in kept],
        )


@dataclass
class Reading:
    """The state of one call of `read_cases`: its options, its progress and its remarks."""

    order: DateOrder | None
    decimal: DecimalMark | None
    era: Era | None
    meter: Meter
    remarks: list[Remark] = field(default_factory=list)
    text_rows: list[int] = field(default_factory=list)
    #: Of a workbook: the cells that it stores as dates, and whether its day 0 is 1 January 1904.
    date_cells: frozenset[str] = frozenset()
    counts_from_1904: bool = False

    def remark(self, code: str, **values: object) -> None:
        """Record a remark for the user, once. `code` picks its wording in `remarks.py`."""
        remark = Remark(code, tuple(sorted((key, str(value)) for key, value in values.items())))
        if remark not in self.remarks:
            self.remarks.append(remark)

    def reach(self, done: float = 0) -> None:
        """Report that this share of the work is done, and stop if time is up."""
        self.meter.reach(done)

    def through(self, items: Sequence[Item], until: float = 0) -> Iterator[Item]:
        """The items, with progress reported on the way."""
        start = self.meter.share
        for index in range(0, len(items), _BETWEEN_REPORTS):
            self.reach(start + (until - start) * index / len(items))
            yield from items[index : index + _BETWEEN_REPORTS]
