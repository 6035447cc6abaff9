"""The sidebar below the navigation: language, and the analysis as a whole."""

from gwrapp.session import Session
from gwrapp.ui import text, widgets
from gwrcore.i18n import LANGUAGES, _


def show(session: Session) -> None:
    widgets.choice(
        _("Language"), "language", LANGUAGES, session.language, lambda code: setattr(session, "language", code)
    )
    if session.study is not None:
        text.caption(_("{title}: {count} places", title=session.study.title, count=len(session.study.table)))
