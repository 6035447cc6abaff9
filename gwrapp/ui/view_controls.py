"""The controls that decide what a map of a fit shows."""

import streamlit as st

from gwrapp.analysis import labels
from gwrapp.analysis.session import Session
from gwrapp.ui import widgets
from gwrapp.views.maps import fit_layers
from gwrcore import Fit
from gwrcore.messages.i18n import _


def choose_layer(session: Session, fit: Fit) -> None:
    view = fit_layers.settled(fit, session.view)
    kinds = {kind: fit_layers.KINDS[kind] for kind in fit_layers.kinds(fit)}
    terms = fit_layers.terms_for(fit, view.layer)
    left, right = st.columns(2)
    with left:
        widgets.choice(_("Map"), "layer", kinds, view.layer, widgets.setter(session, "view", "layer"))
    if terms:
        with right:
            widgets.choice(_("Term"), "term", terms, view.term, widgets.setter(session, "view", "term"))


def choose_alpha(session: Session) -> None:
    widgets.alpha(
        _("α"),
        "alpha",
        session.view.alpha,
        widgets.setter(session, "view", "alpha"),
        help=_("The significance level: the accepted risk of a false finding."),
    )


def choose_significance(session: Session) -> None:
    view = session.view
    alpha, correction, grey = st.columns([3, 4, 3], vertical_alignment="bottom")
    with alpha:
        choose_alpha(session)
    with correction:
        widgets.choice(
            _("Many-tests correction"),
            "correction",
            labels.CORRECTIONS,
            view.correction,
            widgets.setter(session, "view", "correction"),
            help=_(
                "Testing at every place finds some effects by chance alone. The adjusted α of da Silva and "
                "Fotheringham allows for that. Many papers use no correction."
            ),
        )
    with grey:
        widgets.switch(
            _("Grey if not significant"), "grey", view.grey, widgets.setter(session, "view", "grey"), wrap=True
        )
