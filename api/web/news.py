"""What changed between two days, and the announcements."""

from collections import Counter

from fastapi import Response

from bondledger.api.web.rendering import attachment
from bondledger.api.web.visit import Visit, page
from bondledger.domain.answer import LISTS
from bondledger.domain.values import Json, add_days, to_day
from bondledger.ledger.issuers import issuers_of
from bondledger.ledger.lists import CHANGE_COLUMNS
from bondledger.ledger.when import check_choices, checked
from bondledger.projections.announcements import KINDS, PARTNERS, PUBLIC
from bondledger.projections.csv_text import csv_line

_CHANGES = ("from", "to", "position", "known_at", "database")
_FEED = ("audience", "kind", "database", "bond", "as_of", "position", "known_at")
_USUAL_SPAN_DAYS = 365


@page("/changes")
def changes(visit: Visit) -> Response:
    form, answer = visit.form, {}
    with form.checking(day="to"):
        form.refuse_others((*_CHANGES, "page", "format"))
        check_choices("database", form.only("database").values(), LISTS)
        end = checked("to", to_day, form.text("to") or visit.ledger.status()["today"])
        result = visit.ledger.changes(form.text("from") or add_days(end, -_USUAL_SPAN_DAYS), end, **form.known())
        database = form.text("database")
        rows = [row for row in result["changes"] if not database or database in (row["from"], row["to"])]
        if form.text("format"):
            lines = [csv_line(CHANGE_COLUMNS), *(csv_line(row[name] for name in CHANGE_COLUMNS) for row in rows)]
            return attachment(b"".join(lines), f"changes-{result['from']}-{end}-p{result['position']}.csv")
        rows.sort(key=lambda row: row["effective"], reverse=True)
        pager, moves = form.pager(len(rows)), Counter((row["from"], row["to"]) for row in rows)
        answer = result | {"rows": rows[pager.start : pager.stop], "pager": pager, "moves": moves.most_common()}
    return visit.page("changes", answer=answer, view=form.only(*_CHANGES))


@page("/announcements")
def announcements(visit: Visit) -> Response:
    form, answer = visit.form, {}
    audience = form.text("audience") or (PARTNERS if visit.is_partner else PUBLIC)
    day = "audience" if audience == PARTNERS else "as_of"
    with form.checking(day=day, missing="bond" if form.text("bond") else "position"):
        form.refuse_others((*_FEED, "page"))
        answer = _entries(visit, audience)
    site = str(visit.request.base_url.replace(scheme="https" if visit.is_secure else "http")).rstrip("/")
    return visit.page("announcements", answer=answer, audience=audience, view=form.only(*_FEED), kinds=KINDS, site=site)


def _entries(visit: Visit, audience: str) -> Json:
    form, ledger = visit.form, visit.ledger
    as_of = form.text("as_of") or ledger.status()["today"]
    kinds, databases, bonds = (list(form.only(name).values()) for name in ("kind", "database", "bond"))
    feed = ledger.feed(audience, as_of=as_of, **form.known(), kinds=kinds, databases=databases, bonds=bonds)
    pager = form.pager(len(feed["entries"]))
    entries = feed["entries"][::-1][pager.start : pager.stop]
    named = [entry["bond"] for entry in entries if entry["bond"]]
    issuers = issuers_of(ledger, named, as_of=as_of, position=feed["position"])
    return {"as_of": as_of, "position": feed["position"], "entries": entries, "issuers": issuers, "pager": pager}
