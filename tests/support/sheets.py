"""Spreadsheets for tests. All bonds and identifiers here are invented."""

from datetime import date

import pytest
import xlsxwriter
from stdnum import isin

from bondledger.domain.errors import InvalidInput


def isin_of(stem):
    return stem + isin.calc_check_digit(stem)


A, B, C = (isin_of(f"XS99000000{n}") for n in (1, 2, 3))


def write_book(path, **sheets):
    """A cell is a value, or a (value, number format) pair."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, form = cell if isinstance(cell, tuple) else (cell, isinstance(cell, date) and "dd/mm/yy")
                    sheet.write(row, column, value, book.add_format({"num_format": form}) if form else None)
    return path


def refusal(action, *arguments, **options):
    with pytest.raises(InvalidInput) as caught:
        action(*arguments, **options)
    return str(caught.value)


class Desk:
    """Imports text as CSV files named 1.csv, 2.csv..., and looks at what the ledger then holds."""

    def __init__(self, ledger, folder):
        self.ledger, self.folder = ledger, folder

    def load(self, *texts, **options):
        files = [(self.folder / f"{number}.csv", f"{number}.csv") for number in range(1, len(texts) + 1)]
        for (path, _), text in zip(files, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return self.ledger.import_files(files, **options)

    def refused(self, *texts, **options):
        return refusal(self.load, *texts, **options)

    def held(self, bond=A, as_of=None):
        return self.ledger.show(bond, as_of=as_of)["facts"]


def outcomes(result, table=0):
    return {row["line"]: row["outcome"] for row in result["tables"][table]["rows"]}


def warned(result, words):
    return any(words in warning for warning in result["warnings"])
