"""The quick form of benchmarks/awkward: the same stocks and scoring, on fewer seeds."""

import numpy as np
import pytest

from benchmarks.awkward.kinds import KINDS, SOUND, UNTELLABLE
from benchmarks.awkward.scoring import score

STOCKS = 12


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in (*SOUND, *UNTELLABLE)])
def test_an_awkward_stock_seldom_gets_a_confident_wrong_goal(kind):
    found = score(kind, range(STOCKS))
    # With a true share of 10%, more than three of twelve would come up once in forty times.
    assert found.silently_wrong <= 3
    assert np.mean(found.gains or [0]) < 0.03
    if len(found.cut_errors) > STOCKS:
        assert abs(np.mean(found.cut_errors)) < 0.07


def test_most_sound_stocks_draw_no_warning_and_few_are_wrong():
    scores = [score(kind, range(40)) for kind in SOUND]
    assert sum(found.warned for found in scores) <= 0.2 * 80
    assert sum(found.silently_wrong for found in scores) <= 0.1 * 80
