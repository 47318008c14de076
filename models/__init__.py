"""EpiDial's model service: compartmental models, their solutions and their R0.

    from epidial import models

    result = models.simulate("hbv-seir", {"Delta": 0.9})
    result.r0, result.summary, result.table
    models.thresholds(result.scenario)

Everything public is named here. docs/python.md is the guide.
"""

from .analysis import (
    MARGIN,
    disease_free_state,
    effective_number,
    jacobian,
    r0_curve,
    reproduction_number,
)
from .catalog import get_model, list_models
from .describe import describe, parameter_table
from .errors import InputError, ModelError, SolverError, choices, quote
from .kernel.jit import Floats
from .language import _, ngettext, use_translations
from .levers import Crossing, Reach, reach, thresholds
from .model import Model, parse_model
from .notes import Note, per_pair_note
from .number_text import exact_number, format_number, format_r0, parse_number
from .population import default_sized_for, per_pair_parameters, resize
from .quantity import Quantity
from .scenario import Scenario
from .scenario_json import read_scenario
from .simulation import Result, Summary, Trough, simulate
from .units import format_duration, format_moment, format_span, population_unit_name, time_unit_name
from .warm_up import warm_up

__all__ = [
    "MARGIN",
    "Crossing",
    "Floats",
    "InputError",
    "Model",
    "ModelError",
    "Note",
    "Quantity",
    "Reach",
    "Result",
    "Scenario",
    "SolverError",
    "Summary",
    "Trough",
    "_",
    "choices",
    "default_sized_for",
    "describe",
    "disease_free_state",
    "effective_number",
    "exact_number",
    "format_duration",
    "format_moment",
    "format_number",
    "format_r0",
    "format_span",
    "get_model",
    "jacobian",
    "list_models",
    "ngettext",
    "parameter_table",
    "parse_model",
    "parse_number",
    "per_pair_note",
    "per_pair_parameters",
    "population_unit_name",
    "quote",
    "r0_curve",
    "reach",
    "read_scenario",
    "reproduction_number",
    "resize",
    "simulate",
    "thresholds",
    "time_unit_name",
    "use_translations",
    "warm_up",
]
