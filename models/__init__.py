"""EpiDial's model service: compartmental models, their solutions and their R0.

    from epidial import models

    result = models.simulate("hbv-seir", {"Delta": 0.9})
    result.r0, result.summary, result.table
    models.thresholds(result.scenario)

Everything public is named here. docs/python.md is the guide.
"""

from .analysis import Analysis, analyse
from .bifurcation import Bifurcation, Branch, Fold, bifurcation, usual_span
from .campaigns import MAX_CAMPAIGNS, Campaign
from .cases import (
    BUDDHIST_ERA,
    FIRST_BUDDHIST_YEAR,
    MAX_FILE_BYTES,
    Ambiguous,
    CaseData,
    CaseError,
    Era,
    Observations,
    common_year,
    month_number,
    read_cases,
)
from .catalog import get_model, is_listed, list_models, list_templates
from .chance import (
    MAX_RUNS,
    MAX_SEED,
    Bands,
    ChanceLevel,
    Interval,
    PairedComparison,
    R0Spread,
    Spread,
    Stochastic,
    StochasticJson,
    Uncertainty,
    UncertaintyJson,
    chance_curve,
    level_for_chance,
    paired_comparison,
    r0_spread,
    read_stochastic,
    read_uncertainty,
    stochastic,
    uncertainty,
    why_not_stochastic,
)
from .comparison import Comparison, Outcome, compare, differences
from .costs import Price, campaign_cost, cost_notes, cost_per_infection_averted
from .describe import describe, parameter_table
from .elimination import elimination_levels, persists_below_one
from .equilibria import Equilibria, equilibria
from .errors import InputError, ModelError, ModelProblem, SolverError, choices, quote
from .export import to_sbml, to_script
from .expression_parser import parse_expression
from .expressions import FUNCTIONS, Expression, evaluate_expression
from .fitting import (
    MAX_COUNTS,
    Estimate,
    Fit,
    FitJson,
    Joint,
    estimate_name,
    example_counts,
    fit,
    read_fit,
    suggested_estimates,
)
from .flow_shape import is_closed
from .formulas import (
    Derivation,
    ExpressionMatrix,
    Formulas,
    NextGeneration,
    Shares,
    formulas,
    next_generation,
)
from .full_level import at_full_level
from .goals import Answer, Goal, latest_start, least_level
from .kernel.jit import Floats
from .language import (
    N_,
    _,
    as_sentence,
    cached_by_language,
    current_language,
    ngettext,
    printed_width,
    use_translations,
)
from .levers import Crossing, Reach, reach, thresholds
from .locales import languages, match_language, use_language
from .long_outcome import LongOutcome
from .long_run import LongRun, long_run
from .measures import (
    MARGIN,
    disease_free_state,
    effective_number,
    host_to_host,
    jacobian,
    r0_curve,
    r0_surface,
    reproduction_number,
)
from .missing_r0 import r0_missing
from .mixes import Mix, MixSearch, SearchPaused, best_mix, cheapest_mix
from .model import Model, parse_model
from .model_edits import add_row, remove_row, set_field
from .model_text import MAX_MODEL_LENGTH, check_model_length, decode_model_file, read_tables
from .moved_joint import MovedJoint
from .named_measures import measure
from .note import Note
from .number_text import exact_number, format_number, format_r0, parse_number
from .own_models import Checked, check_model, prepare_model, read_model_file, use_model_folder
from .papers.compare import Finding, reproduce
from .papers.paper import Paper, PaperFigure, get_paper, list_papers
from .past import Past
from .population import default_sized_for, per_pair_parameters, resize
from .population_notes import per_pair_note
from .quantity import Quantity, check_amount
from .scenario import Scenario
from .scenario_json import ComparisonJson, ScenarioJson, read_comparison, read_scenario
from .scheme import SchemeResult, finite_differences, step_quantity
from .sensitivity import sensitivity
from .simulation import Result, Summary, Trough, simulate
from .stability import Condition, Equilibrium
from .time_limit import check_time, time_limit
from .units import (
    DAYS,
    format_duration,
    format_moment,
    format_span,
    per_time,
    population_unit_name,
    time_unit_name,
)
from .warm_up import import_ahead, warm_up

__all__ = [
    "BUDDHIST_ERA",
    "DAYS",
    "FIRST_BUDDHIST_YEAR",
    "FUNCTIONS",
    "MARGIN",
    "MAX_CAMPAIGNS",
    "MAX_COUNTS",
    "MAX_FILE_BYTES",
    "MAX_MODEL_LENGTH",
    "MAX_RUNS",
    "MAX_SEED",
    "N_",
    "Ambiguous",
    "Analysis",
    "Answer",
    "Bands",
    "Bifurcation",
    "Branch",
    "Campaign",
    "CaseData",
    "CaseError",
    "ChanceLevel",
    "Checked",
    "Comparison",
    "ComparisonJson",
    "Condition",
    "Crossing",
    "Derivation",
    "Equilibria",
    "Equilibrium",
    "Era",
    "Estimate",
    "Expression",
    "ExpressionMatrix",
    "Finding",
    "Fit",
    "FitJson",
    "Floats",
    "Fold",
    "Formulas",
    "Goal",
    "InputError",
    "Interval",
    "Joint",
    "LongOutcome",
    "LongRun",
    "Mix",
    "MixSearch",
    "Model",
    "ModelError",
    "ModelProblem",
    "MovedJoint",
    "NextGeneration",
    "Note",
    "Observations",
    "Outcome",
    "PairedComparison",
    "Paper",
    "PaperFigure",
    "Past",
    "Price",
    "Quantity",
    "R0Spread",
    "Reach",
    "Result",
    "Scenario",
    "ScenarioJson",
    "SchemeResult",
    "SearchPaused",
    "Shares",
    "SolverError",
    "Spread",
    "Stochastic",
    "StochasticJson",
    "Summary",
    "Trough",
    "Uncertainty",
    "UncertaintyJson",
    "_",
    "add_row",
    "analyse",
    "as_sentence",
    "at_full_level",
    "best_mix",
    "bifurcation",
    "cached_by_language",
    "campaign_cost",
    "chance_curve",
    "cheapest_mix",
    "check_amount",
    "check_model",
    "check_model_length",
    "check_time",
    "choices",
    "common_year",
    "compare",
    "cost_notes",
    "cost_per_infection_averted",
    "current_language",
    "decode_model_file",
    "default_sized_for",
    "describe",
    "differences",
    "disease_free_state",
    "effective_number",
    "elimination_levels",
    "equilibria",
    "estimate_name",
    "evaluate_expression",
    "exact_number",
    "example_counts",
    "finite_differences",
    "fit",
    "format_duration",
    "format_moment",
    "format_number",
    "format_r0",
    "format_span",
    "formulas",
    "get_model",
    "get_paper",
    "host_to_host",
    "import_ahead",
    "is_closed",
    "is_listed",
    "jacobian",
    "languages",
    "latest_start",
    "least_level",
    "level_for_chance",
    "list_models",
    "list_papers",
    "list_templates",
    "long_run",
    "match_language",
    "measure",
    "month_number",
    "next_generation",
    "ngettext",
    "paired_comparison",
    "parameter_table",
    "parse_expression",
    "parse_model",
    "parse_number",
    "per_pair_note",
    "per_pair_parameters",
    "per_time",
    "persists_below_one",
    "population_unit_name",
    "prepare_model",
    "printed_width",
    "quote",
    "r0_curve",
    "r0_missing",
    "r0_spread",
    "r0_surface",
    "reach",
    "read_cases",
    "read_comparison",
    "read_fit",
    "read_model_file",
    "read_scenario",
    "read_stochastic",
    "read_tables",
    "read_uncertainty",
    "remove_row",
    "reproduce",
    "reproduction_number",
    "resize",
    "sensitivity",
    "set_field",
    "simulate",
    "step_quantity",
    "stochastic",
    "suggested_estimates",
    "thresholds",
    "time_limit",
    "time_unit_name",
    "to_sbml",
    "to_script",
    "uncertainty",
    "use_language",
    "use_model_folder",
    "use_translations",
    "usual_span",
    "warm_up",
    "why_not_stochastic",
]
