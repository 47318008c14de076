"""Seeded small models, other ways to write each, and SciPy's solution of them."""

import random
import re
from dataclasses import dataclass, replace

import numpy as np
import tomlkit
from scipy.integrate import solve_ivp

import models


@dataclass(frozen=True)
class Flow:
    source: str | None
    target: str | None
    #: Their product is the rate. Just one holds a parameter that is a rate.
    factors: tuple[str, ...]
    infection: bool = False

    @property
    def rate(self):
        return " * ".join(self.factors)


@dataclass(frozen=True)
class Sketch:
    initial: dict
    roles: dict
    #: The parameters that are per unit of time, and the others. `lever` is a share among those.
    rates: dict
    numbers: dict
    flows: tuple[Flow, ...]
    vectors: tuple[str, ...] = ()
    lever: str = "c"
    horizon: float = 280
    time_unit: str = "day"

    @property
    def model(self):
        compartments = {
            name: {"initial": size, "vector": name in self.vectors}
            | ({"role": self.roles[name]} if name in self.roles else {})
            for name, size in self.initial.items()
        }
        parameters = {
            name: {"default": value, "share": name == self.lever, "campaign": name == self.lever}
            for name, value in (self.rates | self.numbers).items()
        }
        flows = [
            {key: name for key, name in {"from": each.source, "to": each.target}.items() if name}
            | {"rate": each.rate, "infection": each.infection}
            for each in self.flows
        ]
        top = {"id": "random", "time_unit": self.time_unit, "horizon": self.horizon}
        tables = {"compartments": compartments, "parameters": parameters, "flows": flows}
        return models.parse_model(tomlkit.dumps(top | tables))

    def solved(self, start, until, **values):
        """SciPy's solution of the flows as they are written: a function from times to sizes."""
        names, scope = [*self.initial], self.rates | self.numbers | values
        rates = compile(f"[{', '.join(each.rate for each in self.flows)}]", "rates", "eval")
        effects = np.array(
            [[(f.target == name) - (f.source == name) for f in self.flows] for name in names]
        )
        found = solve_ivp(
            lambda _time, y: effects @ eval(rates, scope | dict(zip(names, y, strict=True))),
            (0, until),
            [start[name] for name in names],
            "LSODA",
            dense_output=True,
            rtol=1e-9,
            atol=1e-20,
        )
        assert found.success
        return lambda times: dict(zip(names, found.sol(times), strict=True))


def sketch(seed):
    """SIS or SIR, with any of: latency, waning, births, vaccine, treatment, a strain, a vector."""
    draw = random.Random(seed)

    def has(chance):
        return draw.random() < chance

    def between(low, high):
        return round(draw.uniform(low, high), 4)

    initial, roles = {"S": 980, "I": 20}, {"I": "infectious"}
    rates = {"g": between(0.1, 0.3), "b": between(0.25, 0.9)}
    entry, end = "E" if has(0.5) else "I", "R" if has(0.7) else "S"
    initial |= {name: 0 for name in (entry, end) if name not in initial}
    flows, vectors, infector = [Flow("I", end, ("g", "I"))], (), "I"
    if has(0.2):
        initial |= {"U": 2000, "Z": 0}
        roles["Z"], vectors, infector = "infectious", ("U", "Z"), "Z"
        rates |= {"a": between(0.1, 0.3), "m": between(0.08, 0.15)}
        flows += [Flow(None, "U", ("m", "2000")), Flow("U", "Z", ("a", "U", "I", "0.001"), True)]
        flows += [Flow(name, None, ("m", name)) for name in vectors]
    flows.append(Flow("S", entry, ("(1 - c)", "b", "S", infector, "0.001"), True))
    if entry == "E":
        roles["E"], rates["k"] = "infected", between(0.1, 0.5)
        flows.append(Flow("E", "I", ("k", "E")))
        if has(0.4):
            rates["p"] = between(0.05, 0.5)
            flows.append(Flow("E", "I", ("p", "E", "I", "0.001")))
    if end == "R" and has(0.5):
        rates["w"] = between(0.01, 0.05)
        flows.append(Flow("R", "S", ("w", "R")))
    if has(0.25):
        rates["h"] = between(0.2, 0.5)
        flows.append(Flow("I", end, ("h", "I", "(1 / (1 + I / 5))")))
    elif not vectors and has(0.25):
        initial["J"], roles["J"], rates["b2"] = 5, "infectious", between(0.25, 0.9)
        flows += [Flow("S", "J", ("(1 - c)", "b2", "S", "J", "0.001"), True)]
        flows += [Flow("J", end, ("g", "J"))]
    if has(0.3):
        initial["V"] = 0
        rates |= {"nu": between(0.002, 0.01), "om": between(0.01, 0.05)}
        flows += [Flow("S", "V", ("nu", "S")), Flow("V", "S", ("om", "V"))]
    if has(0.6):
        rates |= {"mu": between(0.005, 0.02), "d": between(0.005, 0.03)}
        flows += [Flow(None, "S", ("mu", "1000")), Flow("I", None, ("d", "I"))]
        flows += [Flow(name, None, ("mu", name)) for name in initial if name not in vectors]
    elif end == "R" and has(0.6):
        # Births that equal the deaths, with a share of them immune.
        living = [name for name in initial if name not in vectors]
        rates["mu"], share, everyone = between(0.005, 0.02), between(0, 0.4), " + ".join(living)
        flows += [Flow(name, None, ("mu", name)) for name in living]
        flows += [Flow(None, "S", ("mu", f"(1 - {share})", f"({everyone})"))]
        flows += [Flow(None, "R", ("mu", f"{share}", f"({everyone})"))]
    return Sketch(initial, roles, rates, {"c": between(0, 0.5)}, tuple(flows), vectors)


def with_counters(model, _draw):
    """One for cases to date, and one in which all the dead end."""
    cases = [Flow(None, "Cases", each.factors) for each in model.flows if each.infection]
    is_death = [not each.target and each.source not in model.vectors for each in model.flows]
    flows = [
        replace(each, target="Dead") if dies else each
        for each, dies in zip(model.flows, is_death, strict=True)
    ]
    added = {"Cases": 40} | ({"Dead": 7} if any(is_death) else {})
    return replace(model, initial=added | model.initial, flows=(*flows, *cases))


def reordered(model, draw):
    def shuffled(items):
        return draw.sample([*items], len(items))

    flows = [replace(each, factors=tuple(shuffled(each.factors))) for each in model.flows]
    return replace(model, initial=dict(shuffled(model.initial.items())), flows=(*shuffled(flows),))


def split(model, _draw):
    parts = [
        replace(each, factors=(share, *each.factors))
        for each in model.flows
        for share in ("0.25", "0.75")
    ]
    return replace(model, flows=tuple(parts))


def netted(model, _draw):
    """Each pair of opposite flows as one, an infection keeping its direction."""
    flows = []
    for each in sorted(model.flows, key=lambda flow: not flow.infection):
        opposite = [f for f in flows if (f.source, f.target) == (each.target, each.source)]
        if opposite:
            net = f"({opposite[0].rate} - {each.rate})"
            flows[flows.index(opposite[0])] = replace(opposite[0], factors=(net,))
        else:
            flows.append(each)
    return replace(model, flows=tuple(flows))


def by_equation(model, _draw):
    """As a paper prints it: one net flow into each compartment, and the infections apart."""
    flows = [replace(each, source=None) for each in model.flows if each.infection]
    for name in model.initial:
        gains = [f.rate for f in model.flows if f.target == name and not f.infection]
        losses = [f.rate for f in model.flows if f.source == name]
        net = " - ".join([" + ".join(gains), *losses])
        flows.append(Flow(None, name, (net,)) if gains else Flow(name, None, (" + ".join(losses),)))
    return replace(model, flows=tuple(flows))


def new_name(name):
    return {"R": "Dead", "S": "R", "c": "g", "g": "c"}.get(name, f"{name}_x")


def renamed(model, _draw):
    """With names that mislead, so that nothing can go by them."""

    def text(old):
        return old and re.sub(r"[A-Za-z]\w*", lambda word: new_name(word[0]), old)

    tables = {
        table: {new_name(name): value for name, value in getattr(model, table).items()}
        for table in ("initial", "roles", "rates", "numbers")
    }
    flows = tuple(
        Flow(text(f.source), text(f.target), tuple(map(text, f.factors)), f.infection)
        for f in model.flows
    )
    vectors = tuple(map(new_name, model.vectors))
    return replace(model, **tables, flows=flows, vectors=vectors, lever=new_name(model.lever))


def in_weeks(model, _draw):
    rates = {name: 7 * value for name, value in model.rates.items()}
    return replace(model, rates=rates, horizon=model.horizon / 7, time_unit="week")


REWRITINGS = (with_counters, reordered, split, netted, by_equation, renamed, in_weeks)
