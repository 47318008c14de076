"""Getting ready before the first request."""

import importlib

from .analysis import analyse
from .catalog import list_models
from .scheme import finite_differences
from .simulation import simulate


def warm_up() -> None:
    """Load the kernel (or compile it, the first time) and derive every model's tapes."""
    for model in list_models():
        result = simulate(model)
        result.to_dict()
        analyse(result.scenario).to_dict()
    finite_differences(result.scenario, result.scenario.horizon)


def import_ahead() -> None:
    """Import what is otherwise left until it is needed, for a server that is about to fork."""
    importlib.import_module("scipy.integrate")
    importlib.import_module(".algebra", __package__)
