"""A scenario for other programs."""

from .sbml import to_sbml
from .script import to_script

__all__ = ["to_sbml", "to_script"]
