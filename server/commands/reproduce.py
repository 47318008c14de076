"""`epidial reproduce`: the Papers view's comparison, in a terminal."""

import sys
from itertools import groupby
from pathlib import Path

import models
from models import Paper, _, printed_width


def reproduce(paper_ids: list[str], figure_folder: Path | None) -> None:
    """Print each paper's values beside the computed ones, and write its figures if asked.

    With no ids, it takes every paper.
    """
    papers = [models.get_paper(each) for each in paper_ids] or models.list_papers()
    for paper in papers:
        print(_comparison(paper), flush=True)
    if figure_folder is not None:
        from components.views.papers.files import write_figures  # slow to import

        try:
            count = sum(len(write_figures(paper, figure_folder)) for paper in papers)
        except OSError as error:
            sys.exit(
                _(
                    "Cannot write the figures to {folder}: {reason}.",
                    folder=figure_folder,
                    reason=error.strerror,
                )
            )
        print(_("Wrote {count} figures to {folder}.", count=count, folder=figure_folder))


def _comparison(paper: Paper) -> str:
    findings = models.reproduce(paper)
    lines = [f"{paper.model_id}: {paper.model.title}", paper.model.citation]
    for title, group in groupby(findings, key=lambda finding: finding.table):
        rows = [("", _("Printed"), _("Computed"), "", "")]
        rows += [
            (each.label, each.printed_text, each.computed_text, each.verdict, each.reason)
            for each in group
        ]
        widths = [max(map(printed_width, column)) for column in zip(*rows, strict=True)]
        lines += ["", f"  {title}"]
        lines += ["    " + "  ".join(map(_padded, cells, widths)).rstrip() for cells in rows]
    tally = _(
        "{agreeing} of {count} agree.",
        agreeing=sum(each.agrees for each in findings),
        count=len(findings),
    )
    return "\n".join([*lines, "", f"  {tally}", ""])


def _padded(text: str, width: int) -> str:
    return text + " " * (width - printed_width(text))
