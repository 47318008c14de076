"""The views, in the order of the header. The first is the default."""

from ..inputs.costing import PRICE_KEY
from ..inputs.uncertainty import RANGE_KEY
from ..link.scenarios import CAMPAIGN_KEY, NAMED_KEY
from .analyse import ANALYSE
from .chance import CHANCE
from .data import DATA
from .data.fit_form import BOUND_KEY
from .editor import EDITOR
from .explore import EXPLORE
from .learn import LEARN
from .papers import PAPERS
from .plan import PLAN
from .plan.brief import BRIEF
from .present import PRESENT

VIEWS = {
    view.id: view
    for view in (EXPLORE, PLAN, ANALYSE, DATA, CHANCE, PAPERS, LEARN, EDITOR, PRESENT, BRIEF)
}
OPTIONS = frozenset(key for view in VIEWS.values() for key in view.options)


def is_option(key: str) -> bool:
    """Whether a key of the link is for the page, rather than one of the model's values."""
    return key in OPTIONS or any(
        each.fullmatch(key) for each in (CAMPAIGN_KEY, NAMED_KEY, PRICE_KEY, RANGE_KEY, BOUND_KEY)
    )
