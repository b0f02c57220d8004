import time

import pytest

from kg.accounts import Accounts, Role
from tests.support.staff import PASSWORD, hire, html, sign_in, signed_in, token, who
from web import create_app

UPDATE = {"data": "INSERT DATA { <urn:s> <urn:p> 1 }", "content_type": "application/sparql-update"}


@pytest.fixture
def app(site):
    return create_app(hire(site).path)


def test_the_cookie_is_guarded_and_every_worker_knows_it(app, site):
    client = app.test_client()
    written = sign_in(client, " Ｃur", root="/kg/").headers.getlist("Set-Cookie")[-1]
    assert {"HttpOnly", "Secure", "SameSite=Lax", "Path=/kg/"} <= set(written.split("; "))
    other = create_app(site.path).test_client()
    other.set_cookie(*written.partition(";")[0].split("=", 1))
    assert who(other) == "cur"
    assert (site.path / "accounts" / "secret").stat().st_mode & 0o077 == 0

    assert client.post("/kg/sign-out").status_code == 403
    client.post("/kg/sign-out", data={"csrf": token(client, "/kg/sign-out")})
    assert (who(client), who(other)) == (None, None)


def test_a_session_ends_with_a_change_of_the_account_or_with_time(app, site, monkeypatch):
    accounts, later = Accounts(site.path), time.time() + 73 * 3600
    for change in (
        lambda: accounts.change("ed", role=Role.CURATOR),
        lambda: accounts.set_password("ed", PASSWORD),
        lambda: monkeypatch.setattr(time, "time", lambda: later),
        lambda: accounts.remove("ed"),
    ):
        client = signed_in(app, "ed")
        assert who(client) == "ed"
        change()
        assert who(client) is None


def test_a_session_writes_only_with_its_own_token_and_from_its_own_origin(app, site):
    client = signed_in(app, "cur")
    own, others = (x.get("/kg/session.json").json["csrf"] for x in (client, signed_in(app, "ed")))

    def status(csrf, origin="same-origin"):
        headers = {"X-CSRF-Token": csrf, "Sec-Fetch-Site": origin}
        return client.post("/kg/sparql", headers=headers, **UPDATE).status_code

    assert [status(x) for x in ("", others, own[:-1], "é")] == [403] * 4
    assert [status(own, x) for x in ("cross-site", "same-site")] == [401] * 2
    assert site.revision().header.number == 1
    assert (status(own), next(site.log()).author) == (200, "cur")


def test_what_depends_on_the_session_is_neither_cached_nor_shared(app):
    public, client = app.test_client().get("/kg/"), signed_in(app, "ed")
    assert "Set-Cookie" not in public.headers
    for path in ("/kg/", "/kg/session.json"):
        own = client.get(path, headers={"If-None-Match": public.headers["ETag"]})
        assert "Editors" in own.text
        assert own.headers["Cache-Control"] == "private, no-store"
        assert not {"ETag", "Access-Control-Allow-Origin"} & set(own.headers.keys())
    assert "ETag" in client.get("/kg/api/claims").headers


def test_wrong_passwords_are_limited_for_each_name_known_or_not(site, monkeypatch):
    monkeypatch.setattr("kg.accounts.hashes._COST", (1024, 8, 1))
    site.folder.settings.write_text("[limits]\nsign_in_attempts = 1\n")
    client = create_app(hire(site).path).test_client()
    for name in ("cur", "nobody"):
        assert sign_in(client, name, "wrong", root="/kg/").status_code == 403
        refusal = sign_in(client, name, root="/kg/")
        assert (refusal.status_code, int(refusal.headers["Retry-After"]) <= 900) == (429, True)
    statuses = [sign_in(client, f"name{n}", root="/kg/").status_code for n in range(9)]
    assert statuses == [403] * 8 + [429]
    later = time.time() + 901
    monkeypatch.setattr(time, "time", lambda: later)
    assert sign_in(client, "cur", root="/kg/").status_code == 303


def test_signing_in_needs_the_form_and_leads_only_into_the_site(app):
    client = app.test_client()
    assert client.post("/kg/sign-in", data={"name": "ed", "password": PASSWORD}).status_code == 403
    link = html(client.get("/kg/search?q=%E7%A9%BA")).xpath("//a[.='Sign in']/@href")[0]
    back = html(client.get(link)).xpath("//input[@name='next']/@value")[0]
    assert sign_in(client, "ed", root="/kg/", next=back).location == "/kg/search?q=%E7%A9%BA"
    for elsewhere in (
        "https://example.net/",
        "//example.net",
        "/\\example.net",
        "/kg/%2e./x",
        "/x",
    ):
        assert client.get("/kg/sign-in", query_string={"next": elsewhere}).location == "/kg/"
