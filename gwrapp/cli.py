"""The `gwr-explorer` command."""

from __future__ import annotations

import argparse
import gc
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from threading import Thread
from time import monotonic, sleep

from gwrapp.commands.abbreviations import spelled_out
from gwrapp.paths import ROOT

COMMANDS = {
    "fit": "fit a model to a file or a saved analysis, and print its summary",
    "read": "print a file's cleaned table as CSV",
}
FIRST_SCREEN = ("gwrapp.ui.first_screen.welcome", "streamlit.emojis", "streamlit.material_icon_names")
_LATER = ("gwrapp.ui.shell", "gwrapp.ui.data_page.sections", "scipy.spatial", "geopandas", "folium")
_DRAWING_SECONDS = 0.8
# A server that nobody opens at once has time to load everything before its first user.
_LONGEST_WAIT = 4
_EPILOG = """\
Without a command, the dashboard starts on localhost. Streamlit's options pass through:
  gwr-explorer --server.port 8600
  gwr-explorer --server.address 0.0.0.0     (serve a class)

Exit codes: 0 success, 1 the data or the model cannot be used, 2 wrong arguments.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments or (arguments[0].startswith("--") and arguments[0] not in ("--help", "--version")):
        return _serve(arguments)

    from gwrcore import GWRError, __version__

    for stream in (sys.stdout, sys.stderr):
        # Windows writes to a pipe in a code page that has no α or R².
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    parser = argparse.ArgumentParser(
        prog="gwr-explorer",
        description="Geographically weighted regression, in a dashboard or on the command line.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if name == arguments[0]:
            module = import_module(f"gwrapp.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run, usage_error=command.error)
    parsed = parser.parse_args(spelled_out(arguments[0], arguments))
    try:
        return parsed.run(parsed)
    except GWRError as error:
        print(f"gwr-explorer: {' '.join(str(error).split())}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        return 0


def _serve(options: list[str]) -> int:
    # Importing makes many objects and no garbage. `_preload` switches collection on again.
    gc.disable()
    from streamlit.web.cli import main as streamlit

    Thread(target=_preload, daemon=True).start()
    # Streamlit reads the defaults from .streamlit/config.toml beside the app.
    return streamlit(["run", str(ROOT / "app.py"), *options], prog_name="gwr-explorer") or 0


def _preload() -> None:
    """Import the first screen while the browser loads its own scripts, and the rest while the user reads."""
    from streamlit import runtime

    try:
        while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
            sleep(0.02)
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
