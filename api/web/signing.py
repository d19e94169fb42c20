"""Signing in with a key, and out again."""

import re

from fastapi import Response

from bondledger.api.http.access import address_of
from bondledger.api.web.rendering import redirect
from bondledger.api.web.visit import Visit, page
from bondledger.domain.errors import Problem
from bondledger.ledger.service.sessions import LIFETIME_SECONDS

# Browsers read `//host` and `/\host` as another site.
_OWN_ADDRESS = re.compile(r"/(?![/\\])[!-~]*")


@page("/sign-in", None, post=True)
def sign_in(visit: Visit) -> Response:
    form = visit.form
    if visit.is_post:
        visit.service.anonymous_rate.charge(address_of(visit.request))
        if caller := visit.service.keys.holder(form["key"].strip()):
            if visit.is_signed_in:
                visit.sessions.end(visit.secret)
            response = redirect(form["next"] if _OWN_ADDRESS.fullmatch(form["next"]) else "/")
            return _with_cookie(response, visit, visit.sessions.start(caller), LIFETIME_SECONDS)
        form.refuse([Problem("", "key", "this key is unknown or revoked")], 403)
    return visit.page("sign_in", needed=False)


@page("/sign-out", None, get=False, post=True)
def sign_out(visit: Visit) -> Response:
    if visit.is_signed_in:
        visit.sessions.end(visit.secret)
    return _with_cookie(redirect("/"), visit, "", 0)


def _with_cookie(response: Response, visit: Visit, secret: str, seconds: int) -> Response:
    response.set_cookie(visit.cookie_name, secret, seconds, secure=visit.is_secure, httponly=True, samesite="lax")
    return response
