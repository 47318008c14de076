"""The views, in the order of the header. The first is the default."""

from .explore import EXPLORE

VIEWS = {view.id: view for view in (EXPLORE,)}
OPTIONS = frozenset(key for view in VIEWS.values() for key in view.options)
