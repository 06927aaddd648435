import pytest
import xlsxwriter

from voorschrift.readers.to_cells import delimited


@pytest.fixture(params=["cell by cell", "in bulk"])
def either_reader(request, monkeypatch):
    """A large file takes another way through the reader, and must give the same."""
    if request.param == "in bulk":
        monkeypatch.setattr(delimited, "LARGE_BYTES", 0)


@pytest.fixture
def workbook(tmp_path):
    """Writes sheets of rows. A cell is a value, a (value, number format), or a function that writes it."""

    def write_workbook(*rows, name="book.xlsx", hidden=(), **sheets):
        with xlsxwriter.Workbook(tmp_path / name) as book:
            for title, cells in (sheets or {"Blad1": rows}).items():
                sheet = book.add_worksheet(title)
                for row, values in enumerate(cells):
                    for column, value in enumerate(values):
                        if callable(value):
                            value(sheet, row, column)
                        elif isinstance(value, tuple):
                            sheet.write(row, column, value[0], book.add_format({"num_format": value[1]}))
                        else:
                            sheet.write(row, column, value)
                if title in hidden:
                    sheet.hide()
        return tmp_path / name

    return write_workbook
