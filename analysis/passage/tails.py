"""Whether a season that stopped early had really seen its run out.

Crews pull a weir when the daily counts have died away, so an early run looks truncated by its dates.
A season's start is judged in the same way, on its days in reverse.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray

QUIET_SHARE, SLACK_SHARE = 0.01, 0.02
FEWEST_QUIET_DAYS, MOST_QUIET_DAYS = 3, 5
# Before this share of a run has passed, quiet days are the wait for it.
RUN_BEGUN = 0.1
# Shares of the run still to come after a lull: few enough to end it, and few enough to outweigh the dates.
TRUSTED_REST, TOLERATED_REST = 0.05, 0.12
# The dates dispute a tail if they have twice as much of the run to come, and this much more.
DISPUTE = 0.1
# No tail settles it when the dates have more of the run to come than this.
BEYOND_TRUST = 1 / 3
# Counts broke off if they fell to nothing from days of this share each, with that share usually to come.
BUSY_DAY, BROKEN_REST = 0.03, 0.2
WITNESSES = 3


@dataclass(frozen=True, eq=False)
class Tails:
    """One value for each season."""

    quiet: BoolArray
    """Its last three to five days each had under 1% of its fish."""
    rest: FloatArray
    """What the longest seasons still had to come after days like its last. NaN unless those were slack."""
    witnessed: BoolArray
    """False where none of the longest seasons had such days while it was counted."""
    rest_by_date: FloatArray
    trusted: BoolArray
    """The longest seasons show that it is complete."""
    disputed: BoolArray
    """Its tail and its dates disagree widely, and the longest seasons do not settle it."""

    @property
    def tolerable(self) -> BoolArray:
        """Disputed, but taking it as whole errs less than expanding it would."""
        return self.disputed & (self.rest <= TOLERATED_REST)


def judge_tails(daily: FloatArray, counted: BoolArray, last_day: IntArray, longest: BoolArray) -> Tails:
    """Judge whether each season saw its run out.

    `longest` marks the seasons that are complete by their dates.
    """
    cumulative, at_end = daily.cumsum(axis=1), (np.arange(len(daily)), last_day)
    totals = cumulative[:, -1]
    begun = cumulative >= RUN_BEGUN * totals[:, None]
    lulls = _streaks((np.abs(daily) < QUIET_SHARE * cumulative) & begun)
    recent = cumulative - np.pad(cumulative, ((0, 0), (FEWEST_QUIET_DAYS, 0)))[:, :-FEWEST_QUIET_DAYS]
    slack_days = (np.abs(recent) < FEWEST_QUIET_DAYS * SLACK_SHARE * cumulative) & begun
    watched = _streaks(counted)[at_end]
    lengths = np.minimum(lulls[at_end], watched).clip(max=MOST_QUIET_DAYS)
    quiet = lengths >= FEWEST_QUIET_DAYS
    rest, sound = np.full(len(daily), np.nan), np.zeros_like(quiet)
    if (longest := longest & (totals > 0)).sum() < 2:
        return Tails(quiet, rest, sound, rest, sound, sound)
    to_come = 1 - cumulative[longest] / totals[longest, None]

    def after_first(days: BoolArray) -> tuple[float, bool]:
        """The usual share still to come, and whether enough seasons went on long enough to show it."""
        day = np.where(days[longest].any(axis=1), days[longest].argmax(axis=1), daily.shape[1] - 1)
        shares, went_on = to_come[np.arange(len(day)), day], last_day[longest] >= day + MOST_QUIET_DAYS
        shown = went_on.sum() >= min(WITNESSES, len(day))
        shares = np.sort(shares[went_on] if shown else shares)
        # One freak season must not decide for the rest.
        return float(shares[:-1].mean() if len(shares) > WITNESSES + 1 else shares.mean()), shown

    rest[slack_days[at_end] & (watched >= FEWEST_QUIET_DAYS)] = after_first(slack_days)[0]
    witnessed = np.full(len(daily), (slack_days & counted)[longest].any())
    for length in np.unique(lengths[quiet]).tolist():
        witnessed[lengths == length] = ((lulls >= length) & counted)[longest].any()
        share, shown = after_first(lulls >= length)
        most = TRUSTED_REST
        if share <= most and not shown:
            # These seasons were pulled by the same rule, so only their shorter pauses can show a pulsed run.
            share, most = after_first(lulls >= max(length - 2, 2))[0], TOLERATED_REST
        rest[lengths == length], sound[lengths == length] = share, share <= most
    by_date = to_come.mean(axis=0)[last_day]
    plausible = by_date <= 1 - RUN_BEGUN
    apart = plausible & (by_date >= np.maximum(2 * rest, rest + DISPUTE))
    trusted = sound & (by_date <= BEYOND_TRUST)
    return Tails(quiet, rest, witnessed, by_date, trusted, apart & ~trusted)


def broke_off(daily: FloatArray, last_day: IntArray, longest: BoolArray) -> BoolArray:
    """Seasons whose counts fall from a strong run to zeros, as when a washout is entered as no fish."""
    totals, rows = daily.sum(axis=1), np.arange(len(daily))
    last_fish = daily.shape[1] - 1 - (daily[:, ::-1] != 0).argmax(axis=1)
    before = daily[rows[:, None], (last_fish[:, None] - np.arange(FEWEST_QUIET_DAYS)).clip(min=0)]
    abrupt = (last_day - last_fish >= FEWEST_QUIET_DAYS) & (before.min(axis=1) > BUSY_DAY * np.abs(totals))
    if not (others := longest & ~abrupt & (totals > 0)).any():
        return np.zeros_like(abrupt)
    to_come = 1 - (daily[others].cumsum(axis=1) / totals[others, None]).mean(axis=0)
    return abrupt & (to_come[last_fish] > BROKEN_REST)


def judge_heads(daily: FloatArray, counted: BoolArray, first_day: IntArray, earliest: BoolArray) -> Tails:
    return judge_tails(daily[:, ::-1], counted[:, ::-1], daily.shape[1] - 1 - first_day, earliest)


def _streaks(flags: BoolArray) -> IntArray:
    """How many flagged days in a row end on each day."""
    running = flags.cumsum(axis=1)
    return running - np.maximum.accumulate(np.where(flags, 0, running), axis=1)
