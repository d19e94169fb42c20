"""The shapes of answers, for OpenAPI. A later release may add fields to any of them."""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from bondledger.api.http.parameters import Audience, Kind, ListName, Scheme

Exact = Annotated[str, Field(pattern=r"^-?\d+(\.\d+)?$", description="An exact decimal.")]
Free = dict[str, Any]


class Shape(BaseModel):
    model_config = ConfigDict(extra="allow", defer_build=True)


class Fault(Shape):
    place: str
    field: str
    cause: str


class Problem(Shape):
    type: str
    title: str
    status: int
    detail: str
    errors: list[Fault]


class Answer(Shape):
    position: int


class Dated(Answer):
    as_of: date


class Move(Shape):
    from_: ListName | None = Field(alias="from")
    to: ListName | None
    from_tier: str | None
    to_tier: str | None
    effective: date
    reasons: list[str]


class Change(Move):
    id: str
    scheme: Scheme


class Standing(Shape):
    scheme: Scheme
    database: ListName
    tier: str | None


class Since(Standing):
    since: date
    deadline: date | None
    reasons: list[str]
    methodology: str


class Row(Since):
    id: str
    isin: str | None
    issuer: str | None
    name: str | None
    country: str | None
    currency: str | None
    amount: Exact | None
    amount_usd: Exact | None
    issue_date: date | None
    maturity_date: date | None


class OfList(Dated):
    database: str
    count: int


class Listing(OfList):
    bonds: list[Row]
    total: int | None = Field(None, description="On a page: the rows of all pages. `count` is this page's.")
    next: str | None = Field(None, description="On a page: the address of the next, at the same position and day.")


class Total(Shape):
    group: str | None
    count: int
    amount_usd: Exact | None
    without_usd: int


class Totals(OfList):
    by: str
    totals: list[Total]


class Span(Answer):
    from_: date = Field(alias="from")
    to: date


class Changes(Span):
    count: int
    changes: list[Change]


class Verdict(Since):
    figures: Free
    explanation: list[str]
    latest: Free | None = Field(description="What the rules say of the day's facts. Below partner, only while pending.")
    notice: Free | None = Field(description="A reclassification under way. Null below partner.")


class Bond(Dated):
    id: str
    facts: Free
    verdicts: list[Verdict]
    mechanism: Free | None


class Event(Shape):
    position: int
    type: str
    effective: date | None
    recorded: datetime
    by: str
    version: int | None = Field(description="What `expect` takes. Null below partner.")
    source: str | None
    summary: str


class History(Answer):
    id: str
    events: list[Event]


class Stretch(Standing):
    from_: date = Field(alias="from")


class Period(Stretch):
    id: str
    to: date | None
    reasons: list[str]
    methodology: str
    announced: date | None


class Timeline(Answer):
    periods: list[Period]


class Task(Shape):
    id: str
    issuer: str | None
    scheme: Scheme
    kind: str
    due: date | None
    days_left: int | None
    todo: list[str]


class Worklist(Dated):
    count: int
    counts: dict[str, int]
    items: list[Task]


class Entry(Move):
    id: str
    cursor: str
    kind: Kind
    bond: str | None
    scheme: Scheme
    announced: date


class Feed(Answer):
    audience: Audience
    entries: list[Entry]
    next: str
    more: bool


class Written(Answer):
    events: int
    warnings: list[str]


class Recorded(Written):
    bonds_added: int
    facts: dict[str, int]
    skipped: list[Fault]


class Imported(Recorded):
    tables: list[Free]


class Moved(Written):
    id: str
    statuses: list[Stretch]


class Methodology(Shape):
    name: str
    scheme: Scheme


class Version(Methodology):
    announced: date
    effective: date
    in_force: bool


class Methodologies(Dated):
    versions: list[Version]


class Preview(Answer, Methodology):
    effective: date
    changes: list[Change]
    totals: list[Free]
    grandfathered: list[str]


class Adopted(Preview, Written):
    announced: date


class Constituent(Shape):
    id: str
    weight: Exact


class Rebalance(Answer):
    day: date = Field(alias="date")
    selection_date: date
    count: int
    constituents: list[Constituent]
    added: list[Any]
    dropped: list[Any]
    left_out: list[Free]
    warnings: list[str]


class Backtest(Span):
    rebalances: list[Free]
    warnings: list[str]


class Match(Dated):
    count: int
    matched: int
    columns: list[str]
    rows: list[Free]
    warnings: list[str]


class RatesLoaded(Written):
    days: int


class Impact(Dated):
    id: str
    avoided: Free
    disclosed: Free
    scores: Free


class Rating(Dated):
    id: str
    grade: str | None
    score: Exact | None
    dimensions: list[Free]
    flags: Free


class Scores(OfList):
    bonds: list[Free]


class FactorTables(Answer):
    tables: list[Free]


class FactorsLoaded(Written, FactorTables):
    pass


class Factors(Dated):
    kind: str
    rows: list[Free]


class Checkpoint(Shape):
    origin: str
    size: int
    root: str
    checkpoint: str = Field(description="The signed note.")
    public_key: str
    consistency: Free | None


class Proof(Checkpoint):
    bond: str
    audience: Audience
    events: list[Free]


class Audit(Answer):
    id: str
    root: str
    statuses: list[Free]
    facts: list[Free]


class Verification(Answer):
    ok: bool
    faults: list[Free]


class Subscription(Shape):
    id: str
    key_id: str
    url: str
    audience: Audience
    kinds: list[Kind]
    databases: list[ListName]
    bonds: list[str]
    created: datetime
    disabled: Literal["gone", "failing", "key-revoked"] | None
    cursor: str = Field(description="Where delivery has got to.")
    failures: int
    next_attempt: datetime | None


class SubscriptionWithSecret(Subscription):
    secret: str


class Subscriptions(Shape):
    subscriptions: list[Subscription]


class Delivery(Shape):
    number: int
    entry: str
    cursor: str
    attempted: datetime
    status: int | None
    error: str | None
    milliseconds: int


class Deliveries(Shape):
    id: str
    deliveries: list[Delivery]


class Key(Shape):
    id: str
    name: str
    role: str
    created: datetime
    revoked: datetime | None


class KeyWithToken(Key):
    token: str | None


class Keys(Shape):
    keys: list[Key]


class Health(Shape):
    status: Literal["ok", "empty"]


class Rebuilt(Answer):
    bonds: int


class Status(Answer):
    bonds: int
    format_version: int
    recorded: datetime
    today: date
