import subprocess
import sys

from gwrapp.analysis.catalogue import CATALOGUE
from gwrapp.analysis.examples import EXAMPLES
from gwrapp.starting.serving import FIRST_SCREEN
from gwrcore.models import model_title
from tests.samples import ROOT

SLOW = {"scipy.special", "scipy.spatial", "scipy.sparse", "scipy.linalg", "geopandas", "folium", "matplotlib"}


def printed(code):
    return set(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split())


def test_the_welcome_loads_no_numerics():
    loaded = printed(f"import sys, {', '.join(FIRST_SCREEN)}; print(*sys.modules)")
    assert "gwrapp.analysis.catalogue" in loaded
    assert not {"numpy", "pandas"} & loaded


def test_the_data_page_loads_none_of_the_slow_libraries():
    loaded = printed("import sys, gwrapp.ui.shell, gwrapp.ui.data_page.sections; print(*sys.modules)")
    assert "gwrapp.analysis.session" in loaded
    assert not SLOW & loaded


def test_the_package_has_its_names_and_modules_however_they_are_first_asked_for():
    assert {"fit_gwr", "Dataset"} <= printed("from gwrcore import *; print(*dir())")
    assert {"fit_gwr", "Dataset"} <= printed("import gwrcore; print(*dir(gwrcore))")
    assert printed("import gwrcore; print(gwrcore.gwr.GWR.name, hasattr(gwrcore, 'absent'))") == {"gwr", "False"}


def test_the_catalogue_lists_every_example_and_names_each_case_after_its_model():
    assert CATALOGUE.keys() == EXAMPLES.keys()
    for key in (key for key in EXAMPLES if key.startswith("simulated_")):
        assert CATALOGUE[key].title.endswith(model_title(EXAMPLES[key].settings.model))
