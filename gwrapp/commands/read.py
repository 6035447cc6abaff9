"""Print a file's cleaned table as UTF-8 CSV, with the notes on standard error."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from gwrcore.errors import GWRError
from gwrcore.messages.i18n import _, localise


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=_("a table, or boundaries with attributes"))
    parser.add_argument("--sheet", metavar="NAME", help=_("the sheet of a workbook"))
    parser.add_argument("--encoding", metavar="NAME", help=_("the encoding of a text file, such as cp1252"))
    parser.add_argument("--separator", metavar="CHARACTER", help=_("the separator of a text file, or 'tab'"))
    parser.add_argument(
        "--header-rows",
        type=_row_numbers,
        metavar="N[,N]",
        help=_("the rows of the header, counted from 1; 0 if there is none"),
    )
    for option, explanation in (
        ("--decimal-point", _("in this column, 1.033 is a little over one")),
        ("--decimal-comma", _("in this column, 1.033 is a little over a thousand")),
        ("--text", _("read this column as text")),
    ):
        parser.add_argument(option, action="append", default=[], metavar="COLUMN", help=explanation)
    parser.add_argument("--keep-totals", action="store_true", help=_("keep rows that look like totals"))


def _row_numbers(text: str) -> tuple[int, ...]:
    return tuple(number for number in map(int, text.split(",")) if number > 0)


def run(args: argparse.Namespace) -> int:
    from gwrapp.data.files import limits
    from gwrapp.data.files.disk import load_upload
    from gwrapp.data.loading import read_table
    from gwrapp.data.recipe import NumberReading, Recipe

    choices: tuple[NumberReading, ...] = ("decimal_point", "decimal_comma", "text")
    recipe = Recipe(
        sheet=args.sheet,
        encoding=args.encoding,
        separator="\t" if args.separator in ("tab", "\\t") else args.separator,
        header_rows=args.header_rows,
        number_readings={column: reading for reading in choices for column in getattr(args, reading)},
        kept_rows=tuple(range(limits.MAX_ROWS)) if args.keep_totals else (),
    )
    frame, notes = read_table(load_upload(args.file), recipe)
    for column in recipe.number_readings:
        if column not in frame:
            raise GWRError(_("There is no column '{column}'. Check its spelling.", column=column))
    for note in notes:
        print(localise(note), file=sys.stderr)
    # Bytes, so that the output is UTF-8 whatever the terminal's encoding.
    sys.stdout.buffer.write(frame.to_csv(index=False, float_format="%.15g", lineterminator="\n").encode())
    return 0
