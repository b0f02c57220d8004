"""The headers and cookies that Flask's guide to security asks for."""

import pytest

from tests.support.visits import Visitor

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("path", ["/kg/", "/kg/none", "/kg/api/claims", "/kg/static/site.css"])
def test_every_response_has_the_protective_headers(strict, path):
    headers = Visitor(strict.server).request(path).headers
    assert headers["Strict-Transport-Security"] == "max-age=31536000"
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["X-Frame-Options"] == "SAMEORIGIN"
    assert headers["Content-Security-Policy"].startswith("default-src 'self';")
    assert "Set-Cookie" not in headers


def test_every_cookie_is_kept_from_scripts_plain_http_and_other_sites(strict):
    visitor = Visitor(strict.server)
    visitor.request("/kg/sign-in?lang=ja")
    before = visitor.cookies.output()
    visitor.sign_in()
    assert len(visitor.cookies) == 3
    for name, cookie in visitor.cookies.items():
        assert (cookie["secure"], cookie["httponly"], cookie["path"][:4]) == (True, True, "/kg/"), (
            name
        )
        assert cookie["samesite"] in ("Lax", "Strict")
        # A session that somebody planted beforehand is not the one that is signed in.
        assert name == "lang" or cookie.value not in before


@pytest.mark.parametrize(
    "path",
    ["/kg/annotations", "/kg/browse/", "/kg/id/work/T0251", "/kg/iiif/", "//example.net/%2F.."],
)
def test_nothing_follows_from_the_host_that_a_request_names(strict, path):
    reply = strict.server.request(path, host="false.example", x_forwarded_host="false.example")
    assert "false.example" not in f"{reply.headers}{reply.text}"
    assert reply.headers.get("Location", "/kg/").startswith("/kg/")
