"""The page. docs/architecture.md tells how a drag becomes a redraw."""

from .dashboard import ASSETS, create_dashboard

__all__ = ["ASSETS", "create_dashboard"]
