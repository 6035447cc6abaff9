"""The sidebar below the navigation: language, and the analysis as a whole."""

import streamlit as st

from gwrapp.analysis.session import Session
from gwrapp.ui import saving, text, widgets
from gwrcore.messages.i18n import LANGUAGES, _

# On a narrow screen Streamlit closes the sidebar at a press beside it, so the script makes one.
_CLOSE = """<script>
    if (!window.closeSidebar) {
        window.closeSidebar = () => document.querySelector('[data-testid="stMain"]')
            ?.dispatchEvent(new MouseEvent("mousedown", {bubbles: true}));
        window.closeSidebar();
        document.addEventListener("click", event => {
            if (event.target.closest?.('[data-testid="stSidebarNavLink"]')) setTimeout(window.closeSidebar, 100);
        });
    }
</script>"""


def close_on_phones() -> None:
    """Where the sidebar covers the page, close it on arrival and once a page is chosen."""
    st.html(_CLOSE, unsafe_allow_javascript=True)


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
    if (study := session.study) is not None:
        count = study.table[study.place].nunique() if study.place else len(study.table)
        text.caption(_("{title}: {count} places.", title=study.title, count=count))
    text.caption(_("Your work survives a reload. To keep it after closing the browser or the program, save it."))
