"""The priors of the state-space model, as settings."""

from typing import Annotated

from pydantic import Field

from analysis.choices import Choices
from analysis.settings.declaration import Setting
from analysis.settings.text_forms import NUMBER


def _prior(label: str, help: str) -> Setting:
    section = "Priors of the curve" if label.startswith(("ln α", "β")) else ""
    return Setting(label, NUMBER, help, recorded_as=f"Prior, {label}", words="{:g}".format, section=section)


class Priors(Choices):
    """The defaults are those of Heinl, Miller and Bednarski (2014, Table 4 and Appendix A1)."""

    ln_alpha_mean: Annotated[
        float,
        Field(ge=0, le=10),
        _prior("ln α: mean", "Centre of the normal prior on productivity, which is cut off below zero."),
    ] = 0
    ln_alpha_sd: Annotated[
        float,
        Field(ge=0.01, le=1000),
        _prior(
            "ln α: standard deviation",
            "1,000 leaves productivity to the data. Use about 0.5 to borrow from similar stocks.",
        ),
    ] = 1000
    beta_mean: Annotated[
        float,
        Field(ge=0, le=1),
        _prior(
            "β: mean",
            "Centre of the normal prior on density dependence, which is cut off below zero. "
            "β is 1 divided by the escapement that gives the largest return.",
        ),
    ] = 0
    beta_sd: Annotated[
        float,
        Field(ge=1e-12, le=1000),
        _prior(
            "β: standard deviation",
            "In the units of β, per fish. 1,000 leaves density dependence to the data.",
        ),
    ] = 1000
    phi_sd: Annotated[
        float,
        Field(ge=0.01, le=1000),
        _prior(
            "φ: standard deviation",
            "The prior on serial correlation is normal around zero, within its bound. "
            "1,000 makes it flat, and 0.01 all but removes the correlation.",
        ),
    ] = 1000
    process_shape: Annotated[
        float,
        Field(ge=0.001, le=1000),
        _prior(
            "1/σ²: shape",
            "Of the gamma prior on the precision of recruitment. "
            "It weighs as much as twice this many brood years.",
        ),
    ] = 0.001
    process_rate: Annotated[
        float,
        Field(ge=0.001, le=1000),
        _prior(
            "1/σ²: rate",
            "Of the gamma prior on the precision of recruitment. "
            "Rate divided by shape is the prior's guess at σ².",
        ),
    ] = 0.001
    initial_shape: Annotated[
        float,
        Field(ge=0.01, le=1000),
        _prior(
            "First returns: shape",
            "Of the gamma prior on the precision of the returns whose parents were never counted.",
        ),
    ] = 0.1
    initial_rate: Annotated[
        float,
        Field(ge=0.01, le=1000),
        _prior(
            "First returns: rate",
            "Of the same prior. Rate divided by shape is its guess at the variance of their logs.",
        ),
    ] = 0.1
    maturity_weight: Annotated[
        float,
        Field(ge=0.1, le=100),
        _prior(
            "Maturity: weight of each age",
            "Of the Dirichlet prior on mean age at maturity. "
            "If the weights add up to less than 1, the oldest age takes the rest.",
        ),
    ] = 0.2
    harvest_rate_weight: Annotated[
        float,
        Field(ge=0.1, le=100),
        _prior(
            "Mean harvest rate: weight",
            "Both shapes of the beta prior on the mean harvest rate. "
            "1 is flat, and more pulls it towards 50%.",
        ),
    ] = 0.1
    omitted_sd: Annotated[
        float,
        Field(ge=1, le=10),
        _prior(
            "Omitted returns: standard deviation",
            "Of the log of an omitted brood year's return, around the typical run.",
        ),
    ] = 3
