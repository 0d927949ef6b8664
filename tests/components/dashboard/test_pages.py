"""Every page, figure and table, for every kind of stock."""

import contextlib
import csv
import io
import re
import sys
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from analysis import open_study
from analysis.saved_review import save_review
from analysis.settings import EXPANSION_LABELS
from components.exhibits.catalogue import steps
from components.exhibits.figures import FIGURES, standalone
from components.exhibits.view import NothingToShow, View
from components.pages.what_if import scenario_edits
from components.shell.application import ASSETS, dashboard
from components.shell.edits import covariate_edits, downloads, review_edits, setting_edits
from tests.components.exports.export_studies import noisy_broods, several_series, unfertilized
from tests.support.stocks import DATA, PUBLISHED, simulated_files
from tests.support.visitor import start_next, tour


def rows(header, row):
    return "\n".join([header, *map(row, range(2000, 2014))])


UPLOADS = {
    "three files": [DATA / "speel-2003" / f"{name}.csv" for name in ("weir", "rainfall", "harvest")],
    "weir alone": [DATA / "speel-2003" / "weir.csv"],
    "one season": [DATA / "klawock-2008" / "weir.csv"],
    "rain alone": [DATA / "speel-2003" / "rainfall.csv"],
    "no ages": [DATA / "redoubt-2003" / f"{name}.csv" for name in ("escapement", "harvest")],
    "brood table": [PUBLISHED / "redoubt-2003-brood.csv"],
    "straight line": {
        "b.csv": rows("year,spawners,recruits", lambda y: f"{y},{y % 7 + 1}00,{2 * (y % 7 + 1)}00")
    },
    "one age": {"r.csv": rows("year,spawners,harvest,age_2", lambda y: f"{y},{y % 7 + 1}00,{y % 5 + 3}00,1")},
    "all zeros": {"weir.csv": rows("date,count", lambda y: f"{y}-07-20,0\n{y}-08-{y % 20 + 10},0")},
    "too short": simulated_files(1, 5),
}


@pytest.mark.parametrize("name", ["speel-2003", "redoubt-2003", "klawock-2008"])
def test_every_page_draws_for_each_example(visitor, name):
    tour(visitor.do(review_edits.open_stored, name))
    assert visitor.text("goal-value")


@pytest.mark.parametrize("name", UPLOADS)
def test_every_page_draws_or_explains_for_each_kind_of_stock(visitor, name):
    tour(visitor.upload(UPLOADS[name]))
    assert len(visitor.find(id="goal-value") + visitor.find(id="no-goal")) == 1


@pytest.mark.parametrize(
    ("setting", "text"),
    [
        ("omit", "1983-1996"),
        ("model", "beverton-holt"),
        ("model", "percentile"),
        ("weir.base_years", "none"),
        ("model", "hockey-stick"),
    ],
)
def test_every_page_draws_or_explains_under_awkward_settings(visitor, setting, text):
    tour(visitor.do(setting_edits.set_setting, setting, text))
    assert "7,770" not in visitor.text("headline")


@pytest.mark.parametrize("model", ["ricker-ar1", "hockey-stick", "percentile"])
def test_every_page_draws_or_explains_with_covariates(visitor, model):
    visitor.do(review_edits.open_stored, "redoubt-2003").do(covariate_edits.add, "fertilizer (tons)")
    tour(visitor.do(covariate_edits.add, "spawners").do(setting_edits.set_setting, "model", model))
    assert bool(visitor.find(id="goal-value")) == (model != "hockey-stick")


def test_every_page_draws_for_a_lower_bound_alone_beside_a_last_review(visitor):
    visitor.do(start_next).do(setting_edits.set_setting, "model", "percentile")
    tour(visitor.do(setting_edits.set_setting, "percentile.percents", "25"))
    assert visitor.text("goal-value").startswith("at least")


def test_every_figure_is_valid_plotly_and_stands_alone(sampler_service):
    drawn = set()
    old, new, klawock = (open_study([name]) for name in ("speel-2003", "speel-2014", "klawock-2008"))
    for study in (old, replace(new, previous=old), klawock, several_series(), unfertilized()):
        view = View(study, lambda inputs: None if inputs.brief else sampler_service.wait("test", inputs))
        for spec in FIGURES.values():
            with contextlib.suppress(NothingToShow):
                if spec.applies(view):
                    title = go.Figure(standalone(spec, view)).layout.title
                    assert view.study.stock.name in title.text
                    years = f"{view.review.candidates[0]}–{view.review.candidates[-1]}"
                    assert years in title.subtitle.text or spec.basis
                    drawn.add(spec.name)
    assert drawn == FIGURES.keys()


def test_the_state_space_pages_draw_and_its_draws_download(visitor, sampler_service):
    visitor.do(review_edits.open_stored, "speel-2014")
    View(open_study(["speel-2014"]), lambda inputs: sampler_service.wait("test", inputs)).review  # noqa: B018
    tour(visitor)
    (content,) = visitor.do(downloads.table, "draws").downloads.values()
    draws = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert {row["chain"] for row in draws} == {"1", "2"}
    s_msy = sorted(float(row["s_msy"]) for row in draws)[len(draws) // 2]
    assert visitor.text("s-msy-value") == f"{round(s_msy, -1):,.0f}"


@pytest.mark.parametrize("study", [several_series, noisy_broods])
def test_every_page_draws_for_the_other_forms_of_the_state_space_model(visitor, sampler_service, study):
    saved = save_review(study(), lambda inputs: sampler_service.wait("test", inputs))
    tour(visitor.upload({"saved.zip": saved}))
    assert visitor.text("goal-value")
    assert visitor.do(downloads.table, "draws").downloads


def test_each_methods_preview_is_what_a_click_on_it_gives(visitor):
    for year in (1991, 1987):
        previews = visitor.do(setting_edits.toggle_year, year).text("previews").split("\n")
        clicked = [
            visitor.do(setting_edits.set_setting, "expansion", m).text("s-msy-value")
            for m in EXPANSION_LABELS
        ]
        assert previews == clicked == visitor.text("previews").split("\n")
        assert len(set(clicked)) > 3


def test_a_first_fit_is_previewed_and_a_later_one_marks_the_old_result(visitor, sampler_service):
    visitor.do(setting_edits.set_setting, "seed", "71").do(setting_edits.set_setting, "model", "state-space")
    assert not visitor.find(id="goal-value")
    assert visitor.text("cards-review").count("Preview: ") == 3
    assert "…" in visitor.text("previews")
    sampler_service.wait("test", visitor.screen.live.review.model_input)
    assert "Preview" not in visitor.do().text("cards-review")

    visitor.do(setting_edits.set_setting, "seed", "72")
    assert "Out of date" in visitor.text("fit-status")
    assert visitor.find(id="window")[0]["className"] == "window stale"
    assert not visitor.do(downloads.table, "reference-points").downloads
    visitor.services.sampler.cancel(visitor.visit.tab)
    assert "cancelled" in visitor.do().text("fit-status")
    assert visitor.find(id="fit-poll")[0]["disabled"]


def test_the_story_suits_the_stock_and_its_headlines_are_computed():
    told = {name: View(open_study([name])) for name in ("speel-2003", "redoubt-2003", "klawock-2008")}
    headlines = {
        name: {step.name: step.headline(view) for step in steps(view)} for name, view in told.items()
    }
    assert list(headlines["speel-2003"]) == [
        "history",
        "counting",
        "run",
        "curve",
        "yield",
        "chances",
        "outlook",
        "sturdiness",
        "recommendation",
    ]
    assert "15 of 18 seasons" in headlines["speel-2003"]["counting"]
    assert "17,400 spawners" in headlines["redoubt-2003"]["curve"]
    assert "counting" not in headlines["redoubt-2003"]
    assert "sustainable escapement goal of 13,000 to 16,000" in headlines["klawock-2008"]["recommendation"]


def test_names_stay_text_in_figures_and_downloads(visitor):
    visitor.do(review_edits.copy).do(review_edits.rename, '<a href="x">Lake</a> $x$').do(
        setting_edits.set_setting, "omit", "1991"
    ).do(scenario_edits.pin)
    visitor.do(scenario_edits.rename, scenario_edits.key_of(visitor.plan.scenarios[0].settings), "=1+1 <b>")
    effect = visitor.do(downloads.figure, "scenario-curves", "svg").session.image
    assert effect["name"] == "a-href-x-lake-a-x-scenario-curves"
    assert effect["figure"]["layout"]["title"]["text"].startswith(
        '<b>&lt;a href="x"&gt;Lake&lt;/a&gt; &#36;x'
    )
    assert "=1+1 &lt;b&gt;" in [trace.get("name") for trace in effect["figure"]["data"]]
    (content,) = visitor.do(downloads.table, "scenarios").downloads.values()
    assert b"\n'=1+1 <b>," in content


def test_every_topic_of_the_manual_ships_and_links_only_to_topics():
    dashboard()
    page = sys.modules["components.pages.help_page"]
    links = {
        link for topic in page.TOPICS for link in re.findall(r"\]\((?!http)([^)]+)\)", page.manual(topic))
    }
    pictures = {f"/assets/manual/{path.name}" for path in ASSETS.glob("manual/*.png")}
    sections = {
        f"/help?topic={topic}&section={page.anchor_of(heading)}"
        for topic in page.TOPICS
        for heading in re.findall(r"(?m)^##+ .*", page.manual(topic))
    }
    assert links and links - {f"/help?topic={topic}" for topic in page.TOPICS} - sections - pictures == set()
    assert "A first review" in str(page.layout("../README"))
