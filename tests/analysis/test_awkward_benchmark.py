"""The quick form of benchmarks/awkward: the same stocks and scoring, on fewer seeds."""

from functools import cache

import numpy as np
import pytest
from scipy.stats import binom

from benchmarks.awkward.kinds import FALLING, KINDS, SOUND
from benchmarks.awkward.scoring import Score, score

ENOUGH_UNWARNED, MOST_STOCKS, BATCH = 40, 100, 10
AIM, TOO_OFTEN = 0.05, 0.25


def most_misses(unwarned):
    """The most that a true rate of 5%, which is what a 95% interval promises, gives 199 times in 200."""
    return binom.ppf(0.995, unwarned, AIM)


@cache
def scored(kind):
    """Stocks until enough are unwarned. A kind that is nearly always warned of stops early."""
    found = Score()
    while found.unwarned < ENOUGH_UNWARNED and found.stocks < MOST_STOCKS:
        score(kind, range(found.stocks, found.stocks + BATCH), found)
        if found.unwarned < found.stocks / 4 and found.stocks >= 2 * BATCH:
            break
    return found


def test_the_limit_on_misses_would_catch_a_true_rate_of_a_quarter():
    assert binom.sf(most_misses(ENOUGH_UNWARNED), ENOUGH_UNWARNED, TOO_OFTEN) > 0.9


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != FALLING])
def test_an_unwarned_goal_seldom_misses_the_truth(kind):
    found = scored(kind)
    assert found.missed_across_curves <= most_misses(found.unwarned)
    assert np.mean(found.gains or [0]) < 0.03
    if len(found.cut_errors) > found.stocks:
        assert abs(np.mean(found.cut_errors)) < 0.07


def test_a_fall_in_productivity_is_warned_of_three_times_in_four_and_a_steady_stock_once_in_ten():
    """A fall that escapes the test leaves a goal that misses, so this kind is judged by its warnings."""
    falling, steady = (score(kind, range(120)) for kind in (FALLING, SOUND[1]))
    assert falling.changed >= 0.75 * falling.stocks
    assert steady.changed <= 0.1 * steady.stocks


def test_most_sound_stocks_draw_no_warning():
    scores = [scored(kind) for kind in SOUND]
    assert sum(found.warned for found in scores) <= 0.2 * sum(found.stocks for found in scores)
