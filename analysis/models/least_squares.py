"""A least-squares line, which the expansions and the Ricker fit share."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class Line:
    x: FloatArray
    y: FloatArray
    intercept: float
    slope: float
    variance: float
    """Residual mean square, on n − 2 degrees of freedom."""
    x_mean: float
    x_sum_squares: float

    @property
    def df(self) -> int:
        return len(self.x) - 2

    @property
    def r_squared(self) -> float:
        total = float(np.sum((self.y - self.y.mean()) ** 2))
        return 1 - self.variance * self.df / total if total > 0 else float("nan")

    def predict(self, x: FloatArray | float) -> FloatArray:
        return self.intercept + self.slope * np.asarray(x)

    def leverage(self, x: FloatArray | float) -> FloatArray:
        return 1 / len(self.x) + (np.asarray(x) - self.x_mean) ** 2 / self.x_sum_squares

    def prediction_se(self, x: FloatArray | float) -> FloatArray:
        """Standard error of a new observation at x (Heinl, Miller and Bednarski 2014, equation 2)."""
        return np.sqrt(self.variance * (1 + self.leverage(x)))


def fit_line(x: FloatArray, y: FloatArray) -> Line | None:
    """The line through three or more points, or None when x does not vary."""
    if len(x) < 3 or np.ptp(x) <= 1e-12 * np.abs(x).max():
        return None
    x_mean, y_mean = float(x.mean()), float(y.mean())
    centred = x - x_mean
    sum_squares = float(centred @ centred)
    slope = float(centred @ (y - y_mean)) / sum_squares
    residuals = y - y_mean - slope * centred
    variance = float(residuals @ residuals) / (len(x) - 2)
    return Line(x, y, y_mean - slope * x_mean, slope, variance, x_mean, sum_squares)
