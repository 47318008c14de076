"""Models coming in and going out: users' own model files, SBML and Python scripts."""

from .sbml import to_sbml
from .script import to_script

__all__ = ["to_sbml", "to_script"]
