"""Models that the catalog does not have, with closed forms that are easy to check."""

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
