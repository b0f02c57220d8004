import re
from base64 import b64encode
from urllib.parse import urlencode

import pytest

from kg.accounts import Accounts, Role
from tests.support.writers import QUOTATION, path_of
from web import create_app

pytestmark = pytest.mark.slow

UPDATE = "INSERT DATA { <urn:s> <urn:p> <urn:o> }"
TURTLE = {"content_type": "text/turtle"}
DIRECT = {"content_type": "application/sparql-update"}
FORM = {"content_type": "application/x-www-form-urlencoded"}
TRIPLE = "<urn:s> <urn:p> 1 ."
EDITORS, OWNER, CURATOR = {"ed", "other", "cur"}, {"ed", "cur"}, {"cur"}
PARTS = {"int": "2", "any": "claims"}
ANY = {"if_match": "*"}

# Who may, and the request. CLAIM is a new claim by `ed`.
WRITES = [
    (EDITORS, "POST", "/api/claims", QUOTATION, {}),
    (CURATOR, "POST", "/api/claims", {**QUOTATION, "holder": "Position B"}, {}),
    (CURATOR, "POST", "/api/claims", {**QUOTATION, "status": "accepted"}, {}),
    (OWNER, "PUT", "CLAIM", {**QUOTATION, "evidence": "x"}, ANY),
    (CURATOR, "PUT", "CLAIM", {**QUOTATION, "holder": "user:other"}, ANY),
    (OWNER, "PATCH", "CLAIM", {"status": "withdrawn"}, ANY),
    (CURATOR, "PATCH", "CLAIM", {"status": "accepted"}, ANY),
    (OWNER, "DELETE", "CLAIM", None, ANY),
    (CURATOR, "POST", "/api/decisions", {"status": "rejected", "versions": "CLAIM"}, {}),
    (CURATOR, "POST", "/sparql", UPDATE, DIRECT),
    (CURATOR, "POST", "/sparql/", urlencode({"update": "CLEAR DEFAULT"}), FORM),
    (CURATOR, "POST", "/graphs", TRIPLE, TURTLE),
    (CURATOR, "PUT", "/graphs?graph=urn:g", TRIPLE, TURTLE),
    (CURATOR, "DELETE", "/graphs?graph=urn:g", None, {}),
    (CURATOR, "PUT", "/graphs/g", TRIPLE, TURTLE),
    (CURATOR, "POST", "/graphs/g", "<urn:s> <urn:p> 2 .", TURTLE),
    (CURATOR, "DELETE", "/graphs/g", None, {}),
]


def attempt(desk, who, write, claim, prefix=""):
    _, method, path, body, headers = write
    if isinstance(body, dict) and "versions" in body:
        body = {**body, "versions": {claim["uri"]: claim["version"]}}
    path = path_of(claim) if path == "CLAIM" else path
    return desk.send(who, method, prefix + path, body, **headers)


def test_every_write_as_every_role_and_as_nobody(desk, subtests):
    for write in WRITES:
        claim = None
        # Two editors differ only in whose claim it is.
        for who in (None, *["other"] * ("CLAIM" in str(write)), "ed", "cur"):
            claim = claim or ("CLAIM" in str(write) and desk.add("ed"))
            number = desk.number
            with subtests.test(who=who, request=write[1:3]):
                reply = attempt(desk, who, write, claim)
                if who in write[0]:
                    assert reply.status in (200, 201, 204), reply.text
                    assert (desk.number, next(desk.site.log()).author) == (number + 1, who)
                else:
                    assert (reply.status, desk.number) == (403 if who else 401, number)
            claim = claim if desk.number == number else None


def test_no_route_at_all_takes_a_write_from_nobody_or_under_a_release(desk):
    desk.site.release("r1")
    routes, number = create_app(desk.site.path).url_map, desk.number
    tried = set()
    for rule in routes.iter_rules():
        path = re.sub("<[^>]*>", lambda part: PARTS.get(part[0][1:4], "x"), rule.rule)
        for method in rule.methods - {"GET", "HEAD", "OPTIONS"}:
            tried.add(rule.endpoint)
            if not rule.endpoint.startswith("sessions."):
                assert desk.send(None, method, path, UPDATE, **DIRECT).status == 401, rule
            if rule.endpoint.startswith("curate."):
                assert desk.send("ed", method, path, UPDATE, **DIRECT).status == 403, rule
            assert desk.send("cur", method, f"/releases/r1{path}", UPDATE, **DIRECT).status == 405
    assert {"claims.add", "graph_store.write", "sparql.sparql", "curate.history.undo"} <= tried
    assert desk.number == number


def test_an_editor_cannot_undo_a_rejection_by_withdrawing(desk):
    claim = desk.change("cur", "PATCH", desk.add("ed"), {"status": "rejected"})
    for status in ("proposed", "withdrawn"):
        desk.change("ed", "PATCH", claim, {"status": status}, status=403)


def test_nothing_that_a_browser_holds_can_write(desk):
    basic = "Basic " + b64encode(f"cur:{desk.tokens['cur']}".encode()).decode()

    def status(path="/sparql", **headers):
        reply = desk.send(None, "POST", path, urlencode({"update": ""}), **FORM, **headers)
        assert "Basic" not in reply.headers.get("WWW-Authenticate", "")
        assert "Access-Control-Allow-Credentials" not in reply.headers
        return reply.status

    assert status(authorization=basic) == 200
    assert status(authorization=basic, origin="https://example.net") == 401
    assert status(authorization=basic, sec_fetch_site="cross-site") == 401
    assert status(cookie=f"token={desk.tokens['cur']}") == 401
    assert status(f"/sparql?access_token={desk.tokens['cur']}") == 401


def test_accounts_count_at_once_and_a_site_with_none_takes_no_write(site, tenseki):
    def status(token):
        # Whoever may write a graph is told that this is none.
        return client.put("/graphs/g", headers={"Authorization": f"Bearer {token}"}).status_code

    client = create_app(site.path).test_client()
    refusal = client.put("/graphs/g")
    assert (refusal.status_code, "no accounts" in refusal.text) == (403, True)
    tenseki("user", "add", "ed", site=site)
    token = tenseki("user", "token", "ed", site=site).stdout.strip()
    assert (status(token), status(token[:-1]), status("")) == (403, 401, 401)
    tenseki("user", "set", "ed", "--role", "curator", site=site)
    assert status(token) == 415
    tenseki("user", "revoke", "ed", site=site)
    assert status(token) == 401


def test_secrets_are_kept_only_as_hashes(desk, tenseki, tmp_path):
    password = "a long pass phrase"
    tenseki("user", "password", "ed", site=desk.site, stdin=f"\ufeff{password}\r\n")
    accounts = Accounts(desk.site.path)
    assert accounts.with_password("ed", password).role == Role.EDITOR
    for name, tried in (("ed", password + "x"), ("cur", ""), ("nobody", password)):
        assert accounts.with_password(name, tried) is None
    desk.add("ed")
    account = accounts.get("ed")
    public = desk.server.request("/dump").text + repr(list(desk.site.log())) + repr(account)
    public += tenseki("user", "list", site=desk.site).stdout
    kept = desk.site.path / "accounts" / "accounts.json"
    assert not any(x in public + kept.read_text() for x in (password, *desk.tokens.values()))
    assert not any(x in public for x in (account.password, account.tokens[0].sha256))
    desk.site.backup(tmp_path / "copy")
    for path in (kept, tmp_path / "copy" / "accounts" / "accounts.json"):
        assert path.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["add", "../x"], "cannot name an account"),
        (["add", "ed"], "exists"),
        (["set", "ed", "--name", "\udcff"], "as UTF-8"),
        (["password", "ed"], "too short"),
        (["group", "g", "nobody"], "knows nobody"),
    ],
)
def test_a_bad_account_command_says_why(desk, tenseki, arguments, cause):
    assert cause in tenseki("user", *arguments, site=desk.site, stdin="short\n", exits=2).stderr


def test_a_password_in_another_encoding_is_refused(desk, tenseki):
    typed = "いろはにほへとちりぬるをわか".encode("cp932")
    done = tenseki("user", "password", "ed", site=desk.site, stdin=typed, exits=2)
    assert "not UTF-8" in done.stderr
