"""The cells of one sheet of an XLSX, XLS or ODS workbook."""

from __future__ import annotations

from io import BytesIO
from typing import TYPE_CHECKING

from gwrapp.data.cleaning.cell_numbers import parse_number
from gwrapp.data.files import limits
from gwrapp.data.files.formats import Format
from gwrapp.data.remarks import Remarks
from gwrapp.data.study import Upload
from gwrapp.data.table_formats.grid import Grid, to_cell
from gwrapp.data.table_formats.sheet_sizes import check_ods, check_xlsx_sheet
from gwrcore.errors import GWRError
from gwrcore.messages.i18n import _, listing

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook


def read_sheet(upload: Upload, kind: Format, sheet: str | None, remarks: Remarks) -> Grid:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with limits.refusing_damage(upload.name):
        if kind == "ods":
            check_ods(upload)
        book = CalamineWorkbook.from_filelike(BytesIO(upload.content))
        found = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        found.sort(key=lambda entry: entry.visible != SheetVisibleEnum.Visible)
        names = tuple(entry.name for entry in found)
        if sheet is not None and sheet not in names:
            raise GWRError(
                _(
                    "'{file}' has no sheet '{sheet}'. Choose one of: {sheets}.",
                    file=upload.name,
                    sheet=sheet,
                    sheets=listing(names, 20),
                )
            )
        grids = []
        for name in names if sheet is None else [sheet]:
            grids.append(_read(upload, kind, book, name, names))
            if _rows_of_numbers(grids[-1]) >= 8:
                break
        # The first sheet with a table in it, past any cover sheet.
        grid = max(grids, key=lambda each: (_rows_of_numbers(each), bool(each.rows)))
    if len(names) > 1:
        report = remarks.doubt if sheet is None else remarks.note
        report(
            "layout",
            _(
                "The sheet '{sheet}' was read. The workbook also has: {others}.",
                sheet=grid.sheet,
                others=listing((name for name in names if name != grid.sheet), 10),
            ),
        )
    return grid


def _read(upload: Upload, kind: Format, book: CalamineWorkbook, name: str, names: tuple[str, ...]) -> Grid:
    if kind == "xlsx":
        check_xlsx_sheet(upload, name)
    sheet = book.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (-1, -1)
    limits.check_shape(upload.name, last_row + 1, last_column + 1, limits.SPARE_ROWS)
    rows = [[to_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    merges = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return Grid(rows, merges, sheet=name, sheets=names)


def _rows_of_numbers(grid: Grid) -> int:
    def holds_data(row: list) -> bool:
        cells = [cell for cell in row if cell != ""]
        return len(cells) > 1 and any(not isinstance(cell, str) or parse_number(cell) for cell in cells)

    return sum(map(holds_data, grid.rows[:200]))
