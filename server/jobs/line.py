"""The line for long work: who is in it, and whose turn is next. It holds nothing of their data."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

import orjson

MOST_WAITING = 60
# In seconds. These and a job's own time limit add up to less than the 15 minutes that we promise.
LONGEST_WAIT, RESULT_KEPT = 300, 120
#: Seconds for which a job outlasts its worker's last report.
LEASE = 12
#: And its page's last question. A hidden tab may ask only once a minute.
PAGE_LEASE = 90
#: For one visitor, while nobody else has work. A worker has room for more.
MOST_AT_ONCE = 2


@dataclass
class Ticket:
    """A job's place in the line, from when it joins until it ends. Times are in seconds."""

    job: str
    visitor: str
    joined_at: float
    #: When the page last asked after it.
    asked_at: float
    #: When it joined, or when its visitor's last job ended.
    waits_since: float
    #: When its worker last reported; `None` while it waits.
    worked_at: float | None = None
    share: float = 0.0

    def is_kept(self, now: float) -> bool:
        """Whether its page and any worker are still heard from, and it has not waited too long."""
        if now - self.asked_at > PAGE_LEASE:
            return False
        if self.worked_at is None:
            return now - self.joined_at <= LONGEST_WAIT
        return now - self.worked_at <= LEASE


@dataclass
class Line:
    """The jobs that are waiting or running at the time `now`, by id."""

    now: float
    tickets: dict[str, Ticket] = field(default_factory=dict)

    @classmethod
    def read(cls, text: str | bytes | None, now: float) -> "Line":
        """The stored line, less the jobs whose page or worker is silent. If damaged, empty."""
        with suppress(ValueError, TypeError):
            tickets = [Ticket(**each) for each in orjson.loads(text or "[]")]
            return cls(now, {each.job: each for each in tickets if each.is_kept(now)})
        return cls(now)

    def text(self) -> str:
        """The line as JSON, for `read`."""
        return orjson.dumps([*self.tickets.values()]).decode()

    def running(self) -> list[Ticket]:
        """The tickets that a worker has taken."""
        return [each for each in self.tickets.values() if each.worked_at is not None]

    def waiting(self) -> list[Ticket]:
        """The other tickets in their order: everyone's first job, then their second, and so on."""
        earlier = Counter(each.visitor for each in self.running())
        turns: list[tuple[int, float, int, Ticket]] = []
        for ticket in self.tickets.values():
            if ticket.worked_at is None:
                turns.append((earlier[ticket.visitor], ticket.waits_since, len(turns), ticket))
                earlier[ticket.visitor] += 1
        return [turn[-1] for turn in sorted(turns)]

    def place_of(self, job: str) -> int | None:
        """The job's place among those waiting, from 1; `None` if it is not waiting."""
        places = (place for place, each in enumerate(self.waiting(), 1) if each.job == job)
        return next(places, None)

    def join(self, job: str, visitor: str) -> str | None:
        """Add a job. Gives the one that a full line turns away: the last, which may be this one."""
        self.tickets[job] = Ticket(job, visitor, self.now, self.now, self.now)
        waiting = self.waiting()
        return self.tickets.pop(waiting[-1].job).job if len(waiting) > MOST_WAITING else None

    def due(self) -> Ticket | None:
        """The job that a free worker should take."""
        for ticket in self.waiting()[:1]:
            own = sum(each.visitor == ticket.visitor for each in self.running())
            is_alone = all(each.visitor == ticket.visitor for each in self.tickets.values())
            if own < (MOST_AT_ONCE if is_alone else 1):
                return ticket
        return None

    def take(self) -> str | None:
        """Mark the job that is due as running, and give its id."""
        ticket = self.due()
        if ticket:
            ticket.worked_at = self.now
        return ticket.job if ticket else None

    def note_asked(self, job: str) -> None:
        """Record that the job's page still wants it."""
        if ticket := self.tickets.get(job):
            ticket.asked_at = self.now

    def note_progress(self, job: str, share: float) -> bool:
        """Record a worker's report. Gives whether the job is still wanted."""
        if ticket := self.tickets.get(job):
            ticket.worked_at, ticket.share = self.now, share
        return ticket is not None

    def leave(self, job: str) -> None:
        """Remove a job. A visitor who has had a turn goes behind those who are waiting for one."""
        left = self.tickets.pop(job, None)
        if left and left.worked_at is not None:
            for ticket in self.tickets.values():
                if ticket.visitor == left.visitor:
                    ticket.waits_since = self.now

    def drop_running(self) -> None:
        """Remove every running job, as when their worker has died."""
        for ticket in self.running():
            self.leave(ticket.job)
