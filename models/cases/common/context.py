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
    """The rows that are not empty, as text, with the `numbers` that a spreadsheet shows for them.

    `stored_numbers` are the fractions that a workbook holds as numbers, whose point is in no doubt.
    """

    numbers: list[int]
    rows: list[Row]
    separator: str | None = None
    stored_numbers: frozenset[str] = frozenset()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None


@dataclass(frozen=True)
class Table:
    """Where time ran across the page, `sources` has the heading that each count stood under."""

    headings: list[str]
    columns: list[Sequence[str]]
    numbers: list[int]
    title: str = ""
    sources: list[str] | None = None

    def only(self, kept: Sequence[int]) -> "Table":
        if len(kept) == len(self.numbers):
            return self
        return Table(
            self.headings,
            [[column[index] for index in kept] for column in self.columns],
            [self.numbers[index] for index in kept],
            self.title,
            self.sources and [self.sources[index] for index in kept],
        )


@dataclass
class Reading:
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
        remark = Remark(code, tuple(sorted((key, str(value)) for key, value in values.items())))
        if remark not in self.remarks:
            self.remarks.append(remark)

    def reach(self, done: float = 0) -> None:
        self.meter.reach(done)

    def through(self, items: Sequence[Item], until: float = 0) -> Iterator[Item]:
        """The items, with progress reported on the way."""
        start = self.meter.share
        for index in range(0, len(items), _BETWEEN_REPORTS):
            self.reach(start + (until - start) * index / len(items))
            yield from items[index : index + _BETWEEN_REPORTS]
