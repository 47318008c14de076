"""The shapes of the API's replies, for its OpenAPI description. The tests hold it to them."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from models import N_, ScenarioJson

Number = float | None


def _about(description: str) -> Any:
    return Field(description=description)


_R0 = N_("R0 with campaigns at their base values, or null where it has no finite value.")
_NOTES = N_("What to know before trusting the result.")
_OPEN_END = N_("An end of the 95% interval, or null where it is open.")
_SCENARIO = N_("The scenario, with its defaults filled in.")


class Health(BaseModel):
    status: Literal["ok", "degraded"]
    problem: str | None = None


class Note(BaseModel):
    code: str
    title: str
    message: str


class Quantity(BaseModel):
    symbol: str
    label: str
    meaning: str
    unit: str
    value: float = _about(N_("Its default, as a number."))
    min: float = _about(N_("An end of its slider. A value may lie beyond it."))
    max: float = _about(N_("An end of its slider. A value may lie beyond it."))


class Model(BaseModel):
    id: str
    title: str
    description: str
    citation: str
    time_unit: str
    horizon: float
    compartments: dict[str, Quantity]
    parameters: dict[str, Quantity]
    flows: list[dict[str, Any]]
    equations: dict[str, str]
    presets: dict[str, dict[str, Any]]


class Resolved(BaseModel):
    parameters: dict[str, float]
    initial: dict[str, float]


class Summary(BaseModel):
    peak: float = _about(N_("The most who are infectious at once."))
    peak_time: float
    infections: float


class Simulation(BaseModel):
    scenario: ScenarioJson = _about(_SCENARIO)
    resolved: Resolved = _about(N_("Every number, with those that follow others worked out."))
    time: list[float]
    series: dict[str, list[Number]] = _about(N_("Each compartment at each time."))
    infections: list[Number] = _about(N_("Infections since the start, at each time."))
    r0: Number = _about(_R0)
    r0_with_nobody_immune: Number
    r_effective: list[Number]
    summary: Summary
    notes: list[Note] = _about(_NOTES)


class Equilibrium(BaseModel):
    kind: Literal["disease-free", "endemic"]
    state: dict[str, float]
    eigenvalues: list[tuple[float, float]] = _about(N_("Real and imaginary parts."))
    stable: bool
    stability: Literal["stable", "unstable", "marginal"]
    period: Number
    polynomial: list[Number]
    routh_hurwitz: list[dict[str, Any]]


class Analysis(BaseModel):
    scenario: ScenarioJson = _about(_SCENARIO)
    r0: Number = _about(_R0)
    thresholds: dict[str, list[float]] = _about(N_("For each lever, the levels at which R0 is 1."))
    elimination: dict[str, list[float]] = _about(
        N_("For each lever, the levels past which no endemic state is left.")
    )
    equilibria: list[Equilibrium]
    sensitivity: dict[str, Number] = _about(
        N_("The percentage by which R0 changes when a parameter rises by 1%.")
    )
    notes: list[Note] = _about(_NOTES)


class LongRun(BaseModel):
    until: float
    infections: float
    infections_averted: float
    share_averted: Number
    peak: float
    peak_time: Number
    peak_delay: Number


class Outcome(BaseModel):
    scenario: ScenarioJson = _about(_SCENARIO)
    infections: float
    infections_averted: float
    share_averted: Number
    deaths: float
    deaths_averted: float
    peak: float
    peak_time: float
    peak_delay: float
    below_one_time: Number = _about(N_("When the infected first number fewer than one."))
    long_run: LongRun = _about(N_("The same, past the time span."))
    notes: list[Note] = _about(_NOTES)


class Outcomes(BaseModel):
    baseline: Outcome
    results: list[Outcome]


class Cases(BaseModel):
    dates: list[str] | None = _about(N_("The first day of each period."))
    time: list[float] | None = _about(N_("Plain numbers, where the file has no dates."))
    period: str | None
    columns: dict[str, list[Number]]
    sheets: list[str]
    sheet: str | None
    time_column: str
    time_columns: list[str]
    notes: list[Note] = _about(_NOTES)


class Ends(BaseModel):
    low: Number = _about(_OPEN_END)
    high: Number = _about(_OPEN_END)


class Estimate(Ends):
    value: float


class Latest(BaseModel):
    time: float
    trend: Literal["rising", "falling", "unclear"]
    r_effective: Estimate | None
    is_from_counts: bool
    message: str


class Mend(BaseModel):
    code: str
    changes: dict[str, Any] = _about(N_("Fields to put in the request, in place of its own."))


class Fit(BaseModel):
    scenario: ScenarioJson = _about(N_("The scenario, with the estimates set."))
    estimates: dict[str, Estimate]
    r0: Number = _about(_R0)
    r0_interval: Ends
    is_trustworthy: bool = _about(
        N_("Whether the model follows the counts, they settle R0, and no note undoes it.")
    )
    latest: Latest = _about(N_("Whether cases were rising at the last count."))
    assumptions: list[str] = _about(N_("The campaigns that the fit takes to have run."))
    mend: Mend | None = _about(N_("The fit to make instead, if a note names a fault."))
    sse: float
    expected: list[Number]
    residuals: list[Number]
    notes: list[Note] = _about(_NOTES)


class Interval(BaseModel):
    q025: Number
    median: Number
    q975: Number


class Band(BaseModel):
    q025: list[Number]
    q25: list[Number]
    median: list[Number]
    q75: list[Number]
    q975: list[Number]


class Bands(BaseModel):
    time: list[float]
    series: dict[str, Band]
    infections: Band
    infectious: Band


class SobolIndex(BaseModel):
    first: float
    total: float
    first_error: float
    total_error: float


class Uncertain(BaseModel):
    r0: Interval
    probability_below_one: Number
    peak: Interval
    infections: Interval
    bands: Bands
    sobol: dict[str, dict[str, SobolIndex]] | None
    prcc: dict[str, dict[str, Estimate]] | None
    notes: list[Note] = _about(_NOTES)


class Runs(BaseModel):
    infections: list[int] = _about(N_("The total of each run."))
    bands: Bands
    probability_extinct: float
    extinct_interval: Ends
    major_outbreak: int = _about(N_("A run that ends with fewer infections has died out."))
    method: Literal["exact", "leaping"]
    notes: list[Note] = _about(_NOTES)


class Error(BaseModel):
    code: str
    field: str | None = _about(N_("The place in the request that is at fault."))
    message: str
    options: dict[str, str] = Field({}, description=N_("The answers to a question about a file."))
    sheets: list[str] = []


class Refusal(BaseModel):
    error: Error
