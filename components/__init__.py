"""The page. docs/develop/architecture.md tells how a drag becomes a redraw."""

from .link.query import language_named_in
from .page.dashboard import ASSETS, create_dashboard

__all__ = ["ASSETS", "create_dashboard", "language_named_in"]
