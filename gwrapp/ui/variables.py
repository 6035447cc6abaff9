"""The choice of response and predictors, which several pages offer."""

from typing import Any

import pandas as pd
import streamlit as st

from gwrapp.analysis import labels
from gwrapp.analysis.session import Session
from gwrapp.data.study import Study
from gwrapp.ui import text, widgets
from gwrcore.messages.i18n import _


def choose_variables(session: Session, study: Study) -> None:
    def change(**changes: Any) -> None:
        session.settings = session.settings.with_variables(**changes)

    settings = session.settings
    chosen = [name for name in (settings.response, *settings.predictors) if name is not None]
    offered = list(dict.fromkeys([*study.variables, *chosen]))
    numeric = [name for name in offered if pd.api.types.is_numeric_dtype(study.table[name])]
    left, middle, right = st.columns([3, 8, 2], vertical_alignment="bottom")
    with left:
        widgets.choice(
            _("Response"),
            "response",
            dict.fromkeys([*numeric, *filter(None, [settings.response])]).keys(),
            settings.response,
            lambda name: change(response=name),
            placeholder=_("What to explain"),
        )
    with middle:
        widgets.several(
            _("Predictors"),
            "predictors",
            [name for name in offered if name != settings.response],
            settings.predictors,
            lambda names: change(predictors=names),
            placeholder=_("What may explain it"),
        )
    used = settings.used_transforms
    title = _("Transforms ({count})", count=len(used)) if used else _("Transforms")
    with right.popover(text.md(title), key="transforms", width="stretch", disabled=not chosen):
        for kind, label in labels.TRANSFORMS.items():

            def set_kind(names: tuple[str, ...], kind: str = kind) -> None:
                others = {name: each for name, each in session.settings.used_transforms.items() if each != kind}
                change(transforms=others | dict.fromkeys(names, kind))

            current = [name for name, each in used.items() if each == kind]
            options = [name for name in chosen if name in numeric or name in current]
            widgets.several(label, f"transform_{kind}", options, current, set_kind)
        text.caption(_("The term's name shows its transform, as in log(income) or z(income)."))
