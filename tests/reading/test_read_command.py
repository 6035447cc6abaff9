import argparse

import pytest

from gwrapp.commands import read
from gwrcore import GWRError
from tests.reading.files import CLEAN, FIGURES, rows_of, squares, workbook


def run(*arguments):
    parser = argparse.ArgumentParser()
    read.add_arguments(parser)
    return read.run(parser.parse_args(map(str, arguments)))


def test_prints_utf8_csv_and_keeps_the_notes_apart(tmp_path, capsysbinary):
    path = tmp_path / "table.csv"
    path.write_bytes("Title\n\nkode;name;rate\n01;José;1,5\n02;Bandar;-\n03;Candi;2\n;Total;9\n".encode("cp1252"))
    assert run(path) == 0
    printed = capsysbinary.readouterr()
    assert printed.out.decode() == "kode,name,rate\n01,José,1.5\n02,Bandar,\n03,Candi,2\n"
    assert b"Total (row 7)" in printed.err
    run(path, "--keep-totals", "--text", "rate")
    assert capsysbinary.readouterr().out.endswith(b'"1,5"\n02,Bandar,\n03,Candi,2\n,Total,9\n')


def test_a_sheet_can_be_named(tmp_path, capsys):
    path = tmp_path / "book.xlsx"
    path.write_bytes(workbook(first=rows_of(CLEAN), second=rows_of(FIGURES)).content)
    run(path, "--sheet", "second")
    assert capsys.readouterr().out.startswith("district,poverty,income\nArjosari,13.8,8887\n")


def test_a_shapefile_is_read_with_the_parts_beside_it(tmp_path, capsys):
    squares(["A", "B"], rate=[1.5, 2]).to_file(tmp_path / "borders.shp")
    run(tmp_path / "borders.shp")
    assert capsys.readouterr().out == "name,rate\nA,1.5\nB,2\n"


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_a_path_that_cannot_be_opened_gives_one_line(tmp_path, name):
    with pytest.raises(GWRError, match=r"^[^\n]*cannot be opened[^\n]*$"):
        run(tmp_path / name)


def test_text_that_a_spreadsheet_would_compute_is_protected(tmp_path, capsys):
    path = tmp_path / "table.csv"
    path.write_text("name,@rate\n=1+1,-1.5\nBandar,2\n")
    run(path)
    assert capsys.readouterr().out == "name,'@rate\n'=1+1,-1.5\nBandar,2\n"
