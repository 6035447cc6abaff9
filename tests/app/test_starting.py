import subprocess
import sys

from gwrapp.cli import FIRST_SCREEN
from tests.samples import ROOT

SLOW = {"scipy.special", "scipy.spatial", "scipy.sparse", "scipy.linalg", "geopandas", "folium", "matplotlib"}


def test_the_first_screen_loads_none_of_the_slow_libraries():
    code = f"import sys, {', '.join(FIRST_SCREEN)}, gwrapp.ui.examples; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split())
    assert "gwrapp.analysis.session" in loaded
    assert not SLOW & loaded
