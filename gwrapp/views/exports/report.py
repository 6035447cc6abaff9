"""The report: one HTML file with no script, that needs no other file or address."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable
from dataclasses import replace
from html import escape
from pathlib import Path

from gwrapp.analysis.outcomes import Result
from gwrapp.analysis.session import Session
from gwrapp.views.exports import collection, texts
from gwrapp.views.exports.figures import map_figure
from gwrapp.views.maps.fit_layers import fit_layer, kinds, terms_for
from gwrapp.views.maps.shapes import shapes_of
from gwrapp.views.tables import results, selection
from gwrcore.messages.i18n import _, language, localise

# Beyond this the list of equations belongs in the workbook.
MOST_EQUATIONS = 3000


def report(session: Session, result: Result) -> bytes:
    study, fit = result.study, result.fit
    parts = [_tag("h1", study.title), _tag("p", results.describe(fit))]
    parts += _paragraphs([results.verdict(fit, results.baseline(fit))])
    parts += [f'<p class="warning">{_text(warning)}</p>' for warning in fit.warnings]
    parts += [_tag("h2", _("Methods")), _tag("p", texts.methods(session, result))]

    files = ", ".join(upload.name for upload in session.uploads)
    parts += [_tag("h2", _("Data")), *_paragraphs([_("Files: {files}.", files=files), study.credit])]
    parts += ["<ul>", *(_tag("li", note) for note in study.notes), "</ul>"]
    parts += [table.to_html() for table in collection.data_tables(result)]

    west, south, east, north = shapes_of(study).bounds
    wide = bool(east - west > 1.6 * (north - south))
    parts += [_tag("h2", _("Maps")), f'<div class="maps{" wide" * wide}">']
    parts += [*_maps(session, result, 5.4 if wide else 2.8), "</div>", _tag("h2", _("Estimates and tests"))]
    parts += [table.to_html() for table in collection.fit_tables(session, result)]
    if session.comparison is not None:
        parts += [
            _tag("h2", _("Weighting schemes and models")),
            *_paragraphs(selection.readings(session.comparison)),
        ]
        parts.append(selection.ranking_table(session.comparison).to_html())

    parts.append(_tag("h2", _("Each district")))
    if fit.nobs <= MOST_EQUATIONS:
        parts.append(results.equations(fit).to_html())
    else:
        parts.append(_tag("p", _("There are too many places to list here. The XLSX file has every equation.")))
    parts += [_tag("h2", _("This fit in Python")), _tag("pre", texts.python_code(result))]
    parts.append(_tag("p", _("The Python tab of the Results page has the file data.csv.")))

    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    head = (
        f'<!doctype html><html lang="{language.get()}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{_tag('title', study.title)}<style>{style}</style></head><body>"
    )
    return "\n".join([head, *parts, "</body></html>"]).encode()


def _maps(session: Session, result: Result, inches: float) -> list[str]:
    fit = result.fit
    wanted: list[tuple[str, str | None]] = [("slope", term) for term in terms_for(fit, "slope")]
    wanted += [
        (kind, term) for term in terms_for(fit, "p") if term in fit.local_terms for kind in ("coefficient", "p")
    ]
    wanted += [("local_r2", None), ("groups", None)] if fit.weighting else [("fitted", None)]
    images = []
    for kind, term in (*wanted, ("residual", None)):
        if kind in kinds(fit):
            layer = fit_layer(result.study, fit, replace(session.view, layer=kind, term=term))
            image = b64encode(map_figure(result.study, layer, "png", dpi=200, inches=inches)).decode()
            images.append(f'<img alt="{_text(layer.title)}" src="data:image/png;base64,{image}">')
    return images


def _text(text: object) -> str:
    return escape(localise(text))


def _tag(name: str, text: object) -> str:
    return f"<{name}>{_text(text)}</{name}>"


def _paragraphs(sentences: Iterable[str | None]) -> list[str]:
    return [_tag("p", sentence) for sentence in sentences if sentence]
