"""Run as a script: prints a workbook's cells as JSON lines, within a memory allowance.

The workbook library lays a sheet out in full and aborts the process when it cannot, so two cells in
opposite corners would take a server down with them. Here they only end this process.
"""

import contextlib
import json
import sys
from datetime import date, datetime, time
from typing import Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return value.isoformat() if isinstance(value, date) else str(value)


def _print_rows(sheet: CalamineSheet) -> None:
    rows: list[list[Any]] = sheet.to_python()
    top, left = sheet.start or (0, 0)
    # A name merged down several rows belongs to each. A merged figure does not: it would be counted again.
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if 0 <= first - top < len(rows) and 0 <= column - left < sheet.width:
            value = rows[first - top][column - left]
            if isinstance(value, date) or (isinstance(value, str) and not value[:1].isdigit()):
                for row in rows[first - top + 1 : last - top + 1]:
                    if any(cell != "" for cell in row):
                        row[column - left] = value
    for line, row in enumerate(rows, top + 1):
        if any(cell != "" for cell in row):
            print(json.dumps([line, *map(_cell, row)]))


def main(path: str, memory: int, most_cells: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # macOS does not take this limit.
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        with open(path, "rb") as file:  # noqa: PTH123 - pathlib would slow the start
            book = CalamineWorkbook.from_filelike(file)
        for about in book.sheets_metadata:
            if about.typ != type(about.typ).WorkSheet:
                continue
            sheet = book.get_sheet_by_name(about.name)
            if (most_cells := most_cells - sheet.height * sheet.width) < 0:
                raise MemoryError
            print(json.dumps({"sheet": about.name, "hidden": about.visible != type(about.visible).Visible}))
            _print_rows(sheet)
    except PasswordError:
        sys.exit("password")
    except CalamineError:
        sys.exit("damaged")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
