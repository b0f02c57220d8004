"""Accounts with passwords, and clients that fill in the site's forms."""

import json
from functools import cache

import lxml.html

from kg.accounts import Accounts, Role, hashing

PASSWORD = "a long pass phrase"


@cache
def _hashed():
    return hashing.hash_password(PASSWORD)


def hire(site):
    """An editor `ed` and a curator `cur`, who share one hash because scrypt is slow."""
    accounts = Accounts(site.path)
    accounts.add("ed", Role.EDITOR, "Editors' desk")
    accounts.add("cur", Role.CURATOR, "Curators' desk")
    path = site.path / "accounts" / "accounts.json"
    path.write_text(
        json.dumps([{**x, "password": _hashed()} for x in json.loads(path.read_text())])
    )
    return site


def html(response):
    return lxml.html.fromstring(response.text)


def token(client, path="/sign-in"):
    return html(client.get(path)).xpath("//input[@name='csrf']/@value")[0]


def sign_in(client, name, password=PASSWORD, root="/", **fields):
    data = {"csrf": token(client, f"{root}sign-in"), "name": name, "password": password, **fields}
    return client.post(f"{root}sign-in", data=data)


def signed_in(app, name):
    client = app.test_client()
    assert sign_in(client, name, root="/kg/").status_code == 303
    return client


def who(client):
    account = client.get("/kg/api/session").json["account"]
    return account and account["name"]
