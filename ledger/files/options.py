"""What a user can say about how to read spreadsheets, in flags or in a mapping file."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from bondledger.domain.values import Text
from bondledger.ledger.files.cells import DateOrder, DecimalMark

IGNORE = "ignore"


class SheetOptions(BaseModel):
    """The content of a mapping file. Whatever is left out is worked out from each table."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    columns: dict[str, Text] = {}
    """Heading to field, or to `ignore`. A unit may follow the field: `amount (EUR m)`."""
    values: dict[str, dict[str, str]] = {}
    """For a field, what to read in place of a cell's text."""
    defaults: dict[str, Text] = {}
    """For a field, the text to read in rows that have none."""
    sheets: list[Text] = []
    encoding: Text | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    percent: Literal["fractions", "points"] | None = None
    amounts: Literal["taps", "totals"] | None = None
