"""The views, in the order of the header. The first is the default."""

from .analyse import ANALYSE
from .explore import EXPLORE
from .papers import PAPERS

VIEWS = {view.id: view for view in (EXPLORE, ANALYSE, PAPERS)}
OPTIONS = frozenset(key for view in VIEWS.values() for key in view.options)
