"""The limits on case data, and the two ways in which it is refused."""

from collections.abc import Sequence

from ...base.errors import InputError, choices, quote
from ...base.language import _

MAX_FILE_BYTES = 5 * 2**20
MAX_UNZIPPED_BYTES = 60 * 2**20
MAX_ROWS = 100_000
# Room for titles, headings and footnotes, until it is known which rows those are.
MAX_FILLED_ROWS = MAX_ROWS + 1000
MAX_SERIES = 500
MAX_COLUMNS = 16_384  # as in Excel: dates may run across the page
MAX_CELLS = 2_000_000
MAX_COUNT = 1e15
LONGEST_NAME = 200


class CaseError(InputError):
    """Counts that cannot be read. `sheets` are the workbook's, so that another can be tried."""

    sheets: tuple[str, ...] = ()


class Ambiguous(CaseError):
    """A file that can be read in more than one way, such as one with the date 01/02/2024.

    `field` is the argument of `read_cases` that settles it, and `options` has a label for each
    value that it may take.
    """

    def __init__(self, code: str, field: str, message: str, options: dict[str, str]) -> None:
        super().__init__(code, field, message)
        self.options = options
        self.args = (code, field, message, options)


def check_choice(field: str, value: object, valid: Sequence[str]) -> None:
    """Raise a `CaseError` unless an option has one of its valid values."""
    if value not in valid:
        message = _("{value} is not a choice for {name}.", value=quote(value), name=field)
        raise CaseError("unknown_option", field, f"{message} {choices(value, valid[:50])}")


def too_many_rows() -> CaseError:
    """The error for a table with more than `MAX_ROWS`."""
    message = _(
        "There are more than {limit} rows, which is the limit. Keep only the rows that you need, "
        "or add them up by week or month.",
        limit=f"{MAX_ROWS:,}",
    )
    return CaseError("too_many_rows", None, message)


def too_many_cells() -> CaseError:
    """The error for a table past the limit on cells or on columns."""
    message = _(
        "The table is past the limit of {cells} cells or {columns} columns of counts. Keep only "
        "the columns that you need, and clear any cell that lies far from the table.",
        cells=f"{MAX_CELLS:,}",
        columns=MAX_SERIES,
    )
    return CaseError("too_many_cells", None, message)


def no_table() -> CaseError:
    """The error for a file with no times and counts in it."""
    message = _(
        "No table of counts was found. It needs a column of dates or times and a column of "
        "numbers, as in the template."
    )
    return CaseError("no_table", None, message)
