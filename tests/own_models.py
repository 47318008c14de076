"""Models that the catalog does not have, with closed forms that are easy to check."""

from pathlib import Path

import models

SIS = """
id = "sis"
time_unit = "day"
horizon = 400

[compartments]
S = { initial = "N - I" }
I = { initial = 1, role = "infectious" }

[parameters]
c = { default = 0, min = 0, max = 1, campaign = true, share = true }
beta = { default = 0.3, min = 0, max = 3 }
gamma = { default = 0.1, min = 0, max = 1 }
N = { default = 1000, min = 10, max = 1e6 }

[terms]
force = "(1 - c) * beta * I / N"

[[flows]]
from = "S"
to = "I"
rate = "force * S"
infection = true

[[flows]]
from = "I"
to = "S"
rate = "gamma * I"
"""


def sis(old="", new="", more=""):
    """The SIS model, with one piece of its text replaced and more added."""
    assert old in SIS
    return models.parse_model(SIS.replace(old, new, 1) + more)


def groups(count):
    """Groups of 100 in a ring, each infecting itself at 0.2 and the next at 0.3: R0 = 5."""
    names = range(count)
    compartments = "\n".join(
        f'S{i} = {{ initial = 99 }}\nI{i} = {{ initial = 1, role = "infectious" }}' for i in names
    )
    flows = "\n".join(
        f'[[flows]]\nfrom = "S{i}"\nto = "I{i}"\ninfection = true\n'
        f'rate = "(0.2 * I{i} + 0.3 * I{(i + 1) % count}) * S{i} / 100"\n'
        f'[[flows]]\nfrom = "I{i}"\nto = "S{i}"\nrate = "gamma * I{i}"'
        for i in names
    )
    return models.parse_model(
        f'id = "ring"\nhorizon = 200\n[compartments]\n{compartments}\n'
        f"[parameters]\ngamma = {{ default = 0.1 }}\n{flows}"
    )


def template(name):
    return next(each for each in models.list_templates() if each.id == name)


def dengue_text():
    """The worked example, as a reader of the docs would copy it."""
    page = (Path(__file__).parent.parent / "docs/reference/model-file.md").read_text("utf-8")
    return page.partition("```toml\n")[2].partition("```")[0]


def mixing_groups(count, more_flows=0, beta=0.3):
    """The text of SEIRV groups that all infect each other, with six flows each and some more."""
    names = range(count)
    lines = ['id = "groups"', 'time_unit = "day"', "horizon = 200", "[compartments]"]
    for i in names:
        lines += [f"S{i} = {{ initial = 990 }}", f'E{i} = {{ initial = 0, role = "infected" }}']
        lines += [f'I{i} = {{ initial = 10, role = "infectious" }}']
        lines += [f"R{i} = {{ initial = 0 }}", f"V{i} = {{ initial = 0 }}"]
    lines += ["[parameters]", "c = { default = 0, share = true, campaign = true }"]
    values = {"beta": beta, "sigma": 0.25, "gamma": 0.1, "nu": 1e-3, "omega": 2e-3, "move": 1e-3}
    lines += [f"{name} = {{ default = {value} }}" for name, value in values.items()]
    lines.append("[terms]")
    for i in names:
        met = " + ".join(f"{1 / (1 + abs(i - j)):.3f} * I{j}" for j in names)
        lines.append(f'force{i} = "(1 - c) * beta * ({met}) / 1000"')
    steps = [("E", "I", "sigma"), ("I", "R", "gamma"), ("S", "V", "nu")]
    steps += [("V", "S", "omega"), ("R", "S", "omega")]
    flows = [(f"S{i}", f"E{i}", f"force{i}") for i in names]
    flows += [(f"{a}{i}", f"{b}{i}", rate) for i in names for a, b, rate in steps]
    moves = [(kind, i, j) for j in range(1, count) for kind in "SEIRV" for i in names]
    flows += [(f"{k}{i}", f"{k}{(i + j) % count}", "move") for k, i, j in moves[:more_flows]]
    for source, target, rate in flows:
        lines += ["[[flows]]", f'from = "{source}"', f'to = "{target}"']
        lines += [f'rate = "{rate} * {source}"', *["infection = true"] * rate.startswith("force")]
    return "\n".join(lines)
