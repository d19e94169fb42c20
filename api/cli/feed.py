"""The `feed` and `sweep` commands."""

from enum import StrEnum
from typing import Annotated

import typer

from bondledger.api.cli.options import (
    AsOf,
    By,
    Format,
    FormatOption,
    KnownAt,
    ListFormat,
    ListFormatOption,
    Position,
    open_ledger,
)
from bondledger.api.cli.output import print_result, print_rows

app = typer.Typer()

COLUMNS = (
    *("id", "kind", "bond", "scheme", "from", "to", "from_tier", "to_tier", "announced", "effective"),
    *("methodology", "corrects", "reasons"),
)


class Audience(StrEnum):
    public = "public"
    partners = "partners"


@app.command()
def feed(
    context: typer.Context,
    audience: Annotated[Audience, typer.Option(help="Whose feed.")] = Audience.public,
    after: Annotated[str | None, typer.Option(metavar="CURSOR", help="The `next` of an earlier answer.")] = None,
    kind: Annotated[list[str] | None, typer.Option(help="Only entries of this kind.")] = None,
    database: Annotated[list[str] | None, typer.Option(help="Only entries from or to this list.")] = None,
    bond: Annotated[list[str] | None, typer.Option(help="Only this bond's entries.")] = None,
    as_of: AsOf = None,
    position: Position = None,
    known_at: KnownAt = None,
    form: ListFormatOption = ListFormat.table,
) -> None:
    """Print the announcements that the public or partners have had."""
    result = open_ledger(context).feed(
        audience.value,
        after=after,
        as_of=as_of,
        position=position,
        known_at=known_at,
        kinds=kind or (),
        databases=database or (),
        bonds=bond or (),
    )
    heading = f"{audience.value} feed at position {result['position']}; continue with --after {result['next']}"
    print_rows(result, "entries", form, COLUMNS, heading)


@app.command()
def sweep(context: typer.Context, by: By = None, form: FormatOption = Format.table) -> None:
    """Publish the announcements that have fallen due. The lists never need this."""
    result = open_ledger(context).sweep(by=by)
    print_result(result, form, f"Entries published: {result['published']:,}. Position {result['position']}.")
