"""The page. docs/architecture.md tells how a drag becomes a redraw."""

from .dashboard import ASSETS, create_dashboard
from .link import language_named_in

__all__ = ["ASSETS", "create_dashboard", "language_named_in"]
