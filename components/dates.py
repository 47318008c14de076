"""Model time as dates, once a plan has a start date."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

from babel.dates import get_month_names

import models
from models import DAYS, Floats, InputError, Model, _

from .link import Link

START_DATE = "plan.date"
_DATE = re.compile(r"(\d{4})[-/](\d{1,2})(?:[-/](\d{1,2}))?")
_BUDDHIST_ERA = 543
_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class Calendar:
    """With no `start`, times are plain numbers."""

    model: Model
    start: date | None = None

    @classmethod
    def of(cls, link: Link) -> "Calendar":
        model, text = link.model(), link.get(START_DATE, "").strip()
        if text and model.time_unit not in DAYS:
            message = _("This model names no unit of time, so it can have no start date.")
            raise InputError("no_time_unit", START_DATE, message)
        return cls(model, _read_date(text, START_DATE) if text else None)

    def read(self, text: str, key: str) -> float:
        """A time, typed as a number or as a date."""
        if not re.search(r"\d[-/]\d|[A-Za-z]{3}.* \d{4}", text):
            return models.parse_number(text, key, count=True)
        day = _read_date(text, key)
        if self.start is None:
            raise InputError(
                "no_start_date", key, _("To use dates, first give the plan a start date.")
            )
        if day < self.start:
            message = _(
                "{date} is before the plan's start date, {start}.", date=day, start=self.start
            )
            raise InputError("before_start_date", key, message)
        return (day - self.start).days / DAYS[self.model.time_unit]

    def date_at(self, time: float) -> date | None:
        if self.start is None:
            return None
        days = time * DAYS[self.model.time_unit] + 1e-6
        return self.start + timedelta(days) if days < (date.max - self.start).days else None

    def whole_days(self, time: float) -> float:
        """The beginning of the day in which a time falls, if there is a calendar."""
        day = self.date_at(time)
        return (day - self.start).days / DAYS[self.model.time_unit] if day and self.start else time

    def typed(self, time: float) -> str:
        """A time as its box shows it: a date only if that reads back as the same time."""
        day = self.date_at(time)
        return (
            str(day)
            if day and day.year < 2400 and self.read(str(day), "") == time
            else models.exact_number(time)
        )

    def moment(self, time: float) -> str:
        day = self.date_at(time)
        return _("on {date}", date=day) if day else models.format_moment(time, self.model.time_unit)

    def milliseconds(self, times: Floats) -> Floats:
        """Times as a date axis takes them."""
        return ((self.start or _EPOCH) - _EPOCH).days * 864e5 + times * DAYS[
            self.model.time_unit
        ] * 864e5


def _read_date(text: str, key: str) -> date:
    with_month_name = re.fullmatch(
        r"(?:(\d{1,2}) )?([A-Za-z]{3,9}),? (\d{4})", " ".join(text.split())
    )
    numeric = text.strip()
    if with_month_name:
        day_text, name, year_text = with_month_name.groups("1")
        names = get_month_names("wide", locale="en")
        months = [number for number, each in names.items() if each.lower().startswith(name.lower())]
        numeric = f"{year_text}-{months[0]}-{day_text}" if months else numeric
    parts = _DATE.fullmatch(numeric)
    if parts is None:
        message = _(
            "{text} is not a date. Type the year, month and day, as in 2027-03-01.",
            text=models.quote(text),
        )
        raise InputError("not_a_date", key, message)
    year, month, day = int(parts[1]), int(parts[2]), int(parts[3] or 1)
    try:
        # Thai users count years in the Buddhist era.
        return date(year - _BUDDHIST_ERA if year >= 2400 else year, month, day)
    except ValueError:
        message = _(
            "There is no such date as {text}. Check the month and the day.", text=models.quote(text)
        )
        raise InputError("impossible_date", key, message) from None
