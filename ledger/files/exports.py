"""Writes rows as an Excel workbook, a Parquet file or a data frame, with numbers as numbers and dates as dates."""

import io
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from bondledger.domain.errors import LedgerError
from bondledger.domain.values import Json
from bondledger.ledger.files.limits import MAX_ROWS

if TYPE_CHECKING:
    import polars

_DAYS = frozenset(
    ("since", "deadline", "issue_date", "maturity_date", "date", "selection_date", "rate_date", "effective")
)
_DECIMALS = frozenset(("amount", "amount_usd", "weight", "usd_rate"))
_COUNTS = frozenset(("count", "without_usd", "position"))
_EXCEL_DIGITS = 15
_EXCEL_FIRST_DAY = "1900-03-01"  # Excel counts a 29 February 1900, and other programs do not.
_DECIMAL_DIGITS = 38  # of Parquet's and polars' decimals


def to_xlsx(rows: Sequence[Json], columns: Sequence[str], about: Mapping[str, object]) -> bytes:
    """The rows on the first sheet, and `about` on the second."""
    import xlsxwriter

    if len(rows) >= MAX_ROWS:
        raise LedgerError(
            f"a sheet holds at most {MAX_ROWS - 1:,} rows, and this has {len(rows):,}; use CSV or Parquet"
        )
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1, tzinfo=UTC)})  # The same rows give the same bytes.
        bold, as_day, as_text = map(
            book.add_format, ({"bold": True}, {"num_format": "yyyy-mm-dd"}, {"num_format": "@"})
        )
        as_amount = book.add_format({"num_format": "#,##0.00"})
        sheet = book.add_worksheet("rows")
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        for at, name in enumerate(columns):
            sheet.set_column(at, at, 32 if name in ("issuer", "name", "reasons") else 20)
            sheet.write_string(0, at, name, bold)
            for line, row in enumerate(rows, 1):
                if (value := row[name]) is None:
                    continue
                if name in _DAYS and value >= _EXCEL_FIRST_DAY:
                    sheet.write_datetime(line, at, date.fromisoformat(value), as_day)
                elif name in _COUNTS or (name in _DECIMALS and len(value.replace(".", "").strip("0")) <= _EXCEL_DIGITS):
                    sheet.write_number(line, at, float(value), as_amount if name.startswith("amount") else None)
                else:
                    _write_text(sheet, line, at, " ".join(value) if isinstance(value, list) else value, as_text)
        sheet = book.add_worksheet("about")
        sheet.set_column(0, 1, 20)
        for line, (name, value) in enumerate(about.items()):
            sheet.write_string(line, 0, name, bold)
            _write_text(sheet, line, 1, str(value), as_text)
    return file.getvalue()


def _write_text(sheet: Any, line: int, column: int, text: str, form: object) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the workbook as markup.
        sheet.write_rich_string(line, column, text[:1], text[1:2], text[2:], form)
    else:
        sheet.write_string(line, column, text, form)


def to_frame(rows: Sequence[Json], columns: Sequence[str]) -> "polars.DataFrame":
    try:
        import polars
    except ImportError:
        raise LedgerError('data frames and Parquet need polars: pip install "bondledger[frames]"') from None

    def series(name: str, values: list[Any]) -> polars.Series:
        if name in _DAYS:
            return polars.Series(name, values, polars.String).str.to_date("%Y-%m-%d")
        if name in _DECIMALS:
            exact = [None if value is None else Decimal(value) for value in values]
            return polars.Series(name, exact, polars.Decimal(_DECIMAL_DIGITS, _scale(name, values)))
        if name == "reasons":
            return polars.Series(name, values, polars.List(polars.String))
        return polars.Series(name, values, polars.Int64 if name in _COUNTS else polars.String)

    return polars.DataFrame([series(name, [row[name] for row in rows]) for name in columns])


def _scale(name: str, values: Sequence[str | None]) -> int:
    """The usual places, so that files of different days have one schema; more only where a value needs them."""
    parts = [value.partition(".") for value in values if value]
    places = max((len(fraction) for _, _, fraction in parts), default=0)
    room = _DECIMAL_DIGITS - max((len(whole) for whole, _, _ in parts), default=0)
    if places > room:
        raise LedgerError(f"{name} needs more than {_DECIMAL_DIGITS} digits to stay exact; use CSV or JSON")
    return max(places, min(room, 6 if name.startswith("amount") else 12))


def to_parquet(rows: Sequence[Json], columns: Sequence[str], about: Mapping[str, object]) -> bytes:
    """`about` goes into the file's metadata."""
    file = io.BytesIO()
    to_frame(rows, columns).write_parquet(file, metadata={name: str(value) for name, value in about.items()})
    return file.getvalue()
