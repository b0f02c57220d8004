"""A served site, and the people who write to it."""

import json
from contextlib import contextmanager
from dataclasses import dataclass

from kg.accounts import Accounts, Role
from tests.support import BASE
from tests.support.server import Server, serving
from tests.support.sites import OpenSite

QUOTATION = {
    "subject": "commentary#lemma",
    "relation": "quotes",
    "object": "T0251_.08.0848c09「色即是空」",
}


@dataclass
class Desk:
    site: OpenSite
    server: Server
    tokens: dict

    def send(self, who, method, path, body=None, **headers):
        """As an account, or with None as nobody. A dict goes as JSON."""
        if isinstance(body, dict):
            body, headers = json.dumps(body), {"content_type": "application/json", **headers}
        if who:
            headers = {"authorization": f"Bearer {self.tokens[who]}", **headers}
        data = body.encode() if isinstance(body, str) else body
        return self.server.request(path, method, data, **headers)

    def get(self, path):
        reply = self.server.request(path)
        assert reply.status == 200, reply.text
        return json.loads(reply.body)

    def add(self, who, **fields):
        reply = self.send(who, "POST", "/api/claims", {**QUOTATION, **fields})
        assert reply.status == 201, reply.text
        return json.loads(reply.body)

    def change(self, who, method, claim, body=None, *, status=200):
        """On the version in `claim`."""
        reply = self.send(who, method, path_of(claim), body, if_match=f'"{claim["version"]}"')
        assert reply.status == status, reply.text
        return json.loads(reply.body)

    def update(self, text, *, status=200):
        reply = self.send("cur", "POST", "/sparql", text, content_type="application/sparql-update")
        assert reply.status == status, reply.text
        return reply.text

    @property
    def number(self):
        return self.site.revision().header.number


def path_of(claim):
    return claim["uri"].replace(f"{BASE}id/claim", "/api/claims")


@contextmanager
def staffed(site, *options):
    accounts = Accounts(site.path)
    for name, role in (("ed", Role.EDITOR), ("other", Role.EDITOR), ("cur", Role.CURATOR)):
        accounts.add(name, role)
    tokens = {name: accounts.issue_token(name) for name in accounts.all()}
    with serving(site, *options) as server:
        yield Desk(site, server, tokens)
