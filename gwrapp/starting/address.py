"""Where Streamlit is going to listen, in the cases that can be told without importing it."""

from __future__ import annotations

import os
import subprocess
import sys
import webbrowser
from collections.abc import Sequence
from pathlib import Path
from shutil import which
from typing import NamedTuple

from gwrapp.paths import ROOT

_SETTINGS = Path(".streamlit/config.toml")
_SERVER_VARIABLES = ("STREAMLIT_SERVER_", "STREAMLIT_BROWSER_SERVER_", "STREAMLIT_GLOBAL_")


class Address(NamedTuple):
    """A port of localhost, and whether a browser is to be opened on it."""

    port: int
    opens: bool

    def open(self) -> None:
        url = f"http://localhost:{self.port}"
        if opener := {"darwin": "open", "linux": which("xdg-open")}.get(sys.platform):
            # Through `webbrowser`, the browser's own messages would fill the terminal.
            subprocess.Popen([opener, url], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        else:
            webbrowser.open(url)


def plain_address(options: Sequence[str]) -> Address | None:
    """None if anything but the flags for the port and for opening a browser could have a say."""
    words = [word for option in options for word in option.split("=", 1)]
    given = dict(zip(words[::2], words[1::2], strict=False))
    port, headless = given.pop("--server.port", "8501"), given.pop("--server.headless", None)
    if given or len(words) % 2 or headless not in (None, "true", "false") or _configured():
        return None
    if not (port.isdecimal() and 0 < int(port) < 2**16):
        return None
    return Address(int(port), _has_screen() if headless is None else headless == "false")


def _configured() -> bool:
    files = [folder / _SETTINGS for folder in (Path.home(), Path.cwd())]
    if any(name.startswith(_SERVER_VARIABLES) for name in os.environ):
        return True
    return any(file.exists() and not file.samefile(ROOT / _SETTINGS) for file in files)


def _has_screen() -> bool:
    return sys.platform in ("win32", "darwin") or bool(os.getenv("DISPLAY") or os.getenv("WAYLAND_DISPLAY"))
