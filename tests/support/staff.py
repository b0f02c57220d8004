"""Accounts with passwords, and clients that fill in the site's forms."""

from unittest.mock import patch

import lxml.html

from kg.accounts import Accounts, Role, hashes

PASSWORD = "a long pass phrase"


def hire(site):
    """An editor `ed` and a curator `cur`. A hash states its own cost, so theirs can be cheap."""
    accounts = Accounts(site.path)
    for name, role in (("ed", Role.EDITOR), ("cur", Role.CURATOR)):
        accounts.add(name, role, f"{role.title()}s' desk")
        with patch.object(hashes, "_COST", (1024, 8, 1)):
            accounts.set_password(name, PASSWORD)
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
    account = client.get("/kg/session.json").json["account"]
    return account and account["name"]
