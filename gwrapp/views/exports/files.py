"""The files that can be made of a result, by their extension."""

from __future__ import annotations

from gwrapp.analysis.outcomes import Result
from gwrapp.analysis.session import Session

MEDIA_TYPES = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "gpkg": "application/geopackage+sqlite3",
    "geojson": "application/geo+json",
    "png": "image/png",
    "svg": "image/svg+xml",
}


def make_file(session: Session, result: Result, kind: str) -> bytes:
    from gwrapp.views.exports import collection, gis, spreadsheets
    from gwrapp.views.maps.fit_layers import fit_layer
    from gwrapp.views.tables.results import by_place, describe

    if kind == "xlsx":
        return spreadsheets.to_xlsx(collection.all_tables(session, result))
    if kind == "csv":
        return spreadsheets.to_csv(by_place(result.fit, session.view))
    if kind in gis.DRIVERS:
        return gis.to_layer(result.study, by_place(result.fit, session.view), kind)

    from gwrapp.views.exports import figures, report

    if kind == "html":
        return report.report(session, result)
    layer = fit_layer(result.study, result.fit, session.view)
    return figures.map_figure(result.study, layer, kind, describe(result.fit))
