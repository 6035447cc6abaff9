"""Scripts written against a released command line keep working."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from gwrapp.cli import main
from gwrapp.commands.abbreviations import spelled_out
from tests.released import describing
from tests.released.comparing import assert_holds
from tests.released.describing import kept, kept_by_all, plain
from tests.samples import FIVE, ROOT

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


@pytest.mark.parametrize(("command", "released"), kept_by_all("options"))
def test_flags_keep_their_choices_and_defaults(command, released):
    now = plain(describing.options(command))
    assert_holds(now, released, command)
    assert not [flag for flag in now.keys() - released.keys() if now[flag]["required"]]


@pytest.mark.parametrize(("command", "released"), kept_by_all("options"))
def test_every_released_abbreviation_keeps_its_meaning(command, released):
    def meanings(start, flags):
        return {start} if start in flags else {each for each in flags if each.startswith(start)}

    then, now = {*released, "--help"}, {*describing.options(command), "--help"}
    for flag in (each for each in then if each.startswith("--")):
        for start in (flag[:length] for length in range(3, len(flag))):
            if meanings(start, then) == {flag}:
                alone, with_value = spelled_out(command, [start, f"{start}=1"])
                assert meanings(alone, now) == {flag}
                assert with_value == f"{alone}=1"


@pytest.mark.parametrize("analysis", COMMANDS)
def test_a_released_command_gives_the_released_figures(analysis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([*FIT, *COMMANDS[analysis].split(), "--output", "results.csv"]) == 0
    results, released = pd.read_csv("results.csv"), kept(f"v1/{analysis}")
    assert_allclose(results["fitted"], released["fittedvalues"], rtol=1e-6)
    for prefix, table in (("coef", "params"), ("se", "bse")):
        for term, values in released[table].items():
            assert_allclose(results[f"{prefix}:{term}"], values, rtol=1e-6, atol=1e-10)


@pytest.mark.parametrize(("analysis", "released"), kept_by_all("columns"))
def test_result_files_keep_their_columns(analysis, released, tmp_path):
    saved = analysis if "/" in analysis else f"v1/{analysis}"
    assert_holds(describing.result_columns(saved, tmp_path), released, analysis)
