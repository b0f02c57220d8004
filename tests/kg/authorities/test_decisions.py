import csv
import io

import pytest

from kg import InputError, SiteError
from kg.curation.authorities import decide
from loaders.authorities.decisions import Decision, Verdict
from tests.support import BASE, all_quads, column, count, differences

pytestmark = pytest.mark.slow

NANPO = f"{BASE}id/nanpo"
RIGHT, WRONG = (f"http://id.ndl.go.jp/auth/entity/0000000{n}" for n in (1, 2))


@pytest.fixture
def site(make_site, catalogue):
    return make_site(catalogue)


def links(site, match="exactMatch"):
    return column(site, f"SELECT ?uri {{ ?thing a tk:Agent ; skos:{match} ?uri }}")


def table(*decisions):
    return "decision,thing,candidate\n" + "".join(f"{d},{NANPO},{uri}\n" for d, uri in decisions)


def read(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def edit(path, changes):
    """As a curator would, with a column of her own, saving from a Japanese Excel."""
    rows = read(path)
    with path.open("w", encoding="cp932", newline="") as file:
        writer = csv.DictWriter(file, [*rows[0], "Checked by"])
        writer.writeheader()
        for row in rows:
            writer.writerow(
                row | changes.get(row["candidate"], {}) if row["thing"] == NANPO else row
            )


def test_the_round_trip_publishes_only_what_is_accepted(site, service, tenseki, tmp_path):
    path = tmp_path / "links.csv"
    command = ("link", f"ndl={service.url}/sparql", "--kind", "agent", "--delay", 0, "-o", path)
    assert "3 of 4 things" in tenseki(*command, site=site).stderr
    best, *_, last = read(path)
    assert (best["thing"], best["candidate"], best["score"]) == (NANPO, RIGHT, "90")
    assert (last["name"][:3], last["reasons"]) == ("'=H", "no match in ndl")

    edit(path, {RIGHT: {"decision": "○", "Checked by": "KT"}, WRONG: {"decision": "Reject"}})
    tenseki(*command, site=site)
    assert [(row["decision"], row["Checked by"]) for row in read(path)[:2]] == [
        ("accept", "KT"),
        ("reject", ""),
    ]
    assert links(site) == []

    assert site.load(path).warnings == ()
    assert links(site) == [RIGHT]
    assert count(site, f"GRAPH ?g {{ ?s ?p <{WRONG}> }}") == 0

    # A table made afresh still holds the decisions, so loading it over the old one loses none.
    path.write_text(tenseki(*command[:-2], site=site).stdout, encoding="utf-8")
    site.load(path)
    assert links(site) == [RIGHT]
    assert "reject" in [row["decision"] for row in read(path)]


def test_a_failed_service_leaves_a_table_that_says_so(catalogued, service, tenseki):
    service.faults.append((500, {}, b""))
    arguments = ("--source", "catalogue", "--limit", 1)
    done = tenseki("link", f"ndl={service.url}/sparql", *arguments, site=catalogued, exits=2)
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert row["reasons"] == "ndl did not answer: HTTP 500"
    assert "Run this again" in done.stderr


def test_another_kind_of_table_is_not_overwritten(catalogued, service, tenseki, write):
    path = write("books.csv", "id,title\n1,一話一言\n")
    tenseki("link", f"ndl={service.url}/sparql", "-o", path, site=catalogued, exits=2)
    assert (path.read_text(encoding="utf-8"), service.requests) == ("id,title\n1,一話一言\n", [])


def test_links_outlast_their_catalogue_and_can_be_reverted(site, catalogue, write):
    page = "https://id.ndl.go.jp/auth/ndlna/00000001"
    change = site.load(write("links.csv", table(("yes", page), ("close", WRONG)))).change
    site.remove("catalogue")
    site.load(catalogue)
    assert (links(site), links(site, "closeMatch")) == ([RIGHT], [WRONG])
    site.revert(change.number)
    assert links(site) == []


def test_a_rejection_in_any_file_withholds_a_link(site, write):
    accepting = write("one.csv", table(("accept", RIGHT), ("accept", WRONG)))
    site.load(accepting)
    site.load(write("other.csv", table(("reject", WRONG))))
    assert links(site) == [RIGHT]
    assert "other.csv rejects it" in str(site.load(accepting).warnings[0])
    before = all_quads(site)
    site.rebuild()
    assert differences(before, all_quads(site)) == []

    assert site.load(write("other.csv", table(("accept", WRONG)))).warnings == ()
    assert links(site) == [RIGHT, WRONG]


@pytest.mark.parametrize(
    ("decisions", "message"),
    [
        ([("x", RIGHT)], ":2: 'x' is no decision"),
        ([("accept", "")], ":2: the candidate '' is no URI"),
        ([("accept", "javascript:alert(1)")], ":2: the candidate"),
        ([("accept", RIGHT), ("reject", RIGHT)], ":3: this says reject where line 2 says accept"),
    ],
)
def test_a_bad_decision_is_refused_by_line(site, write, decisions, message):
    with pytest.raises(InputError, match=message):
        site.load(write("links.csv", table(*decisions)))


def test_single_decisions_gather_in_one_source_even_across_a_rebase(site, write):
    def record(uri, verdict):
        decision = Decision(f"<{site.base}id/nanpo>", f"<{uri}>", verdict)
        return decide(site, [decision], author="curator")

    record(RIGHT, Verdict.ACCEPT)
    assert record(WRONG, Verdict.ACCEPT).author == "curator"
    site.rebase("https://example.net/")
    record(WRONG, Verdict.REJECT)
    assert links(site) == [RIGHT]

    site.load(write("links.csv", table(("reject", RIGHT))))
    assert links(site) == []
    with pytest.raises(SiteError, match="links rejects"):
        record(RIGHT, Verdict.ACCEPT)
