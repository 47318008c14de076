"""The scenario file: the API's scenario, with the rest of the link under `page`, and any counts."""

import json

import orjson

import models
from models import InputError, Scenario, _

from ..link.query import Link
from ..link.scenarios import CAMPAIGN_KEY, link_of, tidy
from ..ui.state import HeldCases, State
from ..views.listing import is_option

# In base64, it must fit a request.
MAX_FILE_BYTES = 7 * 1024 * 1024 // 2


def write_file(state: State) -> bytes:
    """The state as a scenario file. Refuses one that would be too large to open again."""
    own = link_of(state.scenario)
    page = {
        key: text
        for key, text in tidy(state.link, state.scenario).items()
        if key in ("view", "lang")
        or (is_option(key) and not CAMPAIGN_KEY.fullmatch(key) and key not in own)
    }
    text = json.dumps(state.scenario.to_dict() | {"page": page}, indent=2, ensure_ascii=False)
    if state.cases:
        table = models.CaseData.from_dict(state.cases.table).to_dict()
        # On one line: indented, each count would take ten times its own size.
        cases = orjson.dumps({"name": state.cases.name, "table": table}).decode()
        text = text.removesuffix("\n}") + f',\n  "cases": {cases}\n}}'
    content = f"{text}\n".encode("utf-8", "replace")
    if len(content) > MAX_FILE_BYTES:
        message = _(
            "With its counts, this file would be larger than 3.5 MB, and could not be opened "
            "again. Keep only the columns that you need, or remove the counts."
        )
        raise InputError("file_too_large", None, message)
    return content


def cases_in(content: bytes) -> HeldCases | None:
    """The counts of a file that `read_file` has taken."""
    written = json.loads(content).get("cases")
    if written is None:
        return None
    table = models.CaseData.from_dict(written.get("table")).to_dict()
    return HeldCases(name=str(written.get("name", ""))[:1000], table=table)


def read_file(content: bytes) -> tuple[Scenario, Link]:
    """The file's scenario, and the link that shows all of it."""
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            "file_too_large",
            None,
            _("This file is larger than 3.5 MB, so it is not a scenario file."),
        )
    try:
        data = json.loads(content, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except UnicodeDecodeError:
        message = _(
            "This file is not text in UTF-8. Choose a scenario file, or save this one again as "
            "UTF-8."
        )
        raise InputError("not_text", None, message) from None
    except (ValueError, RecursionError) as error:
        message = _(
            "This file is cut short, or is not a scenario file: {reason}. Save or download it "
            "again.",
            reason=error,
        )
        raise InputError("not_json", None, message) from None
    scenario = models.read_scenario(data)
    page = data.get("page") or {}
    for key in page:
        if key not in ("view", "lang") and (not is_option(key) or CAMPAIGN_KEY.fullmatch(key)):
            message = _(
                "The file's `page` has a key that is not known: {key}. It may come from a newer "
                "EpiDial.",
                key=models.quote(key),
            )
            raise InputError("unknown_field", "page", message)
    return scenario, link_of(scenario).changed(page)


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(
                "repeated_field",
                key,
                _("The file gives {key} twice. Keep one.", key=models.quote(key)),
            )
        found[key] = value
    return found
