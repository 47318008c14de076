"""The chance of R0 below 1, and the campaign that gives it, against closed forms."""

import numpy as np
import pytest

from models import InputError, Scenario
from models.chance import Spread, chance_curve, level_for_chance, r0_spread
from tests.own_models import sis

SIR = Scenario("sir")
BETA = {"beta": (0.2, 0.4)}  # R0 is uniform from 2 to 4, times 1 - c


class Fitted:
    keys = ("beta", "gamma")

    def draw(self, unit):
        return np.column_stack([0.2 + 0.2 * unit[:, 0], np.full(len(unit), 0.4)])


def test_the_chance_for_a_ratio_of_two_ranges():
    found = r0_spread(SIR, {"beta": (0, 0.4), "gamma": (0.1, 0.2)})
    assert found.probability_below_one == pytest.approx(0.15 / 0.4, abs=0.005)


def test_a_range_replaces_a_joint_value():
    assert r0_spread(SIR, Spread(joint=Fitted())).median == pytest.approx(0.75, rel=1e-3)
    spread = Spread({"gamma": (0.1, 0.1)}, Fitted())
    assert r0_spread(SIR, spread).median == pytest.approx(3, rel=1e-3)


def test_equal_spreads_give_equal_draws():
    one, other = Spread({"c": [0, 1], **BETA}), Spread({**BETA, "c": (0, 1)})
    assert len({one, other}) == 1
    assert (r0_spread(SIR, one).values == r0_spread(SIR, other).values).all()


def test_a_linked_birth_rate_follows_the_death_rate():
    found = r0_spread(Scenario("hbv-seir"), {"mu": (1e-6, 1e-4)})
    assert (found.q025, found.q975) == pytest.approx([4.5 / 0.247] * 2, rel=1e-3)


def test_the_curve_ignores_the_range_of_its_lever():
    levels = np.linspace(0, 0.9, 10)
    curve = chance_curve(SIR, BETA | {"c": (0, 0.1)}, "c", levels)
    np.testing.assert_allclose(curve.chance, np.clip((1 / (1 - levels) - 2) / 2, 0, 1), atol=2e-3)
    np.testing.assert_allclose(curve.q975, 3.95 * (1 - levels), rtol=1e-3)


@pytest.mark.parametrize("chance", [0.01, 0.5, 0.9, 1])
def test_the_least_share_and_the_least_rate(chance):
    r0 = 2 + 2 * chance
    for lever, expected in {"c": 1 - 1 / r0, "gamma": r0 / 10}.items():
        found = level_for_chance(SIR, BETA, lever, chance)
        assert found.level == pytest.approx(expected, rel=2e-3)
        around = chance_curve(SIR, BETA, lever, [found.level * (1 - 1e-6), found.level]).chance
        assert around[0] < chance <= around[1] == found.chance


def test_no_campaign_may_be_enough():
    assert level_for_chance(SIR, {"beta": (0, 0.1)}, "c", 0.9).level == 0


def test_a_lever_that_falls_short_gives_its_best():
    found = level_for_chance(Scenario(sis("(1 - c)", "(1 - 0.6 * c)")), BETA, "c", 0.9)
    assert found.level is None
    assert (found.best_chance, found.best_level) == pytest.approx((0.25, 1), abs=2e-3)


@pytest.mark.parametrize("middle", [0.015, 0.42, 0.985])
def test_a_dip_between_two_points_of_the_grid_is_found(middle):
    scenario = Scenario(sis("(1 - c)", f"(0.26 + 100 * (c - {middle}) ** 2)"))
    found = level_for_chance(scenario, BETA, "c", 0.9)
    assert found.level == pytest.approx(middle - np.sqrt((1 / 3.8 - 0.26) / 100), abs=1e-4)
    out_of_reach = level_for_chance(scenario, BETA, "c", 0.99)
    assert out_of_reach.level is None
    assert out_of_reach.best_chance == pytest.approx((1 / 0.26 - 2) / 2, abs=2e-3)


def test_any_vaccination_is_enough_in_a_closed_population():
    more = '[compartments.V]\ninitial = 0\n[[flows]]\nfrom = "S"\nto = "V"\nrate = "c * S"'
    found = level_for_chance(Scenario(sis("(1 - c) * ", "", more)), BETA, "c", 0.9)
    assert (found.level, found.jumps) == (0, True)


@pytest.mark.parametrize(
    ("lever", "chance", "words"),
    [("c", 90, "0.9 for 90%"), ("c", 0, "more than 0"), ("d", 0.9, "no parameter")],
)
def test_bad_questions_are_refused(lever, chance, words):
    with pytest.raises(InputError, match=words):
        level_for_chance(SIR, BETA, lever, chance)
