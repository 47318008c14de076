"""Getting ready before the first request."""

from .catalog import list_models
from .levers import thresholds
from .simulation import simulate


def warm_up() -> None:
    """Load the kernel (or compile it, the first time) and derive every model's tapes."""
    for model in list_models():
        result = simulate(model)
        result.to_dict()
        thresholds(result.scenario)
