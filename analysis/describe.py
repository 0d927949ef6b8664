"""Settings in words, for comparing scenarios and for the record in an export."""

from analysis.models.percentile_approach import HARVEST_LEVELS, TIERS, percents_label
from analysis.models.registry import MODELS
from analysis.notes import year_list
from analysis.passage.days import day_label, day_of
from analysis.passage.expansions import Expansions
from analysis.settings import EXPANSION_LABELS, LINE_LABELS, Override, PercentileSettings, Settings
from analysis.state_space.priors import Priors

SUGGESTED = "suggested"


def _years(years: tuple[int, ...] | None, unset: str = SUGGESTED) -> str:
    return unset if years is None else year_list(years) or "none"


def _span(span: tuple[int, int] | None, unset: str) -> str:
    return f"{span[0]}–{span[1]}" if span else unset


def _override(override: Override) -> str:
    if override.passage is not None:
        value = f"{override.passage:,.0f}" + (f" (SE {override.se:,.0f})" if override.se else "")
    else:
        value = EXPANSION_LABELS[override.method].lower() if override.method else "unchanged"
    scope = f" under {EXPANSION_LABELS[override.only_with].lower()}" if override.only_with else ""
    return f"{override.year}: {value}{scope}"


def describe(settings: Settings, in_full: bool = False) -> dict[str, str]:
    """Every setting that can change a computed number, by its name on the page.

    `in_full` adds those that are usually too rare to mention.
    """
    weir, run, model = settings.weir, settings.run, settings.state_space
    window = " to ".join(day_label(day_of(day)) for day in weir.rain_window or ())
    words = {
        "Line": LINE_LABELS[settings.line] if settings.line else SUGGESTED,
        "Expansion": SUGGESTED if settings.expansion == "auto" else EXPANSION_LABELS[settings.expansion],
        "Overrides": "; ".join(map(_override, settings.overrides)) or "none",
        "Base years": _years(weir.base_years),
        "Late starts": _years(weir.late_starts),
        "Complete ends": _years(weir.complete_ends),
        "Rain window": window or SUGGESTED,
        "Jacks": ("counted" if weir.include_jacks else "left out")
        + (f", up to age {weir.oldest_jack}" if weir.oldest_jack else ""),
        "Harvest-rate years": _years(run.harvest_rate_years, "all"),
        "Fixed ages": ", ".join(f"{age}: {share:g}" for age, share in run.fixed_ages) or "none",
        "Complete a brood from": f"{run.min_returned:.0%} returned",
        "Model": MODELS[settings.model].label,
        "Brood years": _span(settings.brood_years, "all"),
        "Dropped years": _years(settings.omit),
        "Bias correction": "on" if settings.bias_correction else "off",
        "Yield fraction": f"{100 * settings.yield_fraction:g}% of MSY",
        "Intervals": f"{100 * settings.interval:g}%",
        "Round to": f"{settings.round_to:,}" if settings.round_to else SUGGESTED,
        "Seed": str(settings.seed),
        "Measurement error": settings.measurement_error or SUGGESTED,
        "Trend": f"{settings.trend_years} years"
        + (f" without {omitted}" if (omitted := year_list(settings.trend_omit)) else ""),
    }
    if settings.varies_in_time or in_full:
        words["Productivity of"] = _span(settings.productivity_years, "all broods")
    if run.anchor or in_full:
        words["Anchor series"] = run.anchor or "the first"
    if in_full or not settings.uses_curve or settings.percentile != Settings().percentile:
        words |= describe_percentiles(settings.percentile)
    if settings.uses_sampler:
        words |= {
            "State-space curve": MODELS[model.curve].label,
            "Extra error of each series": "estimated" if model.extra_error else "only where it has no CVs",
            "State-space years": _span(model.years, SUGGESTED),
            "State-space ages": _span(model.ages, SUGGESTED),
            "Default CV of complete counts": f"{model.count_cv:g}",
            "CV of expanded counts": "the expansion's"
            + (" and the count's" if model.add_count_cv else " alone"),
            "Default CV of harvests": f"{model.harvest_cv:g}",
            "Default effective age sample": f"{model.sample_size:g}",
            "Harvest rates": "each flat on 0–1" if model.flat_harvest_rates else "from one distribution",
            "Sampler run": "long" if model.long_run else "quick",
        }
        words |= {f"Prior, {Priors.model_fields[name].title}": f"{value:g}" for name, value in model.priors}
    return words


def describe_percentiles(chosen: PercentileSettings) -> dict[str, str]:
    rule = (
        percents_label(chosen.percents)
        if chosen.percents
        else TIERS[chosen.tier].name
        if chosen.tier
        else SUGGESTED
    )
    return {"Stated harvest rate": HARVEST_LEVELS[chosen.harvest or ""].lower(), "Percentiles": rule}


def differences(settings: Settings, other: Settings) -> dict[str, str]:
    """The settings that differ from the other's, with their values here."""
    theirs = describe(other.replace(model=settings.model), in_full=True) | {
        "Model": MODELS[other.model].label
    }
    ours = describe(settings, in_full=True)
    if not settings.varies_in_time:
        del ours["Productivity of"]
    return {name: value for name, value in ours.items() if theirs[name] != value}


def describe_seasons(expansions: Expansions) -> dict[str, str]:
    """What the weir's settings came to, whether chosen or suggested, under the names of `describe`."""
    years, roles = expansions.seasons.years, expansions.roles
    return {
        "Base years": year_list(years[roles.base]) or "none",
        "Late starts": year_list(years[roles.late_start]) or "none",
        "Complete ends": year_list(years[~roles.early_end & ~roles.base]) or "none",
        "Rain window": " to ".join(map(day_label, roles.rain_window)),
    }


def change_in_words(before: Settings, after: Settings) -> str:
    """A change of settings as Undo names it, such as "dropping 1991"."""
    changed = differences(after, before)
    if changed.keys() == {"Dropped years"}:
        dropped, restored = set(after.omit) - set(before.omit), set(before.omit) - set(after.omit)
        parts = (("dropping", dropped), ("restoring", restored))
        return " and ".join(f"{verb} {year_list(years)}" for verb, years in parts if years)
    if len(changed) == 1:
        return "setting {} to {}".format(*next((name.lower(), value[:80]) for name, value in changed.items()))
    if changed:
        return f"changing {len(changed)} settings"
    return "changing a setting" if before.proposal == after.proposal else "changing the proposed goal"
