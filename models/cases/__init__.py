"""Case counts, read from files as people save them."""

from .case_data import CaseData
from .date_words import BUDDHIST_ERA, FIRST_BUDDHIST_YEAR, common_year, month_number
from .observations import CountKind, Observations
from .periods import Period
from .reader import read_cases
from .reading import DateOrder, DecimalMark, Era
from .refusals import MAX_FILE_BYTES, MAX_ROWS, Ambiguous, CaseError

__all__ = [
    "BUDDHIST_ERA",
    "FIRST_BUDDHIST_YEAR",
    "MAX_FILE_BYTES",
    "MAX_ROWS",
    "Ambiguous",
    "CaseData",
    "CaseError",
    "CountKind",
    "DateOrder",
    "DecimalMark",
    "Era",
    "Observations",
    "Period",
    "common_year",
    "month_number",
    "read_cases",
]
