"""The sidebar below the navigation: language, and the analysis as a whole."""

from gwrapp.analysis.session import Session
from gwrapp.ui import saving, text
from gwrapp.ui.first_screen.controls import language_box, open_button
from gwrcore.messages.i18n import _


def show(session: Session) -> None:
    language_box(lambda code: setattr(session, "language", code))
    if open_button():
        saving.ask_for_file(session)
    if not session.uploads:
        return
    saving.save_button(session, "save_in_sidebar", width="stretch")
    if (study := session.study) is not None:
        count = study.table[study.place].nunique() if study.place else len(study.table)
        text.caption(_("{title}: {count} places.", title=study.title, count=count))
    text.caption(_("Your work survives a reload. To keep it after closing the browser or the program, save it."))
