"""The words that the page's scripts show, which so stay translatable."""

from typing import Any

import models
from models import _, cached_by_language

from ..ui import glossary


@cached_by_language(8)
def wording() -> dict[str, Any]:
    """The scripts' sentences, Plotly's labels and the glossary's terms, in the current language."""
    return {
        "language": models.current_language(),
        "words": _storage() | _leaving() | _work() | _charts() | _jobs() | _cases(),
        "plotly": _plotly(),
        "terms": glossary.forms(),
    }


def _storage() -> dict[str, str]:
    kept = _("The scenario is still in this page and its link; save the scenario file to keep it.")
    unreadable = _(
        "What this browser has stored is damaged or from a newer EpiDial, and is left as it is."
    )
    return {
        "storageOff": _("This browser's storage is turned off.") + " " + kept,
        "storageFull": _("This browser's storage is full.") + " " + kept,
        "storageUnreadable": f"{unreadable} {kept}",
        "unreachable": _("The server cannot be reached. Nothing is lost: try again in a moment."),
        "progressUnsaved": _("This browser cannot store your progress. The lessons still work."),
    }


def _leaving() -> dict[str, str]:
    return {
        "keptLater": _("The server cannot be reached. The plan will be kept once it is back."),
        "notDone": _("That was not done, since the server cannot be reached. Try again."),
        "notSent": _("Nothing was saved: {error}"),
        "linkWithError": _("The link holds the error that is on the page: {error}"),
        "linkWithDraft": _("The link holds your draft as it is, with its error."),
        "sentWithError": _("This was made while the page holds an error: {error}"),
        "unfinished": _("This sheet was made before the page had caught up with the last change."),
    }


def _work() -> dict[str, str]:
    return {
        "setAside": _("Your work on “{title}” is set aside."),
        "return": _("Return to it"),
        "close": _("Close"),
        "yours": _("Yours: {title}"),
        "open": _("Open"),
        "delete": _("Delete {name} from this browser"),
        "nothingAside": _(
            "Nothing. When a lesson, a paper or another model takes the place of your work, that "
            "work waits here."
        ),
        "asideCounts": _("Values: {values}; campaigns: {campaigns}; named plans: {plans}"),
        "asideUnsaved": _(
            "This browser cannot keep your earlier work over a reload. Return to it and save its "
            "scenario file to keep it."
        ),
        "lastDraft": _("Reopen your last draft"),
        "drafts": _("Drafts in this browser: {count}"),
        "oldDraft": _("An earlier draft"),
        "hasError": _("has an error"),
        "restored": _(
            "Added from the file: kept plans, {plans}; drafts, {drafts}; finished lessons, "
            "{lessons}. Nothing that was here has been replaced."
        ),
        "backupUnreadable": _(
            "This file of kept work is damaged, or from a newer EpiDial. Nothing was changed."
        ),
    }


def _charts() -> dict[str, str]:
    """The scripts fill the placeholders."""
    return {
        "png": _("Save as PNG"),
        "svg": _("Save as SVG"),
        "table": _("This chart in words and numbers"),
        "turn": _("Turn the chart by touch"),
        "turnKeys": _("3-D chart. The arrow keys turn it."),
        "noWebgl": _("This browser has no WebGL, so the 3-D chart is shown flat."),
        "axes": _("A chart of {y} against {x}."),
        "line": _("{name} goes from {first} to {last}."),
        "crest": _("{name} goes from {first} to {last}, and is highest, {top}, at {place}."),
        "points": _("{name} is at {places}."),
        "span": _("{name} is lowest, {bottom}, at {low}, and highest, {top}, at {high}."),
        "sampled": _("Some of the chart's points, with the highest of each line."),
        "value": _("Value"),
        "name": _("Name"),
        "date": _("Date"),
    }


def _jobs() -> dict[str, str]:
    return {
        "cancel": _("Cancel"),
        "jobWaiting": _("Waiting for a worker…"),
        "jobWorking": _("Working…"),
        "resultUnsaved": _("This browser cannot keep this result over a reload."),
        "jobDone": _("The result is ready."),
        "jobStale": _("Something has changed since this result, so it is out of date."),
        "jobLost": _(
            "The worker stopped, or had no time for this. Nothing of yours is lost: try again."
        ),
    }


def _cases() -> dict[str, str]:
    return {
        "chooseFile": _("Choose a file"),
        "drop": _("Or drop one here: CSV, text or Excel."),
        "paste": _("Or paste cells here"),
        "pasted": _("Pasted cells"),
        "reading": _("Reading…"),
        "replaceCases": _("Replace the counts of “{name}” in this tab? This cannot be undone."),
        "sheet": _("Sheet"),
        "timeColumn": _("Time column"),
        "fileTooLarge": _(
            "This file is past the limit of {limit} MB. Keep only the rows and columns that you "
            "need.",
            limit=models.MAX_FILE_BYTES // 2**20,
        ),
        "tableTooLarge": _(
            "This table is too large for the page, which holds about 100,000 rows of five "
            "columns. Keep only the columns that you need."
        ),
        "casesUnsaved": _(
            "This browser cannot keep the counts over a reload. Save the scenario file to keep "
            "them."
        ),
    }


def _plotly() -> dict[str, str]:
    """By Plotly's own English, for its toolbar."""
    return {
        "Zoom": _("Zoom"),
        "Pan": _("Pan"),
        "Zoom in": _("Zoom in"),
        "Zoom out": _("Zoom out"),
        "Reset axes": _("Reset axes"),
        "Orbital rotation": _("Turn freely"),
        "Turntable rotation": _("Turn upright"),
        "Reset camera to default": _("Reset the view"),
    }
