"""What a column can mean in each kind of table."""

from analysis.stock import Kind

IGNORE = "ignore"
LABELS = {
    "date": "Date",
    "year": "Year",
    "month": "Month",
    "day": "Day of the month",
    "day_of_year": "Day of the year",
    "count": "Daily count",
    "adults": "Adults",
    "jacks": "Jacks",
    "rainfall": "Rainfall",
    "harvest": "Harvest",
    "harvest_cv": "CV of harvest",
    "harvest_se": "Standard error of harvest",
    "harvest_above": "Harvest above the count",
    "harvest_above_cv": "CV of harvest above the count",
    "harvest_above_se": "Standard error of harvest above the count",
    "harvest_marine": "Harvest at sea",
    "harvest_marine_cv": "CV of harvest at sea",
    "harvest_marine_se": "Standard error of harvest at sea",
    "escapement": "Escapement",
    "escapement_cv": "CV of escapement",
    "escapement_se": "Standard error of escapement",
    "spawners": "Spawners",
    "spawners_cv": "CV of spawners",
    "spawners_se": "Standard error of spawners",
    "index": "One of several series of escapement",
    "index_cv": "CV of that series",
    "index_se": "Standard error of that series",
    "series": "Name of the series",
    "covariate": "A covariate (named in the heading)",
    "name": "Name of the covariate",
    "se": "Standard error",
    "run": "Total run",
    "run_cv": "CV of the run",
    "run_se": "Standard error of the run",
    "recruits": "Recruits",
    "brood_ages": "Recruits of one age",
    "partial_recruits": "Recruits so far, of an unfinished brood",
    "share_returned": "Share of the brood that has returned",
    "broodstock": "Broodstock",
    "sample_size": "Age sample size",
    "ages": "One age class (named in the heading)",
    "age": "Age (a list of ages)",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "type": "Type of goal",
    "quantity": "Quantity",
    "value": "Value",
    "cv": "CV",
    "source": "Source",
    "fishery": "Fishery",
    "species": "Species",
    "stock": "Stock or site",
    "stage": "Adult or jack",
    "kind": "Kind of row",
    "line": "Odd or even line",
    "unit": "Unit",
    "statistic": "Statistic",
    "years": "One year's values (named in the heading)",
    "months": "One month's values (named in the heading)",
    "days": "One day's values (named in the heading)",
    "ln_alpha": "Draws of ln α",
    "ln_alpha_corrected": "Draws of ln α, bias-corrected",
    "alpha": "Draws of α",
    "beta": "Draws of β",
    "sigma": "Draws of σ",
    "phi": "Draws of φ",
    "beverton_holt": "1 for a Beverton-Holt curve",
    "hockey_stick": "1 for a hockey stick",
    IGNORE: "Not used",
}
_DAILY = ("date", "year", "month", "day", "day_of_year", "days", "months")
_SPAWNERS = ("year", "spawners", "spawners_cv", "spawners_se")
OTHER_STAGES = ("harvest_marine", "harvest_above")
"""Plain "harvest" is whatever else was taken before the count."""
_HARVEST = tuple(stage + error for stage in ("harvest", *OTHER_STAGES) for error in ("", "_cv", "_se"))
_SERIES = ("index", "index_cv", "index_se")
_GROUPS = ("species", "stock", "kind")
_UNFINISHED = ("brood_ages", "partial_recruits", "share_returned")
ROLES: dict[Kind, tuple[str, ...]] = {
    Kind.WEIR: (*_DAILY, "count", "adults", "jacks", "years", "stage", *_GROUPS),
    Kind.RAINFALL: (*_DAILY, "rainfall", "years", "unit", "stock", "statistic"),
    Kind.HARVEST: ("year", *_HARVEST, "broodstock", "ages", "age", "years", "fishery", *_GROUPS),
    Kind.ESCAPEMENT_AGES: ("year", "ages", "age", "value", "years", "statistic", *_GROUPS),
    Kind.BROODSTOCK: ("year", "broodstock", "age", "years", *_GROUPS),
    Kind.ESCAPEMENT: (
        *("year", "escapement", "escapement_cv", "escapement_se", *_HARVEST, "run", "broodstock"),
        *("jacks", "ages", "years", "fishery", "line", *_SERIES, *_GROUPS),
    ),
    Kind.RUN: (
        *_SPAWNERS,
        *_HARVEST,
        "run",
        "run_cv",
        "run_se",
        "sample_size",
        "jacks",
        "ages",
        "years",
        "line",
        *_SERIES,
        *_GROUPS,
    ),
    Kind.BROOD: (*_SPAWNERS, "recruits", "ages", "age", *_UNFINISHED, "years", "line", *_GROUPS),
    Kind.GOALS: ("year", "lower", "upper", "type", "line", *_GROUPS),
    Kind.FIELD_ESTIMATES: ("year", "quantity", "value", "cv", "sample_size", "source", "ages"),
    Kind.INDICES: ("year", "series", "value", "cv", "se", *_GROUPS),
    Kind.COVARIATES: ("year", "covariate", "name", "value", "years", "stock"),
    Kind.DRAWS: (
        "ln_alpha",
        "ln_alpha_corrected",
        "alpha",
        "beta",
        "sigma",
        "phi",
        "beverton_holt",
        "hockey_stick",
    ),
}


def roles_for(kind: Kind | None) -> list[tuple[str, str]]:
    """The roles that a column can have in a kind of table, each with its label. With no kind, every role.

    >>> roles_for(Kind.BROODSTOCK)[:2]
    [('year', 'Year'), ('broodstock', 'Broodstock')]
    """
    roles = LABELS if kind is None else (*ROLES[kind], IGNORE)
    return [(role, LABELS[role]) for role in roles]
