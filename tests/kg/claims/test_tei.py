import pytest

from kg.accounts import OPERATOR
from kg.curation import review
from kg.curation.edits import editing
from kg.judgements.status import Status
from loaders.claims.doc_numbers import cross_references
from ontology.nodes import iri
from tests.support.claims import SUTRA, claims, tei, words

HEADER = '<respStmt xml:id="ed"><resp>notes</resp><name>Position A</name></respStmt>'
BODY = """
<p xml:id="one">甲<quote source="sutra.xml#form" resp="#ed" cert="high">色不異空</quote></p>
<p xml:id="two"><cit cert="low"><quote>照見五蘊</quote><bibl>T08n0251_p0848c07-08</bibl></cit></p>
<p xml:id="three"><cit><ref target="sutra.xml#opening">經云</ref><quote>觀自在</quote></cit></p>
<p xml:id="four"><ref cRef="T0251">心經</ref>
  <ref type="criticises" target="../T08/T08n0251.xml#xpath2(//0848c10)">非也</ref></p>
<p xml:id="five"><q source="#lost">古語</q></p>
<p><quote>無出典</quote><ref target="#one">上文</ref><ref target="https://example.org/">頁</ref>
  <note>參見<ref target="sutra.xml#form">經</ref></note></p>"""
STAND_OFF = """<standOff>
  <listBibl><bibl xml:id="lost"><title>古疏</title></bibl></listBibl>
  <listPerson><person xml:id="a"/><person xml:id="b"/></listPerson>
  <listRelation resp="#ed">
    <relation name="influences" active="sutra.xml" passive="#one"/>
    <relation name="influences" active="#a" passive="#b"/>
    <relation name="parent_of" active="#one" passive="#two"/>
  </listRelation>
  <linkGrp type="commentary"><link target="#two sutra.xml#opening"/></linkGrp>
  <linkGrp type="commentary" targFunc="base comment"><link target="sutra.xml#form #one"/></linkGrp>
  <linkGrp><link target="#one #two"/></linkGrp>
</standOff>"""
MARKED = tei(BODY, after=STAND_OFF, header=HEADER)


def test_markup_claims_what_it_says_and_no_more(make_site, write):
    site = make_site(write("sutra.xml", SUTRA), write("marked.xml", MARKED))
    found = claims(site).values()
    assert [each for each in found if each["unplaced"]] == []
    said = {
        (words(x, "subjects")[0], x["relation"], x["objects"][0]["label"][:4]): (
            x["holders"][0]["label"],
            x["certainty"],
        )
        for x in found
    }
    two = next(subject for subject, relation, _ in said if subject.startswith("照見五蘊T"))
    assert said == {
        ("色不異空", "quotes", "舍利子、"): ("Position A", "high"),
        ("照見五蘊", "quotes", "觀自在菩"): ("A press", "low"),
        ("觀自在", "quotes", "觀自在菩"): ("A press", None),
        ("古語", "quotes", "古疏"): ("A press", None),
        ("心經", "refersTo", "Text"): ("A press", None),
        ("非也", "criticises", "是。"): ("A press", None),
        ("甲色不異空", "influencedBy", "Text"): ("Position A", None),
        (two, "commentsOn", "觀自在菩"): ("A press", None),
        ("甲色不異空", "commentsOn", "舍利子、"): ("A press", None),
    }


def test_a_review_outlives_an_edit_elsewhere_in_the_file(make_site, write):
    body = '<p><quote source="T0251">色不異空</quote></p>'
    site = make_site(write("a.xml", tei(body)))
    (claim,) = claims(site).values()
    with editing(site, OPERATOR, "review") as edit:
        review.decide(edit, iri(claim["uri"]), Status.ACCEPTED)
    site.load(write("a.xml", tei('<p><quote source="T0251">空不異色</quote></p>' + body)))
    assert [words(x, "subjects") for x in claims(site, status="accepted").values()] == [
        ["色不異空"]
    ]


def test_a_heading_relates_works_without_saying_how(make_site, write):
    heading = "<cb:docNumber>No. 1713 [cf. Nos. 251, 1712]</cb:docNumber><p>文</p>"
    site = make_site(write("sutra.xml", SUTRA), write("c.xml", tei(heading, "T33n1713")))
    assert {x["label"]: bool(x["unplaced"]) for x in claims(site).values()} == {
        "T1713 relatedTo T0251": False,
        "T1713 relatedTo T1712": True,
    }


@pytest.mark.parametrize(
    ("heading", "numbers", "unread"),
    [
        ("No. 944B", "", []),
        ("No. 251 [Nos. 250, 252-254, 257]", "0250 0252 0253 0254 0257", []),
        ("No. 7 [No. 1(2), Nos. 5, 6; cf. No. 26(3, 4)]", "0001 0005 0006 0026", []),
        ("No. 1 [Nos. 944A, 1060-62]", "0944A 1060 1061 1062", []),
        ("No. 1 [No. 220, Fasc. 1, 2]", "0220", ["Fasc. 1", "2"]),
        ("No. 1 [Nos. 1-9999]", "", ["1-9999"]),
    ],
)
def test_cross_references_are_read_or_left(heading, numbers, unread):
    assert cross_references(heading) == (numbers.split(), unread)
