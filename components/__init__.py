"""The page. docs/architecture.md tells how a drag becomes a redraw."""

from .dashboard import create_dashboard

__all__ = ["create_dashboard"]
