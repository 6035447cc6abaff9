import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.samples import ROOT


def requirements(name):
    lines = (ROOT / name).read_text().splitlines()
    return [Requirement(line) for line in lines if line[:1].isalnum()]


@pytest.mark.parametrize("file", ["requirements.txt", "requirements-dev.txt"])
def test_every_requirement_is_pinned_within_its_range(file):
    pins = {pin.name: next(iter(pin.specifier)).version for pin in requirements("constraints.txt")}
    for wanted in requirements(file):
        pin = pins.get(canonicalize_name(wanted.name))
        assert pin and pin in wanted.specifier, f"run `make constraints` for {wanted}"
