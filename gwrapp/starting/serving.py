"""Starts the server, and orders its imports so that the first user waits for few of them."""

import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from threading import Thread
from time import monotonic, sleep
from typing import Any

from gwrapp.paths import ROOT
from gwrapp.starting.address import plain_address
from gwrapp.starting.porch import Porch

FIRST_SCREEN = ("gwrapp.ui.first_screen.welcome", "streamlit.emojis", "streamlit.material_icon_names")
_LATER = ("gwrapp.ui.shell", "gwrapp.ui.data_page.sections", "scipy.spatial", "geopandas", "folium")
_DRAWING_SECONDS = 0.8
# A server that nobody opens at once has time to load everything before its first user.
_LONGEST_WAIT = 4


def serve(options: list[str]) -> int:
    # Importing makes many objects and no garbage. `_preload` switches collection on again.
    gc.disable()
    address, porch = plain_address(options), None
    if address is not None:
        with suppress(OSError):
            porch = Porch(address.port)
        if porch is not None and address.opens:
            address.open()
            options = [*options, "--server.headless", "true"]

    with _hidden("plotly"):
        # Otherwise it spends a quarter of its import on a chart template that ours replaces.
        from streamlit.web.cli import main as streamlit

    Thread(target=_preload, args=(porch,), daemon=True).start()
    # Streamlit reads the defaults from .streamlit/config.toml beside the app.
    return streamlit(["run", str(ROOT / "app.py"), *options], prog_name="gwr-explorer") or 0


@contextmanager
def _hidden(package: str) -> Iterator[None]:
    """Importing it fails for the while, unless it is loaded already."""
    modules: dict[str, Any] = sys.modules
    modules.setdefault(package, None)
    try:
        yield
    finally:
        if modules[package] is None:
            del modules[package]


def _preload(porch: Porch | None) -> None:
    """Import the first screen while the browser connects, and the rest while the user reads."""
    from streamlit import runtime

    try:
        while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
            sleep(0.01)
        if porch is not None:
            porch.hand_over()
        _import(FIRST_SCREEN)
    finally:
        gc.enable()
    deadline = monotonic() + _LONGEST_WAIT
    while runtime.get_instance().state is runtime.RuntimeState.NO_SESSIONS_CONNECTED and monotonic() < deadline:
        sleep(0.05)
    sleep(_DRAWING_SECONDS)
    _import(_LATER)


def _import(names: Sequence[str]) -> None:
    for name in names:
        import_module(name)
    # The collector need not look through these again.
    gc.freeze()
