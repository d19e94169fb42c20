"""Gathers the rows of each bond: by any shared identifier, and as 144A and Reg S twins."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from bondledger.domain.checking import Caution
from bondledger.ledger.files.cells import fold
from bondledger.ledger.files.drafts import Bond, Known, where
from bondledger.ledger.files.identifiers import cusip_in, isins_of, linked_groups, offering_of
from bondledger.ledger.files.records import Record
from bondledger.ledger.files.taps import in_order


def gather(records: Sequence[Record], known: Known) -> Iterator[Bond | Caution]:
    ids = {name: _id_of(name, known) for record in records for name in record.names}
    links: list[list[Hashable]] = [
        [link for name in record.names for link in (name, cusip_in(name), ids[name]) if link] for record in records
    ]
    yield from _link_twins(records, links, ids)
    for group in linked_groups(links):
        rows = sorted((records[index] for index in group), key=in_order)
        names = [name for row in rows for name in row.names]
        existing = next(filter(None, map(ids.__getitem__, names)), None)
        yield Bond(existing or (names[0] if names else ""), existing is None, rows)


def _id_of(name: str, known: Known) -> str | None:
    spellings = (name, cusip_in(name), *isins_of(name))
    return next(filter(None, (known.id_of(spelling) for spelling in spellings if spelling)), None)


def _link_twins(
    records: Sequence[Record], links: list[list[Hashable]], ids: dict[str, str | None]
) -> Iterator[Caution]:
    """One issue sold under Rule 144A and Regulation S has two ISINs, and a vendor lists each at the full amount."""
    alike: dict[Hashable, dict[str, int]] = defaultdict(dict)
    for index, record in enumerate(records):
        values = record.values
        issued = values.get("issue_date") or values.get("settlement_date")
        terms = (fold(values.get("issuer", "")), issued, values.get("maturity_date") or values.get("perpetual"))
        if record.layout.kind == "bonds" and "isin" in values and all(terms):
            alike[*terms, values.get("currency"), values.get("coupon")].setdefault(values["isin"], index)
    for terms_shared, by_isin in alike.items():
        if len(by_isin) != 2:
            continue
        first, second = by_isin.values()
        one, other = records[first], records[second]
        in_ledger = {ids[name] for name in (*one.names, *other.names)} - {None}
        if not set(links[first]).isdisjoint(links[second]):
            continue
        pair = f"{other.values['isin']} and {one.values['isin']} at {where(one, other)}"
        same_amount = one.values.get("amount") == other.values.get("amount")
        marked = {_marked(one), _marked(other)} == {"144A", "Reg S"}
        shaped = same_amount and {_by_isin(one), _by_isin(other)} == {"144A", "Reg S"}
        if (marked or shaped) and len(in_ledger) < 2:
            links[first].append(terms_shared)
            links[second].append(terms_shared)
            yield Caution(other.place, f"{pair} are 144A and Reg S twins, and were linked as one bond")
        elif marked or (same_amount and "amount" in one.values):
            advice = "if they are one bond, give one of them in an aliases column, or the amount counts twice"
            yield Caution(other.place, f"{pair} have the same terms and were kept as two bonds; {advice}")


def _marked(record: Record) -> str | None:
    return offering_of(f"{record.values.get('offering', '')} {record.values.get('name', '')}")


def _by_isin(record: Record) -> str | None:
    """A Reg S bond's US ISIN is built on a CINS number, which starts with a letter; a CUSIP starts with a digit."""
    isin: str = record.values["isin"]
    return _marked(record) or (("144A" if isin[2].isdigit() else "Reg S") if isin.startswith("US") else None)
