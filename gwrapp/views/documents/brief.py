"""The brief form: the findings, what to be careful of, and a map for each predictor that matters."""

from __future__ import annotations

from gwrapp.analysis import naming
from gwrapp.views.documents import pictures
from gwrapp.views.documents.blocks import TALLEST_PICTURE_CM, Block, Heading, Items, Paragraph, Picture
from gwrapp.views.documents.chapters import appendix, opening
from gwrapp.views.documents.subject import Subject
from gwrapp.views.maps.fit_layers import terms_for
from gwrapp.views.tables import results
from gwrcore import __version__
from gwrcore.messages.i18n import _, joined, listing

# Three pages hold three maps of a page each, or six of half a page.
_MAP_PAGES = 3
_MOST_MAPS = 2 * _MAP_PAGES


def blocks(subject: Subject) -> list[Block]:
    grave = [each for each in subject.findings.cautions if each.severity == "grave"]
    wanted = _wanted_maps(subject)
    return [
        *opening.findings(subject, grave),
        Heading(_("What to be careful of"), 1),
        Items(_cautions(subject)),
        Paragraph(_basis(subject, wanted[_MOST_MAPS:]), "note"),
        Heading(_("Maps"), 1),
        *_maps(subject, wanted[:_MOST_MAPS]),
    ]


def _cautions(subject: Subject) -> list[str]:
    found, data = subject.findings, subject.fit.data
    texts = [each.text for each in (*found.cautions, *found.notes) if each.severity != "grave"]
    if len(data.dropped):
        texts.append(_("Left out for missing values: {places}.", places=listing(data.dropped_names)))
    return [*texts, _("The results describe areas as a whole, not the people or households in them.")]


def _basis(subject: Subject, unmapped: list[tuple[str, str | None]]) -> str:
    said = [
        _(
            "Computed from {count} rows with GWR Explorer {version}, at α = {alpha:g}. The full report has the "
            "tests and the methods.",
            count=subject.fit.nobs,
            version=__version__,
            alpha=subject.view.alpha,
        ),
        appendix.sources(subject),
    ]
    if unmapped:
        names = [naming.label(subject.view, term or column) for column, term in unmapped]
        said.append(_("It also has the maps of {names}.", names=listing(names, 50)))
    return joined([results.describe(subject.fit, subject.view), joined(said)], ". ")


def _wanted_maps(subject: Subject) -> list[tuple[str, str | None]]:
    """Each predictor that matters, with the term whose effect is mapped, or None to map its own values."""
    fit, found = subject.fit, subject.findings
    uneven = {each.predictor for each in found.effects if each.kind in ("varies", "curved")}
    wanted: list[tuple[str, str | None]] = []
    for column in found.mattering:
        terms = [term for term in fit.data.terms_of(column) if column in uneven and term in fit.local_terms]
        wanted += [(column, term) for term in terms] or [(column, None)]
    return wanted


def _maps(subject: Subject, wanted: list[tuple[str, str | None]]) -> list[Picture]:
    fit, found = subject.fit, list[Picture]()
    height = TALLEST_PICTURE_CM if len(wanted) <= _MAP_PAGES else pictures.HALF_PAGE_CM
    if len(wanted) not in (_MAP_PAGES, _MOST_MAPS):
        found.append(pictures.variable_map(subject, fit.data.response, height))
    constant = {each.predictor for each in subject.findings.effects if each.kind == "constant"}
    for column, term in wanted:
        if term is not None:
            kind = (
                "slope" if "slope" in fit.description.layers and term in terms_for(fit, "slope") else "coefficient"
            )
            found += pictures.result_maps(subject, kind, term, height)
            continue
        picture = pictures.variable_map(subject, column, height)
        why = _("The map shows its values, because this model holds its effect constant.")
        if column in constant:
            why = _("The map shows its values, because its effect is not shown to vary.")
        found.append(Picture(joined([picture.caption, why], ". "), picture.png))
    return found
