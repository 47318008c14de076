"""Runs a page's examples from top to bottom, as a reader would in an empty folder.

| In the page | What is checked |
|---|---|
| `python` | It runs. A comment after an expression is the value's `repr`: `# 3.643…` |
| `sh`, `console` | `curl` goes to the test client, and `epidial` runs or, to serve, is parsed |
| `json` | Straight after a `curl`, it is part of the reply. Otherwise it is a scenario |
| `toml`, `csv` | It is a model with no problem, or a lesson that can be done; it holds counts |
| A link to the dashboard | It opens with no error, and says each block quote that follows |

A comment just above a block changes that. Any other block is a fault.

| Comment | Meaning |
|---|---|
| `<!-- file: name -->` | It is also saved under that name, for the examples that follow |
| `<!-- from: path -->` | It is an excerpt of that file of the repository |
| `<!-- view: id -->` | It is the file of a new view, which must open in the page |
| `<!-- not run: why -->` | It cannot be run. Its `epidial` commands are still parsed |
"""

import argparse
import ast
import io
import json
import re
import shlex
import sys
import tokenize
import tomllib
from contextlib import redirect_stderr, redirect_stdout
from decimal import Decimal
from pathlib import Path
from types import ModuleType

import pytest

import models
from components.views.learn.judge import rehearse
from components.views.learn.lesson import read_lesson
from components.views.listing import VIEWS
from server import cli
from tests.components.calls import ROUTE, answer, call
from tests.docs.pages import ROOT, Part
from tests.docs.shown import shows_json, shows_lines, shows_value

_SERVER = r"(?:http://)?(?:localhost|127\.0\.0\.1):8050"
_CURL = argparse.ArgumentParser("curl")
_CURL.add_argument("address")
_CURL.add_argument("-d", "--data-binary", dest="body")
# The wheel's package, which a checkout lacks.
_EPIDIAL = ModuleType("epidial")
_EPIDIAL.models = models


def failed_examples(page, client, folder):
    reader, faults = _Reader(client), []
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setitem(sys.modules, "epidial", _EPIDIAL)
        # So that a busy machine changes no answer.
        patch.setitem(client.application.config, "TIME_LIMIT", 60)
        for part in page.parts:
            try:
                getattr(reader, part.kind)(part)
            except (Exception, SystemExit) as error:
                faults.append(f"line {part.line}: {type(error).__name__}: {error}")
    return faults + ([f"{reader.refusal} is refused"] if reader.refusal else [])


class _Reader:
    """Has a method for each kind of part, which raises if the part is wrong."""

    def __init__(self, client):
        self.client = client
        self.names = {}
        #: The words of the dashboard at the last link, and the reply to the last block's `curl`.
        self.dashboard = self.reply = None
        #: The address of a `curl` that was refused, until the page shows that refusal.
        self.refusal = None

    def link(self, part):
        if found := re.fullmatch(rf"(?:{_SERVER})?/[?#](.*)", part.text):
            self.dashboard = None
            reply = {"partial": True}
            while reply["partial"]:
                reply = answer(self.client.post(ROUTE, json=call({"link": found[1]})))
            problem = reply["error"] or reply["warning"]
            assert not problem, problem
            self.dashboard = "".join(_words_in([reply["layouts"], reply["parts"]]))

    def code(self, part):
        self.link(part)
        if part.text.startswith("curl "):
            self._curl(shlex.split(part.text)[1:])

    def quote(self, part):
        if part.mark[0] != "not run":
            assert self.dashboard, "a quote needs a link to the dashboard before it"
            said = "".join(self.dashboard.split())
            assert "".join(part.text.split()) in said, f"the page does not say: {part.text}"

    def block(self, part):
        (mark, detail), text = part.mark, part.text
        reply, self.reply = self.reply, None
        if mark == "file":
            Path(detail).write_text(text, "utf-8")
        if mark == "from":
            assert shows_lines(text, (ROOT / detail).read_text("utf-8")), f"not in {detail}"
        elif mark == "view":
            self._view(detail, text)
        elif part.language in ("sh", "console"):
            for words, output in _commands(text, has_prompts=part.language == "console"):
                self._command(words, output, may_run=mark != "not run")
        elif mark == "not run":
            return
        elif part.language == "json" and reply is not None:
            assert shows_json(json.loads(text, parse_float=Decimal), reply), f"got {reply}"
            if "error" in json.loads(text):
                self.refusal = None
        else:
            run = {"python": self._python, "json": self._scenario, "toml": _toml, "csv": _csv}
            assert part.language in run, "this block is neither checked nor marked `not run`"
            run[part.language](text)

    def _view(self, name, text):
        names = dict.fromkeys(["__name__", "__package__"], f"components.views.{name}")
        exec(text, names)
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(VIEWS, name, names[name.upper()])
            self.link(Part("link", f"/?model=sir&view={name}", 0))

    def _python(self, text):
        results = {
            token.start[0]: token.string.removeprefix("#").strip()
            for token in tokenize.generate_tokens(io.StringIO(text).readline)
            if token.type == tokenize.COMMENT and token.line[: token.start[1]].strip()
        }
        for statement in ast.parse(text).body:
            source = ast.unparse(statement)
            if isinstance(statement, ast.Expr) and statement.end_lineno in results:
                given = repr(eval(source, self.names))
                assert shows_value(results.pop(statement.end_lineno), given), f"{source} is {given}"
            else:
                exec(source, self.names)
        assert not results, f"a comment that is no result needs a line of its own: {results}"

    def _scenario(self, text):
        scenario = json.loads(text)
        reply = self.client.post("/api/v1/simulate", json=scenario)
        assert reply.status_code == 200, reply.text

    def _command(self, words, output, may_run):
        program, *arguments = words
        given = ""
        if program == "epidial":
            given = _epidial(arguments, may_run)
        elif program == "curl" and may_run:
            given = self._curl(arguments)
        elif may_run:
            assert program == "make", f"{program} is neither checked nor marked `not run`"
        assert not may_run or shows_lines(output, given), f"{program} printed: {given[:500]}"

    def _curl(self, arguments):
        options = _CURL.parse_args(arguments)
        found = re.fullmatch(f"{_SERVER}(/.*)", options.address)
        assert found, f"{options.address} is not EpiDial's address"
        assert not self.refusal, f"{self.refusal} is refused"
        body = options.body
        if body and body.startswith("@"):
            body = Path(body[1:]).read_bytes()
        response = self.client.open(
            found[1],
            method="POST" if body else "GET",
            data=body,
            content_type="application/x-www-form-urlencoded",
        )
        # A route that is not there gets the dashboard's page, with a 200.
        assert response.mimetype != "text/html", f"{found[1]} is no route of the API"
        self.reply = response.get_json(silent=True)
        self.refusal = None if response.status_code == 200 else options.address
        return response.text


def _words_in(node, is_child=False):
    """The text of Dash components, in order."""
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _words_in(value, key == "children")
    elif isinstance(node, list):
        for each in node:
            yield from _words_in(each, is_child)
    elif is_child and isinstance(node, str):
        yield node


def _commands(text, has_prompts):
    """Each command's words, with the output shown under it. A quotation may span lines."""
    if has_prompts:
        before, *entries = re.split(r"^\$ ", text, flags=re.MULTILINE)
        assert not before, "a console block starts with `$ `"
        for entry in entries:
            command, _end, output = entry.partition("\n")
            yield shlex.split(command, comments=True), output
        return
    command = ""
    for line in text.replace("\\\n", "").splitlines(keepends=True):
        command += line
        try:
            words = shlex.split(command, comments=True)
        except ValueError:
            continue
        command = ""
        if words:
            yield words, ""
    assert not command, "a quotation is left open"


def _epidial(arguments, may_run):
    """What it prints. A command that would serve or wait for work is only parsed."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()) as complaint:
        try:
            command = cli._parser().parse_args(arguments).command
            if may_run and command not in (None, "worker"):
                cli.main(None, arguments)
        except SystemExit as stop:
            if stop.code:
                said = f"{stop.code} {complaint.getvalue()} {printed.getvalue()}"
                raise AssertionError(f"epidial failed: {said}") from None
    return printed.getvalue()


def _toml(text):
    if "predict" in tomllib.loads(text):
        path = Path("9-example.toml")
        path.write_text(text, "utf-8")
        rehearse(read_lesson(path))
    else:
        problems = [problem.message for problem in models.check_model(text).problems]
        assert not problems, problems


def _csv(text):
    models.read_cases(text.encode())
