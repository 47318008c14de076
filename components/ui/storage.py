"""The warning that stands beside whatever the browser keeps."""

from dash import html

from models import _

from .widgets import does


def storage_warning() -> html.Div:
    """That a browser may clear its storage, with the button that saves all of it."""
    warning = _(
        "A browser can clear what it keeps. Safari does so after seven days of use without a "
        "visit here."
    )
    save = html.Button(_("Save it all as one file"), className="button action", **does("backUp"))
    return html.Div([html.Span(warning, className="explanation"), save], className="tools")
