import inspect

import pytest

import gwrcore as gw


@pytest.mark.parametrize("name", [name for name in gw.__all__ if name not in ("Fit", "GWRError", "Selection")])
def test_help_explains_every_argument(name):
    public = getattr(gw, name)
    unexplained = [
        each for each in inspect.signature(public).parameters if f"{each}:" not in inspect.getdoc(public)
    ]
    assert unexplained == []
