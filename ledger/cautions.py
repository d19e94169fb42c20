"""What looks odd in a valid fact."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache, lru_cache

from bondledger.domain.facts import Fact
from bondledger.domain.labels import label_key
from bondledger.domain.methodology import Rulebook
from bondledger.domain.values import quoted

# Common in the market, and close in spelling to an eligible label without being a slip.
_OTHER_LABELS = frozenset(("social", "transition", "blue", "gender"))


@cache
def _currencies() -> frozenset[str]:
    import pycountry

    return frozenset(currency.alpha_3 for currency in pycountry.currencies)


@lru_cache(maxsize=1024)
def _nearest_label(label: str, rulebook: Rulebook) -> str | None:
    known = {label_key(name): name for version in rulebook.versions for name in version.rules.labels}
    key = label_key(label)
    near = [] if key in known or key in _OTHER_LABELS else get_close_matches(key, known, n=1, cutoff=0.78)
    return known[near[0]] if near else None


def cautions_in(fact: Fact, rulebook: Rulebook) -> Iterator[str]:
    for label in fact.get("labels") or ():
        if near := _nearest_label(label, rulebook):
            yield f"labels: {quoted(label)} is not an eligible label; did you mean {quoted(near)}?"
    if (currency := fact.get("currency")) and currency not in _currencies():
        yield f"currency: {quoted(currency)} is not in ISO 4217; it is kept as it is"
