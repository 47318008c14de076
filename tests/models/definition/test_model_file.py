import re

import numpy as np
import pytest

import models
from models import Scenario
from tests.harness import ROOT
from tests.own_models import SIS, groups, sis


def test_a_sixth_model_needs_only_its_file():
    result = models.simulate(sis())
    logistic = (2000 / 3) / (1 + (2000 / 3 - 1) * np.exp(-0.2 * result.time))
    assert result.series["I"] == pytest.approx(logistic, rel=1e-6)
    assert result.r0 == pytest.approx(3)
    assert models.thresholds(result.scenario) == {"c": [pytest.approx(2 / 3)]}
    assert result.scenario.model.equations == {
        "S": "- force * S + gamma * I",
        "I": "force * S - gamma * I",
    }


def test_no_code_names_a_model():
    quoted = "|".join(f'"{model.id}"' for model in models.list_models())
    for folder in ("models", "components", "server", "assets"):
        for path in [*(ROOT / folder).rglob("*.py"), *(ROOT / folder).rglob("*.js")]:
            code = re.sub(r'""".*?"""', "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
            assert not re.search(quoted, code), path


@pytest.mark.parametrize("count", [2, 3, 10])
def test_r0_with_several_groups(count):
    assert models.simulate(groups(count)).r0 == pytest.approx(5)


@pytest.mark.parametrize(
    ("births", "settles_at"),
    [
        ("0.02 * S * (1 - S / 4000)", 2000),
        ("0.01 * (S + I)", 1000),
        ("0.02 * S", None),
        ("0.02 * S ** 1.1", None),
    ],
)
def test_births_that_depend_on_the_population(births, settles_at):
    flows = f'[[flows]]\nto = "S"\nrate = "{births}"\n[[flows]]\nfrom = "S"\nrate = "0.01 * S"'
    state = models.disease_free_state(Scenario(sis(more=flows)))
    assert state == (settles_at and {"S": pytest.approx(settles_at, rel=1e-9), "I": 0})


@pytest.mark.parametrize("width", [0.3, 1e-4])
def test_both_thresholds_are_found_however_close(width):
    shape = f"gamma * (1 + (c - 0.4321) ** 2 - {width} ** 2)"
    found = models.thresholds(Scenario(sis("(1 - c) * beta", shape)))["c"]
    assert found == pytest.approx([0.4321 - width, 0.4321 + width], abs=1e-9)


def test_powers_are_differentiated():
    scenario = Scenario(sis('"gamma * I"', '"I ** 1.5 + 2 ** I"'))
    found = models.jacobian(scenario, {"S": 0, "I": 4})
    assert found[0, 1] == pytest.approx(1.5 * 2 + 16 * np.log(2))


def test_windows_text_is_read():
    assert models.simulate(
        models.parse_model("\ufeff" + SIS.replace("\n", "\r\n"))
    ).r0 == pytest.approx(3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"gamma * I"', '"gama * I"', "Did you mean gamma"),
        ('"gamma * I"', '"gamma ^ I"', "not \\^"),
        ('"gamma * I"', "\"__import__('os')\"", "not allowed"),
        ('"gamma * I"', '"I.real"', "not allowed"),
        ('"gamma * I"', '"gamma * "', "not arithmetic"),
        ('"gamma * I"', f'"{"-" * 40}I"', "nested 30 deep"),
        ('"gamma * I"', f'"{"I+" * 300}I"', "500 characters"),
        ("beta * I / N", "force", "defined by each other"),
        ("beta = {", "horizon = {", "reserved"),
        ("beta = {", "S = {", "used twice"),
        ("infection = true", "", "No flow is an infection"),
        ('to = "S"', 'to = "X"', "not known"),
        ("default = 0,", "default = 2,", "is a share"),
        ("horizon = 400", "horizon = ", "not valid TOML"),
        ("horizon = 400", "horizon = -1", "horizon"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(old, new, words):
    with pytest.raises(models.ModelError, match=words):
        sis(old, new)


@pytest.mark.parametrize("model", models.list_models(), ids=lambda model: model.id)
def test_every_catalog_model_is_fully_described(model):
    assert model.citation
    assert model.description
    defaults = Scenario(model).values
    for key, quantity in model.quantities.items():
        assert quantity.label != quantity.symbol
        assert quantity.meaning
        assert quantity.slider[0] <= defaults[key] <= quantity.slider[1]
    for preset in model.presets:
        assert Scenario.from_preset(model, preset).changed


def test_released_ids_and_defaults_never_change():
    """Stored links leave defaults out, so a change here would change what they mean."""
    released = (ROOT / "tests/data/released-defaults.txt").read_text(encoding="utf-8").splitlines()
    present = {
        f"{model.id} {key} {quantity.default}"
        for model in models.list_models()
        for key, quantity in model.quantities.items()
    }
    assert released
    assert set(released) <= present
