"""One request for a page: who is asking, what they sent, and whether they meant to."""

import hmac
from collections.abc import Callable
from http import HTTPStatus
from typing import TypeAlias

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from bondledger.api.http.access import admit
from bondledger.api.http.problems import Refusal, refusal_for
from bondledger.api.http.service import service_of
from bondledger.api.web.forms import Form
from bondledger.api.web.rendering import render
from bondledger.domain.errors import LedgerError, NoLedger
from bondledger.ledger import Ledger
from bondledger.ledger.files.limits import MB
from bondledger.ledger.service.keys import ANALYST, ANONYMOUS, PARTNER, READER
from bondledger.ledger.service.sessions import Sessions
from bondledger.ledger.trend import Trends

MAX_FILES = 20
_MAX_FIELDS = 5000
_MAX_FIELD_BYTES = 48 * MB  # An upload travels in a field between its preview and its write.
_MAX_UNKEYED_BYTES = 4096


class Visit:
    ledger: Ledger
    """Set on admission. It is under the embargo for anyone below partner."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.service = service_of(request)
        self.sessions = Sessions(self.service.ledger)
        self.trends: Trends = request.app.state.trends
        self.caller = ANONYMOUS
        self.is_post = request.method == "POST"
        query = request.query_params
        self.form = Form({} if self.is_post else {name: ",".join(query.getlist(name)) for name in query})
        self.files: list[UploadFile] = []
        self.is_secure = request.url.scheme == "https" or request.headers.get("x-forwarded-proto") == "https"
        # With this prefix, a browser lets no other host of the domain set the cookie.
        self.cookie_name = "__Host-bondledger" if self.is_secure else "bondledger"
        self.secret = request.cookies.get(self.cookie_name, "")

    @property
    def is_signed_in(self) -> bool:
        return self.caller is not ANONYMOUS

    @property
    def is_partner(self) -> bool:
        return self.caller.may(PARTNER)

    @property
    def is_analyst(self) -> bool:
        return self.caller.may(ANALYST)

    @property
    def form_token(self) -> str:
        """Another site can neither read it nor work it out."""
        return hmac.new(self.secret.encode(errors="replace"), b"form", "sha256").hexdigest()

    @property
    def address(self) -> str:
        """Of this page, to come back to after signing in."""
        scope = self.request.scope
        query = b"?" + scope["query_string"] if scope["query_string"] else b""
        return bytes(scope["raw_path"] + query).decode("latin-1")

    def page(self, template: str, status: int | None = None, **context: object) -> Response:
        if self.form.outage:
            self.request.state.error = self.form.outage
        return render(template, status or self.form.status, visit=self, form=self.form, **context)

    def admit(self, role: str | None) -> None:
        if self.secret:
            self.caller = self.sessions.holder(self.secret) or ANONYMOUS
        if role:
            self.ledger = admit(self.request, self.caller, role).ledger

    def refused(self, error: Exception) -> Response:
        if isinstance(error, NoLedger):
            return self.page("start", 200)
        refusal = refusal_for(error)
        status = refusal.status_code
        if status == 503:
            self.form.outage = str(error)
        if status == 401:
            self.form = Form({"next": self.address})
            response = self.page("sign_in", status, needed=True)
        else:
            response = self.page("refusal", status, title=HTTPStatus(status).phrase, cause=refusal.detail)
        response.headers.update(refusal.headers or {})
        return response


Handler: TypeAlias = Callable[[Visit], Response]
router = APIRouter(include_in_schema=False)


def page(path: str, role: str | None = READER, *, get: bool = True, post: bool = False) -> Callable[[Handler], Handler]:
    """Serve a page to callers with that role; with none, to anyone."""

    def add(handler: Handler) -> Handler:
        async def endpoint(request: Request) -> Response:
            visit = Visit(request)

            def look() -> Response:
                visit.admit(role)
                return handler(visit)

            try:
                return await (_post(visit, role, handler) if visit.is_post else run_in_threadpool(look))
            except (HTTPException, LedgerError) as error:
                return visit.refused(error)

        methods = ["GET", "HEAD"] * get + ["POST"] * post
        router.add_api_route(path, endpoint, methods=methods, name=handler.__name__)
        return handler

    return add


async def _post(visit: Visit, role: str | None, handler: Handler) -> Response:
    request = visit.request
    _refuse_other_sites(request)
    await run_in_threadpool(visit.admit, role)  # Before the body is read, so that a stranger cannot send a large one.
    if role is None and not 0 <= int(request.headers.get("content-length", -1)) <= _MAX_UNKEYED_BYTES:
        raise Refusal(413, "this form is too large")
    async with request.form(max_files=MAX_FILES, max_fields=_MAX_FIELDS, max_part_size=_MAX_FIELD_BYTES) as sent:
        visit.form = Form({name: value for name, value in sent.items() if isinstance(value, str)})
        visit.files = [file for _, file in sent.multi_items() if isinstance(file, UploadFile) and file.filename]
        token = visit.form["form_token"].encode(errors="replace")
        if visit.is_signed_in and not hmac.compare_digest(token, visit.form_token.encode()):
            raise Refusal(403, "this form is from an earlier sign-in or another site; open its page again")
        response = await visit.service.writers.run(lambda: handler(visit))
    visit.service.watch.nudge()
    return response


def _refuse_other_sites(request: Request) -> None:
    """Browsers say where a post comes from. This also guards signing in, which has no session to tie a token to."""
    if site := request.headers.get("sec-fetch-site"):
        is_own = site in ("same-origin", "none")
    else:
        origin = request.headers.get("origin")
        is_own = origin is None or origin.partition("://")[2] == request.headers.get("host")
    if not is_own:
        raise Refusal(403, "this form was sent from another site")
