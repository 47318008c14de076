"""What is left of a plan's gain once it and its baseline are run on past the time span."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ..base.language import _, as_sentence
from ..base.note import Note
from ..base.number_text import format_number
from ..base.replies import as_reply
from ..base.units import format_duration, format_moment, format_span
from ..dynamics.long_run import LongRun
from ..scenario.scenario import Scenario
from ..solver.metrics import DEATHS, INFECTIONS, Metric
from .replies import LongRunReply

#: A campaign postpones if less than this share of what it averts is still averted later.
STILL_AVERTED = 0.8
#: A gain of less than this share of the baseline's figure is none to speak of.
SLIGHT = 1e-3
# Smaller differences, against the baseline's figure, are the solver's own.
_NOISE = 1e-8
# Peaks within this share of each other are as high, and a delay must be this share of their time.
_ALIKE = 0.1

#: Writes a time as a phrase, such as "on day 40" or a date.
Moment = Callable[[float], str]


@dataclass(frozen=True)
class LongOutcome:
    """A scenario against a baseline. Infections count up to `until`; peaks are the true ones."""

    own: LongRun
    base: LongRun

    @cached_property
    def until(self) -> float:
        """The horizon, or the end of a wave that either has past it; as far as both solve."""
        runs = self.own, self.base
        wanted = max(each.wave_end for each in runs)
        return min(each.until if each.infections_by(wanted) is None else wanted for each in runs)

    @property
    def much_later(self) -> float:
        """A time at which to check that a gain has lasted: about ten usual time spans."""
        horizon, usual = self._scenario.horizon, self._scenario.model.definition.horizon
        return max(horizon + 9 * min(horizon, usual), 10 * usual, self.until)

    @property
    def lasts_until(self) -> float:
        """The time by which to count what stays averted: `until`, unless more is lost later."""
        return self._shortfall[0] if self._shortfall else self.until

    @property
    def infections(self) -> float:
        """The scenario's cumulative infections by `until`."""
        return self.own.infections_by(self.until) or 0.0

    @property
    def usual_infections(self) -> float:
        """The baseline's cumulative infections by `until`."""
        return self.base.infections_by(self.until) or 0.0

    @property
    def infections_averted(self) -> float:
        """The baseline's infections less the scenario's, by `until`."""
        return self.averted_by(self.until) or 0.0

    @property
    def share_averted(self) -> float | None:
        """The share of the baseline's infections averted by `until`; `None` if it has none."""
        return self.share_by(self.until)

    @property
    def lasting_share(self) -> float:
        """The lesser of the shares averted within the span and once the wave is over."""
        is_over = self.own.ending == self.base.ending == "over"
        times = self._scenario.horizon, math.inf if is_over else self.until
        return min(self.share_by(time) or 0.0 for time in times)

    @property
    def peak_delay(self) -> float | None:
        """How much later the peak comes than the baseline's.

        It is `None` unless both have a peak after the start, or both rise to the same level.
        """
        own, base = self.own, self.base
        if not (own.peak_time and base.peak_time):
            return None
        if own.has_crest and base.has_crest:
            later, usual = own.peak_time, base.peak_time
        elif self._is_as_high and own.ending == base.ending == "steady":
            later, usual = own.rise_time, base.rise_time
        else:
            return None
        return later - usual if abs(later - usual) > 1e-5 * usual else 0.0

    @property
    def peaks_higher(self) -> bool:
        """Whether the scenario's true peak is clearly above the baseline's."""
        return self._are_peaks_comparable and self.own.peak > self.base.peak * (1 + SLIGHT)

    @property
    def only_delays(self) -> bool:
        """Whether the peak comes later, and about as high."""
        return self._is_as_high and (self.peak_delay or 0) > _ALIKE * self.base.rise_time

    @property
    def postpones(self) -> bool:
        """Whether much of what is averted within the span comes after it."""
        return self._shortfall is not None

    @property
    def is_flattered(self) -> bool:
        """Whether the share that is averted within the span owes much to where the span ends."""
        in_span, later = self.share_by(self._scenario.horizon) or 0, self.share_averted or 0
        return self.postpones or (in_span > SLIGHT and later < STILL_AVERTED * in_span)

    def averted_by(self, time: float, metric: Metric = INFECTIONS) -> float | None:
        """Infections, or another total, averted up to any time; `None` if that cannot be solved."""
        so_far = metric.between(metric.since, time)
        usual, own = self.base.value_of(so_far), self.own.value_of(so_far)
        if usual is None or own is None:
            return None
        return usual - own if abs(usual - own) > _NOISE * usual else 0.0

    def share_by(self, time: float) -> float | None:
        """The share of the baseline's infections that is averted by then; `None` if it has none."""
        averted, usual = self.averted_by(time), self.base.infections_by(time)
        return averted / usual if averted is not None and usual else None

    def figures(self) -> dict[str, float | None]:
        """The numbers by name. `peak_time` is `None` if the infectious level off, or still rise."""
        peak_time = self.own.peak_time if self.own.has_crest else None
        return as_reply(LongRunReply, self, peak=self.own.peak, peak_time=peak_time)

    def note(self, moment: Moment | None = None) -> Note | None:
        """All that the time span hides, in one note. Its code names the gravest part."""
        delay = self.delay_sentence()
        if self.postpones:
            code, title = "postponed", _("It postpones infections")
        elif delay:
            code, title = "delays_peak", _("It only delays the peak")
        elif self.own.peaks_later:
            code, title = "peak_beyond_horizon", _("The peak lies beyond the time span")
        elif self.is_flattered:
            code, title = "share_falls", _("The share averted falls after the time span")
        else:
            return None
        peak = self.peak_sentence(moment) if delay or self.own.peaks_later else ""
        sentences = delay, self.gain_sentence(moment), peak
        return Note(code, title, " ".join(filter(None, sentences)))

    def delay_sentence(self) -> str:
        """A sentence on how long the peak is put off; empty unless `only_delays`."""
        if not self.only_delays:
            return ""
        duration = format_duration(self.peak_delay or 0, self._scenario.model.time_unit)
        if self.own.has_crest:
            return _("It only delays the peak, by about {duration}.", duration=duration)
        return _("It only delays the rise, by about {duration}.", duration=duration)

    def gain_sentence(self, moment: Moment | None = None) -> str:
        """What is still averted later; nothing if the time span's own figures stand."""
        horizon, unit = self._scenario.horizon, self._scenario.model.time_unit
        if self._shortfall:
            time, left = self._shortfall
            averted = self.averted_by(horizon) or 0
            values = {
                "averted": format_number(averted),
                "left": format_number(left if left > 1e-4 * averted else 0, 2),
                "span": format_span(time, unit),
            }
            if left < 0.1 * averted:
                return _(
                    "It only postpones infections past the time span: of the {averted} averted, "
                    "{left} are still averted after {span}.",
                    **values,
                )
            if time > self.until:
                return _(
                    "It partly postpones infections past the time span: of the {averted} averted, "
                    "{left} are still averted after {span}.",
                    **values,
                )
        in_span, share = self.share_by(horizon) or 0, self.share_averted or 0
        if share <= SLIGHT or abs(share - in_span) < 0.005:
            return ""
        values = {
            "moment": self._moment(self.until, moment),
            "averted": format_number(self.infections_averted),
            "usual": format_number(self.usual_infections),
            "percent": format_number(100 * share, 2 if share < 0.99 else 4),
        }
        if self._shortfall:
            return _(
                "It partly postpones infections past the time span: {moment} it has averted "
                "{averted} of {usual} ({percent}%).",
                **values,
            )
        said = _(
            "Counted on past the time span, it has averted {averted} of {usual} ({percent}%) "
            "{moment}.",
            **values,
        )
        return " ".join(filter(None, [said, self._share_much_later()]))

    def _share_much_later(self) -> str:
        """Where infections never stop, the share at the end of a wave does not last either."""
        share = self.share_by(self.much_later)
        if share is None or share >= STILL_AVERTED * (self.share_averted or 0):
            return ""
        return _(
            "Infections go on after that, and over {span} it averts {percent}%.",
            span=format_span(self.much_later, self._scenario.model.time_unit),
            percent=format_number(100 * max(share, 0), 2),
        )

    def peak_sentence(self, moment: Moment | None = None) -> str:
        """The true peak, and the baseline's beside it."""
        own = self.own
        values = {"peak": format_number(own.peak), "moment": self._moment(own.peak_time, moment)}
        if own.has_crest and not own.peak_time:
            first = _("The infectious never rise above the {peak} at the start.", **values)
        elif own.has_crest and own.peaks_later:
            first = _("The peak comes after the time span: {peak} infectious {moment}.", **values)
        elif own.has_crest:
            first = _("The peak is {peak} infectious {moment}.", **values)
        elif own.is_rising:
            first = _("The infectious are still rising {moment}, at {peak}.", **values)
        elif own.peaks_later:
            first = _("The infectious rise on past the time span, and stay at {peak}.", **values)
        else:
            first = _("The infectious level off at {peak}, and stay there.", **values)
        usual = _("In the baseline they reach {peak}.", peak=format_number(self.base.peak))
        fraction = _(
            "That wave grows from less than one person, so it needs a case that lingers or is "
            "brought in."
        )
        return " ".join(
            [first]
            + [usual] * (own.scenario != self.base.scenario and self._are_peaks_comparable)
            + [fraction] * own.peaks_from_a_fraction
        )

    def deaths_note(self, averted: float) -> Note | None:
        """A note if the deaths `averted` within the span are largely postponed.

        Deaths lag behind infections, and can be put off although no infection is.
        """
        time = self.much_later
        left = self.averted_by(time, DEATHS)
        if left is None or left >= STILL_AVERTED * averted:
            return None
        message = _(
            "It postpones deaths past the time span: of the {averted} averted, {left} are still "
            "averted after {span}.",
            averted=format_number(averted),
            left=format_number(left if left > 1e-4 * averted else 0, 2),
            span=format_span(time, self._scenario.model.time_unit),
        )
        return Note("deaths_postponed", _("It postpones deaths"), message)

    def doubt(self, moment: Moment | None = None) -> Note | None:
        """A note if either run stopped before it could show what the time span hides."""
        cut = [each.until for each in (self.own, self.base) if each.is_cut_short]
        if not cut:
            return None
        title = _("EpiDial cannot tell what happens later")
        reason = _(
            "The run past the time span had to stop {moment}, so these figures hold only until "
            "then.",
            moment=self._moment(min(cut), moment),
        )
        return Note("long_run_unknown", title, f"{as_sentence(title)} {reason}")

    @property
    def _scenario(self) -> Scenario:
        return self.own.scenario

    @property
    def _are_peaks_comparable(self) -> bool:
        """Not if one is still climbing where its run ends, before the other has its peak."""
        return all(
            one.has_crest or one.settled or other.peak_time <= 1.01 * one.until
            for one, other in ((self.own, self.base), (self.base, self.own))
        )

    @property
    def _is_as_high(self) -> bool:
        return abs(self.own.peak - self.base.peak) <= _ALIKE * self.base.peak

    @cached_property
    def _shortfall(self) -> tuple[float, float] | None:
        """A time by which much of the span's gain is lost, and what is left of it then."""
        horizon = self._scenario.horizon
        if (self.share_by(horizon) or 0) <= SLIGHT:
            return None
        for time in (self.until, self.much_later):
            left = self.averted_by(time)
            if left is not None and left < STILL_AVERTED * (self.averted_by(horizon) or 0):
                return time, left
        return None

    def _moment(self, time: float, moment: Moment | None) -> str:
        return moment(time) if moment else format_moment(time, self._scenario.model.time_unit)
