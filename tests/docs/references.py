"""What a page points to: other pages, headings, files and targets of `make`."""

import re
from urllib.parse import unquote, urlsplit

from tests.docs.pages import ROOT, read_page

_FOLDERS = "models|components|assets|server|tests|tools|benchmarks|deploy|docs"


def broken_links(page):
    return [
        f"line {link.line}: {link.text} leads nowhere"
        for link in page.of_kind("link")
        if not _resolves(page, urlsplit(link.text))
    ]


def _resolves(page, address):
    if address.scheme:
        return True
    target = (page.path.parent / unquote(address.path)).resolve() if address.path else page.path
    if not target.exists():
        return False
    if address.fragment:
        return target.suffix == ".md" and unquote(address.fragment) in read_page(target).anchors
    return True


def missing_paths(page):
    """In a path, `*` and a `<placeholder>` stand for any name."""
    return [
        f"line {code.line}: there is no {path}"
        for code in page.of_kind("code")
        for path in re.findall(
            rf"(?:^|\s)((?:{_FOLDERS})/[^\s:]*)", re.sub("<.*?>", "*", code.text)
        )
        if not any(ROOT.glob(path))
    ]


def missing_targets(page):
    """Of every `make` command, in a sentence or in a block. None is run."""
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)
    return [
        f"line {part.line}: the Makefile has no target {word}"
        for part in page.of_kind("code") + page.of_kind("block")
        for words in re.findall(r"^(?:\$ )?make((?: [a-z][\w-]*)*)", part.text, re.MULTILINE)
        for word in words.split()
        if word not in targets
    ]
