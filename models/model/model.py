"""A model, ready to run."""

import hashlib
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import tomlkit

from ..base.arrays import Floats
from ..base.errors import InputError, ModelError, ModelProblem, choices, quote
from ..base.greek import symbol_for
from ..base.language import _
from ..base.units import TimeUnit
from ..definition.schema import Caveat, Definition, Preset
from ..definition.schema_check import read_definition
from ..definition.structure import build_structure
from ..definition.text import plain_text, with_lines
from ..expressions.tree import TIME
from .equations import Equations
from .quantity import Quantity, list_quantities
from .scaling import population_powers


class Model:
    """A compartmental model: its compartments and flows, and all that is derived from them.

    Get one from `get_model` or `parse_model`. `compartments` and `parameters` list ids in the
    file's order, and `levers` are the parameters marked as campaigns. `quantities` describes each
    number that can be set, and `text` is the model file. Two models of one text are equal.
    """

    def __init__(self, definition: Definition, text: str | None = None) -> None:
        self.definition = definition
        #: Its model file.
        self.text: str = _written(definition) if text is None else text
        self.digest: str = hashlib.blake2s(self.text.encode(), digest_size=16).hexdigest()
        self.structure = build_structure(definition)
        self.tapes = Equations(self.structure)
        self.id: str = definition.id
        self.time_unit: TimeUnit = definition.time_unit
        self.compartments: list[str] = [*definition.compartments]
        self.parameters: list[str] = [*definition.parameters]
        self.levers: list[str] = [
            name for name, each in definition.parameters.items() if each.campaign
        ]
        self.quantities: dict[str, Quantity] = list_quantities(self.structure)
        #: False also where the file does not say, but its starting values are plainly shares.
        self.counts_people: bool = self.quantities["horizon"].counts_people
        self.input_index = {key: index for index, key in enumerate([*self.quantities][:-1])}
        self.is_infected = np.isin(self.compartments, self.structure.infected)
        self.is_infectious = np.isin(self.compartments, self.structure.infectious)
        self.is_uninfected = np.isin(self.compartments, self.structure.uninfected)
        self.is_living = np.isin(self.compartments, self.structure.living)
        self.is_person = np.isin(self.compartments, self.structure.people)
        #: For each flow, whether it counts towards `infections`. A vector's does not.
        self.counted_infections: list[bool] = [
            flow.infection and flow.target in self.structure.cases for flow in definition.flows
        ]
        #: Whether a rate is written with `t`. A scenario's values may still cancel that.
        self.depends_on_time: bool = self.structure.depends_on_time
        if problems := [*self._value_problems()]:
            raise ModelError.of(problems)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<Model {self.id}: {', '.join(self.compartments)}>"

    @property
    def title(self) -> str:
        """Its name in the reader's language, or its id if the file gives none."""
        return _(self.definition.title) or self.id

    @property
    def description(self) -> str:
        """What it models, in the reader's language; empty if the file does not say."""
        return _(self.definition.description)

    @property
    def citation(self) -> str:
        """Its source, in the reader's language; empty if the file gives none."""
        return _(self.definition.citation)

    @property
    def presets(self) -> dict[str, Preset]:
        """Named sets of values by id, for `Scenario.from_preset`."""
        return self.definition.presets

    @property
    def caveats(self) -> dict[str, Caveat]:
        """The warnings that its file gives, by id, not yet translated."""
        return self.definition.caveats

    @cached_property
    def equations(self) -> dict[str, str]:
        """Each compartment's rate of change, as text. `definition.terms` has the named terms."""
        sides = dict.fromkeys(self.compartments, "")
        for flow, rate in zip(self.definition.flows, self.structure.rates, strict=True):
            for name, sign in ((flow.target, "+"), (flow.source, "-")):
                if name:
                    sides[name] += f" {sign} {rate.as_summand}"
        return {name: side.removeprefix(" + ").strip() or "0" for name, side in sides.items()}

    @cached_property
    def symbols(self) -> dict[str, str]:
        """The symbol for each name that an expression may use, such as β for `beta`."""
        own = {
            key.removeprefix("initial."): self.quantities[key].symbol for key in self.input_index
        }
        given = {name: symbol for name, symbol in self.definition.symbols.items() if symbol}
        return {name: symbol_for(name) for name in (*self.definition.terms, TIME)} | own | given

    @cached_property
    def default_inputs(self) -> Floats:
        """A tape's inputs when nothing is set. A linked value is NaN."""
        defaults = [self.quantities[key].default for key in self.input_index]
        return np.array([np.nan if isinstance(each, str) else each for each in defaults], float)

    @cached_property
    def sized_parameters(self) -> dict[str, float]:
        """The parameters that scale with the population, each with its power of that size."""
        key = self.definition.population
        found = population_powers(self.structure) if key else {}
        return {name: power for name, power in found.items() if name != key}

    def quantity(self, key: str) -> Quantity:
        """The parameter (`Delta`), initial value (`initial.I`) or `horizon` with this key."""
        if key in self.quantities:
            return self.quantities[key]
        if key.startswith("initial."):
            name = key.removeprefix("initial.")
            unknown = _("{model} has no compartment {name}.", model=self.id, name=quote(name))
            message = f"{unknown} {choices(name, self.compartments)}"
            raise InputError("unknown_compartment", key, message)
        raise self.unknown_parameter(key)

    def unknown_parameter(self, name: str) -> InputError:
        """The error to raise for a parameter that it does not have, with those that it has."""
        unknown = _("{model} has no parameter {name}.", model=self.id, name=quote(name))
        message = f"{unknown} {choices(name, self.parameters)}"
        return InputError("unknown_parameter", f"parameters.{name}", message)

    def compartment(self, name: str) -> Quantity:
        """A compartment's label, symbol and initial value."""
        return self.quantity(f"initial.{name}")

    def flow_name(self, index: int) -> str:
        """A flow's ends and rate as text, for a message."""
        flow = self.definition.flows[index]
        ends = f"{flow.source or ''} → {flow.target or ''}".strip()
        return f"{ends} ({quote(self.structure.rates[index].text)})"

    def _value_problems(self) -> Iterator[ModelProblem]:
        places = {
            f"parameters.{name}.default": {name: each.default}
            for name, each in self.definition.parameters.items()
            if not isinstance(each.default, str)
        }
        places |= {f"presets.{name}": preset.values for name, preset in self.presets.items()}
        for place, values in places.items():
            try:
                for key, value in values.items():
                    self.quantity(key).check(value)
            except InputError as error:
                yield ModelProblem(place, error.message)


def parse_model(text: str) -> Model:
    """A `Model` from the text of its TOML file, or a `ModelError` with each fault and its line.

    docs/reference/model-file.md describes the format. `check_model` also gives warnings.
    """
    text = plain_text(text)
    try:
        return Model(read_definition(text), text)
    except ModelError as error:
        raise ModelError.of(with_lines(error.problems, text)) from None


def _written(definition: Definition) -> str:
    return tomlkit.dumps(definition.model_dump(by_alias=True, exclude_defaults=True))
