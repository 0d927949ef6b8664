"""The methods from the brood table to the goal, in paragraphs that say what this review really did."""

from analysis import Review
from analysis.goals.percentile import Percentiles
from analysis.models.curves import BEVERTON_HOLT, RICKER
from analysis.models.fit import Fit
from analysis.models.percentile_approach import ordinal, rule_name
from analysis.models.registry import MODELS
from analysis.notes import fact_of, year_list
from components.exhibits.curve import covariate_exhibits
from components.exhibits.methods import methods_state_space
from components.exhibits.methods.equation import Equation, paragraphs_of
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
        return present(
            *methods_state_space.process(review, broods),
            *covariates,
            *methods_state_space.observations(review),
            _named_once(notes),
            *methods_state_space.fitting(review),
        )
    years = review.settings.productivity_years
    span = (
        (f"the broods of {year_list(y for y in review.used_years if years[0] <= y <= years[1])}")
        if years
        else "them all"
    )
    *curve, last = paragraphs_of(
        MODELS[review.model].methods,
        broods=broods,
        span=span,
        draws=f"{len(fit.draws.beta):,}",
        max_phi=fit.max_phi,
    )
    seed = f", with seed {review.settings.seed}" if review.is_fitted_here else ""
    return present(*curve, f"{last}{seed}.", *covariates, notes)


def _named_once(notes: str) -> str:
    """Each note stands alone on the page, so each names the model afresh."""
    return notes.replace(". The state-space model ", ". The model ")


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
        f"range ran from the {low} to the {high[0]} percentile"
        if high
        else f"lower bound was the {low} percentile"
    )
    if found.rule is None:
        return f"By choice, the {span}."
    if review.settings.percentile.tier:
        origin = " of Bue and Hasbrouck" if found.rule.startswith("old") else ""
        return f"The review took the tier “{rule_name(found.rule)}”{origin}, whose {span}."
    if found.rule == "fished":
        return f"The harvest rate was 40% or more, so the {span}."
    return f"That put the stock in tier {found.tier}, whose {span}."


def goal(review: Review) -> list[str]:
    found, texts = review.goal, []
    if fit := review.fit:
        texts += _bias_correction(fit, review.settings.bias_correction)
        texts += _reference_points(review, fit) if found else []
    rounding = (
        f"The range, {found.unrounded.replace('–', ' to ')} fish, was rounded to the nearest {found.step:,}, "
        f"which gave {found.in_words}."
        if found
        else "No goal range was computed."
    )
    return present(*texts, f"{rounding} {notes_on(review, 'goal')}")


def _bias_correction(fit: Fit, is_applied: bool) -> list[str]:
    if not is_applied:
        return [
            "No bias correction was applied, so the reference points describe median recruitment, and "
            "ln α′ below is ln α as fitted."
        ]
    return [
        "The bias correction was applied, so that the reference points describe mean recruitment:",
        Equation(f"ln(α′) = ln(α) + frac[σ^2; {'2(1 − φ^2)' if fit.has_phi else '2'}]."),
    ]


def _reference_points(review: Review, fit: Fit) -> list[str]:
    lead = "The escapement S_MSY that gives the maximum sustained yield (MSY) was"
    if fit.curve is RICKER:
        solved = [
            f"{lead} solved exactly (Scheuerell 2016):",
            Equation("S_MSY = frac[1 − W(e^[1 − ln(α′)]); β],"),
            "where W is Lambert's function. The expected yield Y from any escapement S was",
            Equation("Y = α′S e^[−βS] − S."),
        ]
    elif fit.curve is BEVERTON_HOLT:
        solved = [
            lead,
            Equation("S_MSY = frac[α′^[1/2] − 1; β],"),
            "and the expected yield Y from any escapement S was",
            Equation("Y = frac[α′S; 1 + βS] − S."),
        ]
    else:
        solved = [
            f"{lead} the break point, 1/β. The expected yield Y from any escapement S was",
            Equation("Y = α′min(S, 1/β) − S."),
        ]
    return [
        *solved,
        "The goal range was the span of escapements whose expected yield was at least "
        f"{fraction_label(review.settings.yield_fraction)} of MSY."
        + (" Each bound was the median of that bound over the draws." if fit.uses_medians else ""),
    ]


def chances(review: Review) -> list[str]:
    if review.yields is None:
        return []
    return [
        "The optimal yield profile gave, for each escapement, the share of the posterior draws in which the "
        "expected yield reached a stated fraction of that draw's MSY. The overfishing profile gave the share "
        "in which it fell short because the escapement was too low."
        + (
            " A draw with no MSY was counted as overfished at every escapement."
            if review.yields.share_without_msy
            else ""
        )
    ]


def sensitivity(review: Review) -> list[str]:
    if review.goal is None or not review.is_fitted_here:
        return []
    year = "brood year" if review.uses_curve else "year"
    expanded = review.passage and review.passage.chosen
    methods = ", under every expansion method that the data supported" if expanded else ""
    own = (
        " Each of these used the state-space model itself. To leave one brood out, the draws were reweighted "
        "by Pareto-smoothed importance sampling where the weights were sound and the change was small, and "
        "the model was fitted again elsewhere. Changes of under about 3% are within sampling error."
        if review.uses_sampler
        else ""
    )
    return [
        f"The analysis was repeated with each {year} left out in turn{methods}. It was also repeated on the "
        f"years up to each {year}, to show how the goal would have changed as the record grew.{own}"
    ]
