"""Each check passes a page that is right, and fails it once one thing is changed."""

import pytest

from tests.docs.examples import failed_examples
from tests.docs.pages import ROOT, read_page
from tests.docs.references import broken_links, missing_paths, missing_targets


def block(language, text, mark=""):
    return f"{f'<!-- {mark} -->' if mark else ''}\n```{language}\n{text}\n```\n"


def example_in(page):
    return next(part.text for part in read_page(ROOT / "docs" / page).of_kind("block"))


LINKS = "# A `b`, c\n\n## D\n\n## D\n\n[x](#a-b-c) [y](other.md#there) [z](#d-1) ![p](other.md)"
PYTHON = block("python", "from epidial import models\nsir = models.Scenario('sir')") + block(
    "python", "{'c': models.thresholds(sir)['c']}, 0.1 + 0.2  # ({'c': [0.666…]}, 0.3)"
)
CURL = block("sh", """curl localhost:8050/api/v1/simulate -d '{"model": "sir",\n"times": [9]}'""")
REPLY = CURL + block("json", '{"time": [9], "summary": {"peak": 6.0}, "scenario": {"version": 1}}')
REFUSAL = CURL.replace("sir", "sirr") + block("json", '{"error": {"code": "unknown_model"}}')
RUN = block("json", '{"model": "sir"}', "file: a.json") + block(
    "console", "$ epidial run a.json\ntime,S,…\n…\n2,…"
)
NOT_RUN = block("sh", "docker ps\nepidial --port 1", "not run: it needs Docker")
QUOTE = "[Open](http://127.0.0.1:8050/?model=sir&c=0)\n\n> must prevent 66.7% of transmission"
EXCERPT = block("text", "MIT License\n…\nSOFTWARE.", "from: LICENSE")

CASES = {
    "a page": (LINKS, "other.md#", "another.md#", "leads nowhere"),
    "an anchor": (LINKS, "#there", "#here", "leads nowhere"),
    "an anchor in the page": (LINKS, "#d-1", "#d-2", "leads nowhere"),
    "a picture": (LINKS, "](other.md)", "](other.png)", "leads nowhere"),
    "a link in a table": ("|a|\n|-|\n|[x](other.md)|", "other", "no", "leads nowhere"),
    "a path": ("`docs/README.md`", "README", "READ", "there is no"),
    "a path in a command": ("`pytest tests/docs/`", "docs/", "dogs/", "there is no"),
    "a pattern": ("`docs/<a folder>/*.md`", ".md", ".doc", "there is no"),
    "a target": ("`make test TESTS=`", "test", "tests", "no target"),
    "a target in a block": (block("sh", "make run  # it"), "run", "walk", "no target"),
    "python that raises": (PYTHON, "thresholds", "threshold", "AttributeError"),
    "a digit too low": (PYTHON, "0.666…", "0.665…", "0.6666"),
    "a digit too high": (PYTHON, "0.666…", "0.667…", "0.6666"),
    "a number shown as exact": (PYTHON, "0.666…", "0.666", "0.6666"),
    "a result's words": (PYTHON, "# ({'c'", "# ({'d'", "0.6666"),
    "a result never compared": (block("python", "1  # 1"), "1  #", "x = 2  #", "line of its own"),
    "a reply's number": (REPLY, "6.0", "6.1", "got"),
    "a reply's field": (REPLY, "peak", "top", "got"),
    "a reply's list": (REPLY, '"time": [9]', '"time": [9, 9]', "got"),
    "a reply's type": (REPLY, '"version": 1', '"version": true', "got"),
    "a refused request": (CURL, "sir", "sirr", "is refused"),
    "a refusal before a success": (CURL + "`curl localhost:8050/healthz`", "sir", "x", "refused"),
    "a refusal's code": (REFUSAL, "unknown_model", "no_model", "got"),
    "a route": ("`curl localhost:8050/healthz`", "healthz", "health", "no route"),
    "a port": (CURL, "8050", "8051", "not EpiDial's address"),
    "an open quotation": (CURL, "}'", "}", "left open"),
    "a scenario": (block("json", '{"model": "sir"}'), "model", "modle", "modle"),
    "a command's file": (RUN, "run a.json", "run b.json", "epidial failed"),
    "a command's output": (RUN, "time,S", "time,X", "printed"),
    "a flag": (block("sh", "epidial --open"), "--open", "--shut", "epidial failed"),
    "a flag that is not run": (NOT_RUN, "--port", "--prot", "epidial failed"),
    "an unmarked command": (NOT_RUN, "not run", "note", "neither checked nor marked"),
    "a mark with no reason": (NOT_RUN, "it needs Docker", "", "neither checked nor marked"),
    "an unmarked block": (block("yaml", "a: 1", "not run: why"), "not", "", "neither checked"),
    "an indented block": ("text\n\na = 1", "a =", "    a =", "neither checked nor marked"),
    "a model": (block("toml", example_in("reference/model-file.md")), "g * Z", "h * Z", "“h”"),
    "a lesson": (block("toml", example_in("reference/lessons.md")), "r0 < 1", "r0 < 0", "nowhere"),
    "counts": (block("csv", "Day,Cases\n1,3\n2,5\n3,8"), "5", "-5", "negative"),
    "a link's value": (QUOTE, "c=0", "c=50", "is a share"),
    "a link in back ticks": ("`/?model=sir&c=0`", "c=0", "d=0", "“d”"),
    "a quote": (QUOTE, "66.7", "66.6", "does not say"),
    "a quote with no link": (QUOTE, "(http://127.0.0.1:8050/?model=sir&c=0)", "", "needs a link"),
    "an excerpt": (EXCERPT, "MIT", "BSD", "not in LICENSE"),
}


@pytest.mark.parametrize(("text", "old", "new", "said"), CASES.values(), ids=CASES)
def test_a_fault_is_found(client, tmp_path, text, old, new, said):
    def faults(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        page = read_page(tmp_path / name)
        found = broken_links(page) + missing_paths(page) + missing_targets(page)
        return found + failed_examples(page, client, tmp_path)

    (tmp_path / "other.md").write_text("# There")
    assert faults("right.md", text) == []
    assert said in " ".join(faults("wrong.md", text.replace(old, new)))
