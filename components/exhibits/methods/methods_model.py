"""The methods from the brood table to the goal, in paragraphs that say what this review really did."""

from analysis import Review
from analysis.goals.percentile import Percentiles
from analysis.models.curves import RICKER
from analysis.models.percentile_approach import ordinal, rule_name
from analysis.models.registry import MODELS
from analysis.notes import fact_of, year_list
from components.exhibits.curve import covariate_exhibits
from components.exhibits.methods import methods_state_space
from components.exhibits.methods.methods_counts import notes_on, present
from components.exhibits.wording import counted, fraction_label


def model(review: Review) -> list[str]:
    notes = notes_on(review, "fit")
    if not review.uses_curve:
        return present(_percentiles(review), notes)
    if (fit := review.fit) is None:
        return present(f"No curve could be fitted. {fact_of(review.problem)}", notes)
    broods = f"{counted(len(review.used_years), 'brood year')} ({year_list(review.used_years)})"
    covariates = covariate_exhibits.methods(review) if review.covariates else []
    if review.model_input:
        return present(*methods_state_space.paragraphs(review, broods), *covariates, _named_once(notes))
    years = review.settings.productivity_years
    span = (
        (f"the broods of {year_list(y for y in review.used_years if years[0] <= y <= years[1])}")
        if years
        else "them all"
    )
    curve = MODELS[review.model].methods.format(
        broods=broods, span=span, draws=f"{len(fit.draws.beta):,}", max_phi=fit.max_phi
    )
    seed = f", with seed {review.settings.seed}" if review.is_fitted_here else ""
    return present(f"{curve}{seed}.", *covariates, notes)


def _named_once(notes: str) -> str:
    """Each note stands alone on the page, so each names the model afresh."""
    return notes.replace(". The state-space model ", ". It ")


def _percentiles(review: Review) -> str:
    if (found := review.percentiles) is None:
        problem = fact_of(review.problem)
        return f"The percentile approach (Clark and others 2014) could not be applied. {problem}"
    contrast = f"{found.contrast:.1f}" if found.spawners.min() > 0 else "unbounded"
    return MODELS[review.model].methods.format(
        years=f"{counted(len(found.years), 'year')} ({year_list(found.years)})",
        contrast=contrast,
        error=review.measurement_error,
        rule=_rule(review, found),
    )


def _rule(review: Review, found: Percentiles) -> str:
    low, *high = map(ordinal, found.percents)
    span = (
        f"range runs from the {low} to the {high[0]} percentile"
        if high
        else f"lower bound is the {low} percentile"
    )
    if found.rule is None:
        return f"By choice, the {span}."
    if review.settings.percentile.tier:
        origin = " of Bue and Hasbrouck" if found.rule.startswith("old") else ""
        return f"The review takes the tier “{rule_name(found.rule)}”{origin}, whose {span}."
    if found.rule == "fished":
        return f"The harvest rate is 40% or more, so the {span}."
    return f"That puts the stock in tier {found.tier}, whose {span}."


def goal(review: Review) -> list[str]:
    settings, found = review.settings, review.goal
    texts = []
    if fit := review.fit:
        correction = "σ² / (2(1 − φ²))" if fit.has_phi else "σ² / 2"
        texts.append(
            f"The bias correction is applied: reference points use ln α′ = ln α + {correction}, and so "
            "describe mean recruitment."
            if settings.bias_correction
            else "The bias correction is not applied: reference points use ln α as fitted, and so "
            "describe median recruitment."
        )
        if found:
            source = " (Scheuerell 2016)" if fit.curve is RICKER else ""
            texts.append(
                "The escapement that gives the maximum sustained yield (MSY), S_MSY, is solved exactly"
                f"{source}. The goal range holds the escapements whose expected yield is at least "
                f"{fraction_label(settings.yield_fraction)} of MSY."
            )
            if fit.uses_medians:
                texts.append("Each bound is the median of that bound over the draws.")
    if found:
        texts.append(
            f"The range, {found.unrounded.replace('–', ' to ')} fish, is rounded to the nearest "
            f"{found.step:,}, which gives {found.in_words}."
        )
    else:
        texts.append("No goal range is computed.")
    return present(f"{' '.join(texts)} {notes_on(review, 'goal')}")


def chances(review: Review) -> list[str]:
    if review.yields is None:
        return []
    return [
        "The chance of a good yield at an escapement is the share of the drawn curves whose expected yield "
        "there reaches the stated fraction of their own MSY. The chance of overfishing is the share for "
        "which it falls short because the escapement is too low."
        + (
            " A curve with no MSY counts as overfished at every escapement."
            if review.yields.share_without_msy
            else ""
        )
    ]


def sensitivity(review: Review) -> list[str]:
    if review.goal is None or not review.is_fitted_here:
        return []
    year = "brood year" if review.uses_curve else "year"
    expanded = review.passage and review.passage.chosen
    methods = ", under every expansion method that the data support" if expanded else ""
    own = (
        " Each rerun is of the state-space model itself. To leave one brood out, its draws are reweighted by "
        "Pareto-smoothed importance sampling where the weights are sound and the change is small, and it is "
        "fitted again elsewhere. Changes of under about 3% are within sampling error."
        if review.uses_sampler
        else ""
    )
    return [
        f"The analysis is run again with each {year} left out in turn{methods}. It is also run on the years "
        f"up to each {year}, to show how the answer has settled.{own}"
    ]
