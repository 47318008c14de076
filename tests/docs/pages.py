"""A Markdown page, read into the parts that the tests check."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parent.parent.parent
PAGES = [
    *(path for name in ("README.md", "CONTRIBUTING.md") if (path := ROOT / name).exists()),
    *sorted((ROOT / "docs").rglob("*.md")),
]
_MARK = re.compile(r"<!-- (not run|file|from|view): (\S.*?) -->")


@dataclass(frozen=True)
class Part:
    #: `link`, `code` (in back ticks), `quote` (a paragraph of a block quote) or `block`.
    kind: str
    text: str
    line: int
    language: str = ""
    #: The comment just above a block or a quote, as (its kind, its text).
    mark: tuple[str, str] = ("", "")


@dataclass(frozen=True)
class Page:
    path: Path
    parts: list[Part]
    anchors: set[str]

    def of_kind(self, kind):
        return [part for part in self.parts if part.kind == kind]


@cache
def read_page(path):
    tokens = MarkdownIt("commonmark").enable("table").parse(path.read_text("utf-8"))
    parts, headings, quote_mark = [], [], None
    for before, token in zip([None, *tokens], tokens, strict=False):
        line = token.map[0] + 1 if token.map else 0
        if token.type in ("fence", "code_block"):
            parts.append(Part("block", token.content, line, token.info.strip(), _mark(before)))
        elif token.type in ("blockquote_open", "blockquote_close"):
            quote_mark = _mark(before) if token.type == "blockquote_open" else None
        elif token.type == "inline":
            parts += _inline_parts(token, line)
            if before.type == "heading_open":
                headings.append(_words(token))
            elif quote_mark:
                parts.append(Part("quote", _words(token), line, mark=quote_mark))
    return Page(path, parts, set(_anchors(headings)))


def _mark(token):
    found = token and token.type == "html_block" and _MARK.fullmatch(token.content.strip())
    return found.groups() if found else ("", "")


def _inline_parts(token, line):
    for child in token.children:
        if child.type == "code_inline":
            yield Part("code", child.content, line)
        elif child.type in ("link_open", "image"):
            yield Part("link", child.attrs.get("href", child.attrs.get("src")), line)


def _words(token):
    return "".join(each.content for each in token.children if each.type in ("text", "code_inline"))


def _anchors(headings):
    """As GitHub names them: a repeated heading gets -1, -2 and so on."""
    seen = Counter()
    for heading in headings:
        name = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        yield f"{name}-{seen[name]}" if seen[name] else name
        seen[name] += 1
