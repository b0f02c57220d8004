"""Small editions, and ways of looking at the claims about them."""

from kg.claims.queries import Filters, find_claims
from kg.claims.serialisation import ClaimSerialiser
from kg.judgements.filter import JudgementFilter
from tests.support import BASE, rows


def tei(body, number="", after="", header=""):
    idno = f'<idno type="Taisho">{number}</idno>' if number else ""
    return f"""<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:cb="http://www.cbeta.org/ns/1.0">
      <teiHeader><fileDesc>
        <titleStmt><title>Text {number}</title>{header}</titleStmt>
        <publicationStmt><publisher>A press</publisher>{idno}</publicationStmt>
      </fileDesc></teiHeader>
      <text xml:lang="lzh"><body>{body}</body></text>{after}
    </TEI>"""


SUTRA = tei(
    """<p xml:id="opening"><lb n="0848c07"/>觀自在菩薩、行深般若波羅蜜多時、照見五
    <lb n="0848c08"/>蘊皆空。</p><p xml:id="form">舍利子、色不異空、空不
    <lb n="0848c09"/>異色。色即是空、空即是色。受想行識、亦復如<lb n="0848c10"/>是。</p>""",
    "T08n0251",
)
COMMENTARY = tei(
    """<p xml:id="lemma"><lb n="0536c06"/>經曰、色即是空。</p>
    <p xml:id="comment"><lb n="0536c07"/>贊曰、謂四大種及此所造。</p>""",
    "T33n1710",
)


def table(*lines, header="id,subject,relation,object,holder,status"):
    width = header.count(",")
    return "".join(f"{line}{',' * (width - line.count(','))}\n" for line in (header, *lines))


def claims(site, *, by=(), group=(), status=(), release=None, **filters):
    """As the API gives them, by the last segment of their URIs."""
    revision = site.revision(release)
    found = find_claims(revision, JudgementFilter.of(by, group, status), Filters(**filters))
    return {each[:-1].rpartition("/")[2]: ClaimSerialiser(revision).claim(each) for each in found}


def words(claim, side="objects"):
    return [each["words"] for each in claim[side]]


def pairs(site, relation, **options):
    """The plain triples of one relation, without the base."""
    found = rows(site, f"SELECT ?s ?o {{ ?s tk:{relation} ?o }}", **options)
    return sorted(tuple(each.removeprefix(f"{BASE}id/") for each in row) for row in found)
