import json
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from components.commands.main import main
from tests.support.server import ROOT
from tests.support.stocks import CASES, DATA, PUBLISHED, example

FIELD_FILES = ROOT.parent / "shared" / "field-files"


@pytest.fixture
def analyze(capsys):
    def run(*arguments, status=0):
        assert main(["analyze", *map(str, arguments), "--json"]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else printed.err

    return run


def test_every_reading_option_works_with_analyze(analyze, tmp_path):
    cases = ROOT / "tests" / "cases" / "reading"
    assert "--sheet Otter" in analyze(cases / "sheet-per-stock.xlsx", status=2)
    found = analyze(cases / "sheet-per-stock.xlsx", "--sheet", "Heron", "--cells", "A1:C6")
    assert [row["spawners"] for row in found["brood"]] == [60_000, 165_000, 270_000, 105_000, 45_000]

    (catch := tmp_path / "catch.csv").write_text("Year,Harvest,Zx\n1990,1,777", encoding="utf-8")
    files = (ROOT / "data" / "speel-2003" / "weir.csv", catch, "--model", "percentile")
    assert "--answer column_C=harvest" in analyze(*files, status=2)
    found = analyze(*files, "--role", "B=ignore", "--role", "C=harvest")
    assert next(row["harvest"] for row in found["escapement"] if row["year"] == 1990) == 777


def test_the_json_keeps_its_keys(analyze):
    found = analyze("speel-2003")
    assert {"escapement", "brood", "fit", "intervals", "goal", "sampler", "notes"} <= found.keys()
    assert {
        "year": 1983,
        "method": "counted",
        "passage": 10_484,
        "se": 0,
        "spawners": 10_484,
    }.items() <= found["escapement"][0].items()
    assert {"year": 2002, "spawners": 5_016, "recruits": None, "used": False}.items() <= found["brood"][
        -1
    ].items()
    assert found["fit"].keys() == {
        "model",
        "ln_alpha",
        "beta",
        "sigma",
        "phi",
        "s_msy",
        "msy",
        "u_msy",
        "s_eq",
        "s_max",
        "s_gen",
    }
    assert (found["fit"]["ln_alpha"], found["fit"]["phi"], found["sampler"]) == (
        approx(2.3, abs=0.01),
        None,
        None,
    )
    assert found["intervals"]["s_msy"][0] < found["fit"]["s_msy"] < found["intervals"]["s_msy"][1]
    assert found["goal"] == approx(
        {"lower": 3_774, "upper": 13_323, "lower_rounded": 4_000, "upper_rounded": 13_000}, abs=1
    )


def test_options_override_the_sources_settings(analyze):
    flags = (
        "--expansion timing --model ricker-ar1 --omit 1993,1994 --brood-years 1984-1996 --yield-fraction 0.9"
    )
    found = analyze("speel-2003", *flags.split(), "--no-bias-correction", "--seed", 7, "--goal", "5000-9000")
    settings = {
        "omit": [1993, 1994],
        "brood_years": [1984, 1996],
        "yield_fraction": 0.9,
        "bias_correction": False,
    }
    expected = example("speel-2003", expansion="timing", model="ricker-ar1", seed=7, **settings)
    assert found["goal"]["upper"] == expected.goal.upper
    assert found["intervals"]["msy"] == list(expected.reference.intervals["msy"])
    assert sum(row["used"] for row in found["brood"]) == 11
    assert found["proposed"] == {"lower": 5000, "upper": 9000, "type": "BEG"}


def test_weir_rainfall_and_harvest_alone_give_a_goal(analyze):
    found = analyze(*(DATA / "speel-2003" / f"{name}.csv" for name in ("weir", "rainfall", "harvest")))
    assert 7_000 < found["fit"]["s_msy"] < 10_000
    assert any("harvest's ages were applied to the whole run" in note for note in found["notes"])


@pytest.mark.skipif(not FIELD_FILES.is_dir(), reason="The field files are not beside the project")
def test_the_shiny_samples_give_goals_unedited(analyze):
    fit = analyze(FIELD_FILES / "Sample_SR_data.csv")["fit"]
    assert (fit["ln_alpha"], fit["beta"], fit["s_msy"]) == approx((1.4132, 1.3351e-5, 45_425), rel=1e-4)
    for name, model in (
        ("Sample_Run_data", "ricker"),
        ("Sample_Esc_data_NA", "percentile"),
        ("Chinook_master_KOG", "percentile"),
    ):
        found = analyze(FIELD_FILES / f"{name}.csv")
        assert found["fit"]["model"] == model
        assert 0 < found["goal"]["lower"] < found["goal"]["upper"]


@pytest.mark.parametrize("name", ["speel-2003", "redoubt-2003", "klawock-2008"])
def test_what_ifs_come_on_request_as_json_and_as_text(analyze, capsys, name):
    found = analyze(name, "--what-if")["what_if"]
    assert {
        "influence",
        "robustness",
        "retrospective",
        "holdout",
        "propagation",
        "models",
        "assessment",
        "history",
        "trend",
    } <= found.keys()
    assert len(found["influence"]) == len(example(name).used_years)
    assert main(["analyze", name, "--what-if"]) == 0
    goal = example(name).goal
    assert f"Goal range: {goal.lower_rounded:,}–{goal.upper_rounded:,}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere.csv", "nowhere.csv was not found"),
        ("speel-2003 --omit 199x", "is not a list of years"),
        ("speel-2003 --omit 1983-1996", "No brood years are left"),
        ("speel-2003 --yield-fraction 80", "yield fraction"),
        ("speel-2003 --yield-fraction nan", "yield fraction"),
        ("speel-2003 --brood-years 1996-1983", "must not come after"),
        ("speel-2003 --goal 9000-4000", "lower bound must not be above"),
        ("klawock-2008 --model ricker", "needs ages"),
    ],
)
def test_bad_input_exits_2_with_its_message(analyze, arguments, message):
    assert message in analyze(*arguments.split(), status=2)


def test_the_command_writes_utf_8_on_any_console_and_never_loads_dash_or_jax():
    script = (
        "from components.commands.main import main; main(['analyze', 'speel-2003']); assert not "
        "{'dash', 'plotly', 'jax'} & sys.modules.keys()"
    )
    script = f"import sys; sys.stdout.reconfigure(encoding='cp1252'); {script}"
    printed = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True).stdout
    assert "ln α" in printed.decode("utf-8")


def test_the_analysis_never_imports_the_components():
    for path in Path(ROOT / "analysis").rglob("*.py"):
        lines = [line.split() for line in path.read_text(encoding="utf-8").splitlines()]
        imported = {
            words[1].split(".")[0] for words in lines if len(words) > 1 and words[0] in ("import", "from")
        }
        assert not imported & {"components", "dash", "plotly"}, path


def test_each_line_has_a_goal_and_one_can_be_asked_for(analyze):
    both, even = analyze(CASES / "pink-broods.csv"), analyze(CASES / "pink-broods.csv", "--line", "even")
    assert (both["line"], [entry["line"] for entry in both["lines"]]) == ("odd", ["odd", "even"])
    assert both["cures"][0] == {"warning": 0, "label": "Show the even years", "settings": {"line": "even"}}
    assert (even["fit"]["s_msy"], even["goal"]) == (approx(13_342, abs=1), both["lines"][1]["goal"])


def test_years_are_added_and_compared_with_the_last_review(analyze, tmp_path):
    header, *rows = (PUBLISHED / "redoubt-2003-brood.csv").read_text().splitlines()
    early, late = tmp_path / "early.csv", tmp_path / "late.csv"
    early.write_text("\n".join([header, *rows[:-4]]))
    late.write_text("\n".join([header, *rows[-4:]]))
    found, before = analyze(early, "--add", late, "--previous", early), analyze(early)
    assert found["goal"] == analyze(PUBLISHED / "redoubt-2003-brood.csv")["goal"] != before["goal"]
    assert (found["previous"]["fit"], found["previous"]["goal"]) == (before["fit"], before["goal"])
    assert "No earlier number was revised." in found["previous"]["changes"]
    assert before["previous"] is None
    assert "another stock" in analyze("speel-2003", "--previous", "redoubt-2003", status=2)


def test_the_departments_conventions_are_one_flag(analyze):
    found = analyze("speel-2003", "--standard")
    usual = analyze("speel-2003", "--no-bias-correction", "--yield-fraction", 0.9)
    assert found["goal"] == usual["goal"]
    (lower, upper), (lowest, highest) = found["intervals"]["s_msy"], usual["intervals"]["s_msy"]
    assert lowest < lower < upper < highest


def test_any_percentiles_or_a_lower_bound_alone(analyze):
    both, alone = (analyze("redoubt-2003", "--percentiles", text, "--what-if") for text in ("25-75", "25"))
    assert (both["fit"]["model"], both["percentile"]["percents"]) == ("percentile", [25, 75])
    assert (alone["goal"]["lower"], alone["goal"]["upper"], alone["proposed"]["upper"]) == (
        both["goal"]["lower"],
        None,
        None,
    )
    assert [one["drop"] for one in alone["what_if"]["risk"]["inaction"]] == [0.5, 0.75, 0.9, 0.95]
    assert "needs a stock-recruit curve" in alone["what_if"]["not_possible"]["simulation"]
    for text, cause in (("75-25", "first must be below"), ("0.25-0.75", "0 to 100"), ("25-175", "100")):
        assert cause in analyze("redoubt-2003", "--percentiles", text, status=2)
