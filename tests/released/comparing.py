"""Whether today's interface still holds a released one."""

import pytest


def assert_holds(now, released, where="", same_lists=False):
    """Additions pass: new keys anywhere, and new items in lists unless `same_lists`. Order must stay."""
    if isinstance(released, dict):
        assert isinstance(now, dict), f"{where} was {released}, and is {now}"
        for key, value in released.items():
            assert key in now, f"{where}/{key} is gone"
            assert_holds(now[key], value, f"{where}/{key}", same_lists)
    elif isinstance(released, list) and same_lists:
        assert isinstance(now, list) and len(now) == len(released), f"{where} was {released}, and is {now}"
        for position, value in enumerate(released):
            assert_holds(now[position], value, f"{where}/{position}", same_lists)
    elif isinstance(released, list):
        assert [item for item in now if item in released] == released, f"{where} was {released}, and is {now}"
    elif isinstance(released, float):
        assert now == pytest.approx(released, rel=1e-6, abs=1e-10, nan_ok=True), (
            f"{where} was {released}, and is {now}"
        )
    else:
        assert now == released, f"{where} was {released!r}, and is {now!r}"
