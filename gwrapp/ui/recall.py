"""Brings a user's work back after the browser reloads.

A random token in a cookie finds the session in the server's memory. It is not in the address,
because addresses get shared, and nothing is written to disk.
"""

import copy
import re
import secrets
from collections import OrderedDict
from threading import Lock
from time import monotonic

import streamlit as st

from gwrapp.analysis.session import Session
from gwrcore.messages.i18n import LANGUAGES

COOKIE = "gwr_explorer"
MOST_SESSIONS = 60
# About 2 GB of studies and fits.
MOST_ROWS = 1_000_000
MOST_UPLOADED_BYTES = 1_000_000_000
HOURS = 12


class Shelf:
    """The most recently used sessions, within the limits above."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._sessions: OrderedDict[str, tuple[float, Session]] = OrderedDict()

    def get(self, token: str) -> Session | None:
        with self._lock:
            self._trim()
            return copy.copy(self._sessions[token][1]) if token in self._sessions else None

    def put(self, token: str, session: Session) -> None:
        with self._lock:
            self._sessions[token] = monotonic(), session
            self._sessions.move_to_end(token)
            self._trim()

    def _trim(self) -> None:
        while self._sessions:
            times, sessions = zip(*self._sessions.values(), strict=True)
            too_much = (
                len(sessions) > MOST_SESSIONS
                or sum(len(each.study.table) for each in sessions if each.study) > MOST_ROWS
                or sum(len(upload.content) for each in sessions for upload in each.uploads) > MOST_UPLOADED_BYTES
            )
            if not too_much and monotonic() - times[0] < HOURS * 3600:
                return
            self._sessions.popitem(last=False)


_shelf = Shelf()


def _browser_language() -> str:
    code = (st.context.locale or "").partition("-")[0]
    return code if code in LANGUAGES else "en"


def current_session() -> Session:
    if "session" not in st.session_state:
        token = st.context.cookies.get(COOKIE)
        known = isinstance(token, str) and re.fullmatch("[0-9a-f]{32}", token)
        st.session_state["token"] = token if known else secrets.token_hex(16)
        st.session_state["session"] = _shelf.get(st.session_state["token"]) or Session(
            language=_browser_language()
        )
    return st.session_state["session"]


def remember(session: Session) -> None:
    token = st.session_state.setdefault("token", secrets.token_hex(16))
    _shelf.put(token, session)
    with st.container(key="remember_browser"):
        script = f'<script>document.cookie = "{COOKIE}={token}; path=/; SameSite=Lax"</script>'
        st.html(script, unsafe_allow_javascript=True)
