"""Array types shared by every stage."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
USUAL_LEVEL = 0.95


def quantiles(level: float) -> FloatArray:
    """The quantiles of an interval's lower limit, the median, and its upper limit."""
    return np.round([(1 - level) / 2, 0.5, (1 + level) / 2], 10)
