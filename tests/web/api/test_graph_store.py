import pytest

from tests.support import BASE, count

pytestmark = pytest.mark.slow


def put(desk, path, body, content_type="text/turtle", **headers):
    return desk.send("cur", "PUT", path, body, content_type=content_type, **headers)


def test_a_graph_is_replaced_only_on_the_version_that_was_read(desk):
    assert put(desk, "/graphs/g", "<s> <p> 1 .", if_match="*").status == 412
    made = put(desk, "/graphs/g", "<s> <p> 1 .", if_none_match="*")
    assert (made.status, made.headers["Location"]) == (201, f"{BASE}graphs/g")
    assert put(desk, "/graphs/g", "<s> <p> 2 .", if_none_match="*").status == 412
    put(desk, "/graphs/other", "<s> <p> 1 .")
    tag = desk.server.request(f"/graphs?graph={BASE}graphs/g").headers["ETag"]
    assert [put(desk, "/graphs/g", f"<s> <p> {n} .", if_match=tag).status for n in (2, 3)] == [
        204,
        412,
    ]
    assert count(desk.site, f"<{BASE}graphs/s> ?p 2") == 1


def test_a_files_graph_can_be_read_and_not_written(desk):
    path = f"/graphs?graph={BASE}id/source/sutra"
    assert "色即是空" in desk.server.request(path).text
    for method in ("PUT", "POST", "DELETE"):
        reply = desk.send("cur", method, path, "<s> <p> 1 .", content_type="text/turtle")
        assert (reply.status, "changed by reloading" in reply.text) == (403, True)


@pytest.mark.parametrize(
    ("body", "content_type", "status"),
    [
        ("<s> <p> 1 . <s> <p>", "text/turtle", 400),
        (b"<s> <p> '\xff' .", "text/turtle", 400),
        ("<urn:other> { <s> <p> 1 }", "application/trig", 400),
        ("--x", "multipart/form-data; boundary=x", 400),
        ("s,p,o", "text/csv", 415),
    ],
)
def test_a_bad_body_leaves_the_graph_as_it_was(desk, body, content_type, status):
    put(desk, "/graphs/kept", "<s> <p> 0 .")
    number = desk.number
    assert (put(desk, "/graphs/kept", body, content_type).status, desk.number) == (status, number)
