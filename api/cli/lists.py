"""The `query` command."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from bondledger.api.cli.options import AsOf, KnownAt, ListFormat, ListFormatOption, Position, open_ledger
from bondledger.api.cli.output import print_table, say, write_bytes

if TYPE_CHECKING:
    from bondledger.ledger import Listing

app = typer.Typer()

_SHOWN = ("id", "isin", "issuer", "database", "tier", "since", "deadline", "currency", "amount", "reasons")


class ListName(StrEnum):
    green = "green"
    excluded = "excluded"
    slb = "slb"
    not_aligned = "not-aligned"
    pending = "pending"
    all = "all"


@app.command()
def query(
    context: typer.Context,
    database: Annotated[ListName, typer.Argument(help="The list.")],
    as_of: AsOf = None,
    position: Position = None,
    known_at: KnownAt = None,
    outstanding: Annotated[bool, typer.Option("--outstanding", help="Only issued, unmatured bonds.")] = False,
    form: ListFormatOption = ListFormat.table,
) -> None:
    """Print a list as of a date."""
    listing = open_ledger(context).query(
        database.value, as_of=as_of, position=position, known_at=known_at, outstanding=outstanding
    )
    if form == "json":
        write_bytes(listing.to_json() + b"\n")
    elif form == "csv":
        write_bytes(listing.to_csv())
    else:
        print_listing(listing)


def print_listing(listing: "Listing") -> None:
    say(f"{listing.database} as of {listing.as_of}, at position {listing.position}: {listing.count:,}")
    print_table(listing.bonds, [name for name in _SHOWN if name != "database" or listing.database == "all"])
