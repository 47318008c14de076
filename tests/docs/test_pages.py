"""Every page of the docs. examples.py says how to write an example, or mark one."""

import pytest

from tests.docs.examples import failed_examples
from tests.docs.pages import PAGES, ROOT, read_page
from tests.docs.references import broken_links, missing_paths, missing_targets

each_page = pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))


@each_page
def test_what_it_points_to_is_there(path):
    page = read_page(path)
    faults = broken_links(page) + missing_paths(page) + missing_targets(page)
    assert not faults, "\n".join(faults)


@each_page
def test_its_examples_give_what_it_shows(path, client, tmp_path):
    faults = failed_examples(read_page(path), client, tmp_path)
    assert not faults, "\n".join(faults)


def test_the_index_lists_every_page():
    index = read_page(ROOT / "docs/README.md")
    listed = {(ROOT / "docs" / link.text).resolve() for link in index.of_kind("link")}
    assert {path.resolve() for path in (ROOT / "docs").glob("*/**/*.md")} - listed == set()
