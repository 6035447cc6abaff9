"""The sidebar below the navigation: language, and the analysis as a whole."""

from gwrapp.analysis.session import Session
from gwrapp.ui import saving, text, widgets
from gwrcore.messages.i18n import LANGUAGES, _


def show(session: Session) -> None:
    widgets.choice(
        "Language · Bahasa",
        "language",
        LANGUAGES,
        session.language,
        lambda code: setattr(session, "language", code),
    )
    if session.language != "en":
        text.caption(_("This language is model-translated."))
    saving.open_button(session)
    if not session.uploads:
        return
    saving.save_button(session, "save_in_sidebar", width="stretch")
    if session.study is not None:
        text.caption(_("{title}: {count} places.", title=session.study.title, count=len(session.study.table)))
    text.caption(_("Your work survives a reload. To keep it after closing the browser or the program, save it."))
