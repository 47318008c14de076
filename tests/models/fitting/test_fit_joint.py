"""A fit's joint uncertainty: its draws, and its stored form."""

import json
from contextlib import suppress
from urllib.parse import quote

import numpy as np
import pytest
from scipy.stats import qmc

import models
from models import InputError, Scenario
from models.fitting import Joint, fit
from tests.models.fitting.test_fit import codes, school
from tests.own_models import sis

UNIT = qmc.Sobol(3, seed=0).random(4096)
# The boarding school's, as the first release wrote it. It must go on meaning the same.
RELEASED = (
    "1~beta~gamma~gsGzNwAAAACZk4pBgsGzNwAAAACZk4pBAMKiMjRBurUgQQsmCybXv2IxNEG-HCBBACUAJQC8wzI0Qbe"
    "JH0FOJE4kAADlNTRBrAAfQQMkAyQAPPg6NEE9eh5BGSQZJNc_UUI0Qc_uHUGGJIYkAELhSzRB3WEdQTElMSXvxKDb"
)


def assert_matches(r0, found):
    interval = found.r0_interval
    ends = pytest.approx([interval.low, interval.high], abs=0.1 * (interval.high - interval.low))
    assert np.quantile(r0, [0.025, 0.975]) == ends


def test_draws_keep_each_interval():
    found = school()
    beta, gamma = found.joint.draw(UNIT[:, :2]).T
    assert_matches(beta / gamma, found)
    for drawn, each in zip((beta, gamma), found.estimates.values(), strict=True):
        assert np.quantile(drawn, [0.025, 0.975]) == pytest.approx([each.low, each.high], rel=0.005)


def test_draws_follow_a_ridge_on_which_only_a_product_is_known():
    found = school(estimate=("beta", "c", "gamma"))
    beta, c, gamma = found.joint.draw(UNIT).T
    assert beta.max() > 5 * beta.min()
    assert_matches((1 - c) * beta / gamma, found)
    assert "joint_limited" in codes(found)


def test_draws_follow_a_ridge_on_which_only_a_ratio_is_known():
    counts = np.random.default_rng(0).poisson(750, 20)
    scenario = Scenario(sis(), initial={"I": 750})
    found = fit(
        scenario,
        range(50, 1050, 50),
        counts,
        "I",
        ["beta", "gamma"],
        "poisson",
        bounds={"gamma": (0.05, 2)},
        starts=2,
    )
    beta, gamma = found.joint.draw(UNIT[:, :2]).T
    assert "not_identifiable" in codes(found)
    assert gamma.max() > 5 * gamma.min()
    assert_matches(beta / gamma, found)


def test_the_most_extreme_draws_are_valid():
    corners = np.array(np.meshgrid(*[[0, 0.5, 1]] * 3)).reshape(3, -1).T
    drawn = school(estimate=("beta", "c", "gamma")).joint.draw(corners)
    assert np.isfinite(drawn).all()
    assert drawn.min() >= 0
    assert drawn[:, 1].max() <= 1


def test_it_travels_in_a_link_and_a_file():
    joint = school().joint
    text = joint.to_text()
    assert len(text) < 200
    assert quote(text) == text
    assert {Joint.from_text(text), Joint.from_dict(json.loads(json.dumps(joint.to_dict())))} == {
        joint
    }


def test_a_released_text_keeps_its_meaning():
    middle, low = Joint.from_text(RELEASED).draw(np.array([[0.5, 0.5], [0.025, 0.5]]))
    assert middle == pytest.approx([1.66923, 0.443450], rel=1e-5)
    assert low[0] / low[1] == pytest.approx(3.508, rel=1e-3)


def test_any_cut_or_slip_is_refused():
    cut = [RELEASED[:end] for end in range(len(RELEASED))]
    slips = [RELEASED[:at] + "7" + RELEASED[at + 1 :] for at in range(len(RELEASED))]
    for text in {*cut, *slips, None, "1~" * 9000, "1~β~AAAA"} - {RELEASED}:
        with pytest.raises(InputError, match="fit's uncertainty"):
            Joint.from_text(text)


@pytest.mark.parametrize(
    "data", [None, {}, {"version": 1}, {"version": 1, "keys": [1], "numbers": "AA"}]
)
def test_a_file_of_another_shape_is_refused(data):
    with pytest.raises(InputError, match="cannot be read"):
        Joint.from_dict(data)


def test_any_numbers_that_are_accepted_draw_valid_values():
    joint, random, accepted = Joint.from_text(RELEASED), np.random.default_rng(0), 0
    for _try in range(500):
        packed = np.frombuffer(joint.packed, np.uint8).copy()
        packed[random.integers(packed.size, size=6)] = random.choice([0, 0x7C, 0x7F, 0x80, 0xFF], 6)
        with suppress(InputError):
            drawn = Joint(joint.keys, packed.tobytes()).draw(UNIT[:32, :2])
            assert (np.isfinite(drawn) & (drawn >= 0)).all()
            accepted += 1
    assert 0 < accepted < 500


def test_it_is_checked_against_a_model():
    joint = Joint.from_text(RELEASED)
    joint.check(models.get_model("sir"))
    with pytest.raises(InputError, match="names “gamma”, which hbv-seir does not have"):
        joint.check(models.get_model("hbv-seir"))
    with pytest.raises(InputError, match="damaged"):
        Joint(("c", "gamma"), joint.packed).check(models.get_model("sir"))
