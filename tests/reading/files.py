"""Small uploads, made in memory, for the tests of reading and locating."""

import json
import zipfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import openpyxl
import pandas as pd
import shapely

from gwrapp.data.upload import Upload

CASES = Path(__file__).parent / "cases"
NAMES = ["Arjosari", "Bandar", "Candi", "Dlanggu", "Endah", "Gondang", "Jetis", "Kemlagi"]
CLEAN = pd.DataFrame(
    {
        "district": NAMES,
        "poverty": [13.8, 9.32, 10.96, 6.71, 8.7, 10.65, 9.55, 12.0],
        "income": [8887, 9851, 12743, 1080700, 10757, 11127, 960, 9203],
        "longitude": [110.5, 111.5, 112.5, 113.5, 110.5, 111.5, 112.5, 113.5],
        "latitude": [-7.5, -7.5, -7.5, -7.5, -6.5, -6.5, -6.5, -6.5],
    }
)
FIGURES = CLEAN[["district", "poverty", "income"]]


def text(content, name="table.csv", encoding="utf-8"):
    return Upload(name, content.encode(encoding))


def csv(frame, name="table.csv", **options):
    return text(frame.to_csv(index=False, **options), name)


def rows_of(frame):
    return [list(frame), *map(list, frame.itertuples(index=False))]


def workbook(*, merges=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merges:
            sheet.merge_cells(cells)
    saved = BytesIO()
    book.save(saved)
    return Upload("book.xlsx", saved.getvalue())


def zipped(*uploads, name="files.zip"):
    saved = BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for upload in uploads:
            archive.writestr(upload.name, upload.content)
    return Upload(name, saved.getvalue())


def squares(names=NAMES, **columns):
    """One-degree squares in rows of four, the first eight around the points of CLEAN."""
    corners = [(110 + number % 4, -8 + number // 4) for number in range(len(names))]
    shapes = [shapely.box(x, y, x + 1, y + 1) for x, y in corners]
    return gpd.GeoDataFrame({"name": list(names), **columns}, geometry=shapes, crs=4326)


def geojson(layer, name="borders.geojson", **members):
    return text(json.dumps(json.loads(layer.to_json(drop_id=True)) | members), name)


def saved_layer(layer, name, **options):
    """The files that GDAL writes for the layer."""
    with TemporaryDirectory() as folder:
        layer.to_file(Path(folder, name), **options)
        return [Upload(path.name, path.read_bytes()) for path in sorted(Path(folder).iterdir())]


def said(messages, *parts):
    """Whether one message holds all the parts."""
    return any(all(part in message for part in parts) for message in messages)


def doubts(preparation):
    return preparation.remarks.messages("doubt")


def case(name):
    return Upload(name, (CASES / name).read_bytes())
