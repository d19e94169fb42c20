"""Reads and posts the web pages over HTTP, with no browser."""

import re
from html.parser import HTMLParser

from support.server import client_for


class Page(HTMLParser):
    """A response's text, links and form fields."""

    def __init__(self, response):
        super().__init__()
        self.response, self.status = response, response.status_code
        self.tags, self.links, self.fields, self._texts, self._errors = [], {}, {}, [], {}
        self._open = {}
        self._select = None
        self.feed(response.text)
        self.text = " ".join("".join(self._texts).split())

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append((tag, attributes))
        self._open[tag] = (attributes, len(self._texts))
        if tag in ("td", "th", "dt", "dd", "li", "p", "div", "small", "b"):
            self._texts.append(" ")
        if tag == "input" and attributes.get("type") != "file":
            if attributes.get("type") not in ("checkbox", "radio") or "checked" in attributes:
                self.fields[attributes["name"]] = attributes.get("value", "")
        elif tag == "select":
            self._select = attributes["name"]
        elif tag == "option" and "selected" in attributes:
            self.fields[self._select] = attributes.get("value")

    def handle_endtag(self, tag):
        attributes, start = self._open.pop(tag, ({}, 0))
        text = "".join(self._texts[start:]) if tag in ("a", "p", "textarea") else ""
        if tag == "a":
            self.links.setdefault(" ".join(text.split()), attributes["href"])
        elif tag == "textarea":
            self.fields[attributes["name"]] = text.removeprefix("\n")
        elif tag == "p" and attributes.get("class") == "error":
            self._errors[attributes["id"].removesuffix("-error")] = text.strip()

    def handle_data(self, data):
        self._texts.append(data)

    @property
    def errors(self):
        """What is shown beside each field."""
        return self._errors

    @property
    def bonds(self):
        """The ids that the page links to, in order."""
        addresses = (attributes["href"] for tag, attributes in self.tags if tag == "a")
        return [found[1] for address in addresses if (found := re.match(r"/bonds/([^?]+)", address))]


class Visitor:
    def __init__(self, server, role=None):
        self.client = client_for(server.url)
        if role:
            assert self.client.post("/sign-in", data={"key": server.token(role)}).status_code == 303

    def get(self, address, **parameters):
        return Page(self.client.get(address, params=parameters or None, headers={"Accept": "text/html"}))

    def submit(self, page, files=None, **changes):
        """Posts the page's form as it stands, but for the changes."""
        return Page(self.client.post(page.response.url.path, data=page.fields | changes, files=files))
