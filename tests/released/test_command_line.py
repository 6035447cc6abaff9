"""Scripts written against a released command line keep working."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from gwrapp.cli import main
from gwrapp.commands.abbreviations import spelled_out
from tests.released import describing
from tests.released.comparing import assert_holds
from tests.released.describing import kept, plain
from tests.samples import FIVE, ROOT

OPTIONS, COLUMNS = kept("0.1.0/options"), kept("0.1.0/columns")
FIT = ["fit", str(ROOT / "data" / "south_sulawesi_2014.csv"), "--response", "hdi", "--predictors", *FIVE]
THREE = "--predictors poverty school_enrolment unemployment"
# The options that give the fit of each saved analysis.
COMMANDS = {
    "gwr": "--report report.html --output map.png --output map.svg --output results.html --output saved.gwr",
    "ols": "--model ols --language id --alpha 0.1 --correction none",
    "mixed": "--model mixed --coords longitude latitude --distance great_circle --criterion aicc",
    "mixed_by_hand": "--model mixed --global-terms poverty --kernel gaussian --scheme fixed --bandwidth 120 "
    "--transforms grdp_per_capita=log",
    "polynomial_by_hand": f"--model polynomial {THREE} --degrees poverty=2 --bandwidth 22",
    "lasso_by_hand": "--model lasso --global-terms poverty --shrinkage 0.6 --bandwidth 20",
    "multiscale": f"--model multiscale {THREE}",
}


@pytest.mark.parametrize("command", OPTIONS)
def test_flags_keep_their_choices_and_defaults(command):
    now = plain(describing.options(command))
    assert_holds(now, OPTIONS[command], command)
    assert not [flag for flag in now.keys() - OPTIONS[command].keys() if now[flag]["required"]]


@pytest.mark.parametrize("command", ["fit", "read"])
def test_every_released_abbreviation_keeps_its_meaning(command):
    released = [flag for flag in [*OPTIONS[command], "--help"] if flag.startswith("--")]
    for flag in released:
        for start in (flag[:length] for length in range(3, len(flag))):
            if {each for each in released if each.startswith(start)} == {flag}:
                assert spelled_out(command, [start, f"{start}=1"]) == [flag, f"{flag}=1"]
                assert start not in describing.options(command)


@pytest.mark.parametrize("analysis", COMMANDS)
def test_a_released_command_gives_the_released_figures(analysis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([*FIT, *COMMANDS[analysis].split(), "--output", "results.csv"]) == 0
    results, released = pd.read_csv("results.csv"), kept(f"v1/{analysis}")
    assert_allclose(results["fitted"], released["fittedvalues"], rtol=1e-6)
    for prefix, table in (("coef", "params"), ("se", "bse")):
        for term, values in released[table].items():
            assert_allclose(results[f"{prefix}:{term}"], values, rtol=1e-6, atol=1e-10)


@pytest.mark.parametrize("analysis", COLUMNS)
def test_result_files_keep_their_columns(analysis, tmp_path):
    assert_holds(describing.result_columns(f"v1/{analysis}", tmp_path), COLUMNS[analysis], analysis)
