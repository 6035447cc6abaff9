"""What every page needs of the browser: the style, a first language, and room on a phone."""

from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gwrcore.messages.i18n import LANGUAGES

_STYLE = Path(__file__).parents[1] / "style.css"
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


def dress() -> DeltaGenerator:
    """Apply the style, and close a sidebar that covers the page. Returns a hidden place for more scripts."""
    st.html(_STYLE)
    hidden = st.sidebar.container(key="remember_browser")
    hidden.html(_CLOSE, unsafe_allow_javascript=True)
    return hidden


def browser_language() -> str:
    code = (st.context.locale or "").partition("-")[0]
    return code if code in LANGUAGES else "en"
