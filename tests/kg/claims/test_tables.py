import pytest

from kg import InputError
from tests.support import BASE, all_quads, differences
from tests.support.claims import claims, pairs, table, words

pytestmark = pytest.mark.slow

SPELLINGS = {
    "T0251_.08.0848c09": "異色。色即是空、空即是色。受想行識、亦復如",
    "T08n0251_p0848c09:3-6": "色即是空",
    '"T08, no. 251, p. 848c10"': "是。",
    "Ｔ0251_.08.0848c10": "是。",
    "sutra#opening": "觀自在菩薩、行深般若波羅蜜多時、照見五蘊皆空。",
    "sutra.xml#form「受想行識亦復如是」": "受想行識、亦復如是",
    "T0251_.08.0848c07「観自在菩薩」": "觀自在菩薩",
    "T251「色不異空…空即是色」": "色不異空、空不異色。色即是空、空即是色",
    "sutra「舍利子」": "舍利子",
}


def test_every_spelling_of_a_reference_finds_its_words(texts, write):
    lines = [f"c{n},T1710,quotes,{each},A" for n, each in enumerate(SPELLINGS)]
    texts.load(write("c.csv", "id,subject,relation,object,holder\n" + "\n".join(lines)))
    found = claims(texts)
    assert [words(found[f"c{n}"]) for n in range(len(lines))] == [[x] for x in SPELLINGS.values()]


def test_a_claim_keeps_all_that_its_row_says(texts, write):
    header = "id,subject,relation,object,holder,evidence,certainty,date,status,supports,disputes"
    one = "one,T0251,date,貞観23年,A;B,A catalogue says so,0.9,1992,accepted"
    texts.load(write("c.csv", table(one, "two,,,,C,Too late,,,,,one", header=header)))
    one, two = claims(texts)["one"], claims(texts)["two"]
    assert [each["label"] for each in one["holders"]] == ["A", "B"]
    said = [one[name] for name in ("object", "evidence", "certainty", "date", "status")]
    assert said == ["貞観23年", "A catalogue says so", "high", "1992", "accepted"]
    assert (two["status"], two["disputes"]) == ("proposed", [one["uri"]])
    assert one["disputed_by"] == [two["uri"]]


def test_only_an_accepted_claim_yields_its_triple_and_rolls_up(texts, write):
    texts.load(
        write(
            "c.csv",
            table(
                "a,sutra#form,commented on by,commentary#comment,A,accepted",
                "b,T1710,criticises,T0251,A,proposed",
                "c,T1710,quotes,T0251,A,rejected",
                "d,sutra#form,refers to,sutra#opening,A,accepted",
            ),
        )
    )
    assert pairs(texts, "commentsOn") == [
        ("text/commentary/comment", "text/sutra/form"),
        ("work/T1710", "work/T0251"),
    ]
    assert ("work/T0251", "work/T1710") in pairs(texts, "commentedOnBy")
    assert pairs(texts, "criticises") == pairs(texts, "quotes") == []
    assert pairs(texts, "refersTo") == [("text/sutra/form", "text/sutra/opening")]


def test_rival_claims_leave_the_graph_consistent(texts, write):
    rivals = ("T0251,date,649", "T0251,date,700", "sutra#form,date,800", "sutra,author,玄奘")
    rivals += ("T0251,author,鳩摩羅什", "sutra#form,place,長安", "T0251,quotes,T1710")
    rivals += ("T1710,quotes,T0251", "T0251,quotes,T0251", "T0251,quotes,id/agent/玄奘")
    texts.load(write("c.csv", table(*(f"{n},{x},A,accepted" for n, x in enumerate(rivals)))))
    assert len(pairs(texts, "date")) == 2
    assert "needs a work" in claims(texts, unplaced=True)["9"]["unplaced"][0]
    report = texts.check(complete=True)
    assert (report.verdict, list(report.errors)) == ("consistent", [])


def test_a_work_that_no_source_describes_can_be_named(site, write):
    site.load(write("c.csv", table("a,work:T0251,translates,work:Hṛdaya,A,accepted")))
    assert pairs(site, "translates") == [("work/T0251", "work/named/hṛdaya")]


def test_a_japanese_table_from_excel_gives_the_same_claims(make_site, write):
    english = "subject,relation,object,holder,status\nwork:甲,comments on,work:乙,立場Ａ,accepted\n"
    japanese = "主語,関係,目的語,主張者,状態\r\n work:甲 ,注釈する,work:乙,立場Ａ,承認\r\n,,,,\r\n"
    one = make_site(write("one/c.csv", english))
    other = make_site(write("other/c.csv", japanese.encode("cp932")))
    ours = [{q for q in all_quads(x) if "/id/claim/" in q[0]} for x in (one, other)]
    assert ours[0]
    assert differences(*ours) == []


def test_rows_with_no_id_keep_their_uris_in_any_order(make_site, write):
    lines, header = (
        ["T1,quotes,T2,A,x", "T1,quotes,T2,A,y", "T1,quotes,T2,B,z"],
        "subject,relation,object,holder,evidence",
    )
    one = claims(make_site(write("one/c.csv", table(*lines, header=header))))
    assert one == claims(make_site(write("other/c.csv", table(*lines[::-1], header=header))))
    assert sorted(each["evidence"] for each in one.values()) == ["x\ny", "z"]


def test_a_claim_with_no_holder_is_the_files(site, write):
    report = site.load(write("c.csv", "subject,relation,object\nT1,quotes,T2\n"))
    assert "no holder" in str(report.warnings[0])
    (claim,) = claims(site).values()
    assert claim["holders"][0]["uri"] == f"{BASE}id/agent/source/c"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("b,T1,admires,T2,A", "no relation 'admires'"),
        ("b,T1,quotes,,A", "object is missing"),
        ("b,,,,A", "says nothing"),
        ("b,T1,date,soon,A", "no date"),
        ("b,T1,quotes,T2,A,true", "no status 'true'"),
        ("b,T1,quotes,T2,A,,nowhere", "no row has the id nowhere"),
        ("b,T1,quotes,http://a b,A", "no valid URI"),
        ("b,T1,quotes,id/work/%E6,A", "no valid URI"),
        ("a,T1,quotes,T3,A", "also on line 2"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(site, write, line, cause):
    header = "id,subject,relation,object,holder,status,disputes"
    with pytest.raises(InputError, match=rf"c\.csv:3: .*{cause}"):
        site.load(write("c.csv", table("a,T1,quotes,T2,A", line, header=header)))
