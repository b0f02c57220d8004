import openpyxl
import pytest

from kg.errors import InputError
from loaders import registry
from loaders.contract import Document, Report
from loaders.terms import Kind, Level, Vocabulary
from ontology.minting import Minter
from ontology.namespaces import tkt
from tests.support import BASE, column, count

OWN = """\
// Words of our collection, "illustrative
[parts]
巻頭歌,⊂題辞,opening poem,"Set apart, before the text."
巻頭歌題,=(巻頭歌:題)|⊂内題,opening poem title
自序題,=(自序:題)
はしかき,=序
[roles]
節付人,⊂作曲,chant setter
[people]
蔦重,=蔦屋重三郎
"""
ROWS = [line.split(",") for line in OWN.replace('"Set apart, before the text."', "").splitlines()]


def document(path, **more):
    return Document(path, "own", Minter(BASE), path.parent, **more)


def triples(path):
    loader = registry.recognise(path)
    assert loader.kind == "terms"
    return {each for group in loader.read(document(path), Report(path)) for each in group.triples}


def vocabulary(*paths):
    return Vocabulary.of(document(paths[0], aids={"terms": paths}))


def test_a_list_extends_the_shipped_terms(write):
    words = vocabulary(write("own.csv", OWN))
    assert words.find(Kind.PART, "はしかき").node == tkt.Preface
    assert words.find(Kind.PART, "Opening poem").is_a(tkt.FrontMatter)
    assert words.find(Kind.TITLE, "自序題").is_a(tkt.InnerTitle)
    assert words.find(Kind.ROLE, "節付人").level is Level.WORK
    assert words.usual_name(Kind.PERSON, "蔦重") == "蔦屋重三郎"


def test_loading_a_list_changes_how_a_loaded_catalogue_is_read_until_it_is_removed(site, write):
    site.load(write("books.csv", "id,title,note\n1,見本集,巻頭歌題「春の曙」。\n"))
    query = "SELECT ?name { ?title a tkt:InnerTitle ; rdfs:label ?name }"
    assert column(site, query) == []
    site.load(write("own.csv", OWN))
    assert column(site, query) == ["春の曙"]
    assert count(site, '?role a tk:Role ; skos:broader+ tkt:creator ; rdfs:label "節付人"@ja') == 1
    assert count(site, f"<{BASE}id/term/titles/自序題> rdfs:subClassOf tkt:PrefaceTitle") == 1
    site.remove("own")
    assert column(site, query) == []


@pytest.mark.parametrize("sign", ["⊂", "C", "c", "⌋"])
def test_the_notation_is_read_as_the_thesis_prints_it(write, sign):
    path = write("tob.csv", f"題,#Title\n内題,#TitleOfWork,\n詞書題, =(詞書:題) {sign}内題, x\n")
    title = vocabulary(path).find(Kind.TITLE, "詞書題")
    assert (title.part, title.broader) == (tkt.Headnote, {tkt.InnerTitle})
    assert registry.recognise(path).kind == "terms"


def test_without_a_heading_a_word_is_of_the_kind_of_the_word_it_relates_to(write):
    words = vocabulary(write("list.csv", "三版本,=三刻本|⊂刊本\n三刻本,⊂再版\n節付人,⊂作曲\n"))
    assert words.find(Kind.TERM, "三版本").broader >= {tkt.laterEdition, tkt.printedBook}
    assert words.find(Kind.ROLE, "節付人")


@pytest.mark.parametrize(
    ("encoding", "separator", "ending"),
    [
        ("utf-8-sig", ",", "\r\n"),
        ("cp932", ",", "\r\n"),
        ("utf-16", "\t", "\r\n"),
        ("euc_jp", ";", "\r"),
    ],
)
def test_a_list_gives_the_same_triples_however_it_is_saved(write, encoding, separator, ending):
    def saved(separator, ending):
        return ending.join(separator.join([*row, "", "", ""][:4]) for row in ROWS)

    other = saved(separator, ending).replace("=", "＝").replace("[roles]", "【ロール】")
    assert triples(write("b.csv", other.encode(encoding))) == triples(
        write("a.csv", saved(",", "\n"))
    )


def test_a_list_in_a_code_page_that_cannot_be_told_is_refused(write):
    with pytest.raises(InputError, match=r"own.csv:2: .*more than one encoding"):
        triples(write("own.csv", "[terms]\n线装本\n".encode("gbk")))


def test_english_with_an_accent_is_still_english(write):
    found = {value for *_, value in triples(write("own.csv", "[terms]\nōhon,,,A ‘large’ book\n"))}
    assert {'"ōhon"@en', '"A ‘large’ book"@en'} < found


def test_a_workbook_gives_the_same_triples_even_where_a_relation_became_a_formula(write, tmp_path):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(tmp_path / "own.xlsx")
    assert triples(tmp_path / "own.xlsx") == triples(write("a.csv", "\n".join(map(",".join, ROWS))))


@pytest.mark.parametrize(
    ("rows", "line", "cause"),
    [
        ("[terms]\n甲,⊂乙", 2, "乙 is not among the terms"),
        ("[roles]\n甲,⊂序題", 2, "序題 is not among the roles"),
        ("[terms]\n甲,⊂乙\n乙,⊂甲", 2, "narrower than itself"),
        ("[roles]\n著作者,⊂著", 2, "narrower than itself"),
        ("[terms]\n甲,=乙\n乙,=甲", 2, "defined only by itself"),
        ("[terms]\n甲,再版", 2, "再版 is no relation"),
        ("[terms]\n甲,#NAME?", 2, "for a formula"),
        ("[terms]\n甲,=再版|=初版", 2, "two = relations"),
        ("[terms]\n,⊂再版", 2, "no word"),
        ("[terms]\n甲\n[colours]", 3, "no heading"),
        ("甲,=再版\n乙,,other", 2, "what kind of word 乙 is"),
        ("[places]\n神田,⊂江戸", 2, "only equal another name"),
    ],
)
def test_a_fault_is_named_with_its_line(write, rows, line, cause):
    with pytest.raises(InputError, match=cause) as raised:
        triples(write("own.csv", rows))
    assert raised.value.line == line


def test_a_chain_of_equals_too_long_to_follow_is_refused(write):
    rows = "".join(f"語{number},=語{number + 1}\n" for number in range(2000))
    with pytest.raises(InputError, match="chain"):
        triples(write("own.csv", f"[terms]\n{rows}語2000\n"))


def test_a_role_with_no_level_is_warned_of(write):
    path = write("own.csv", "[roles]\n後見\n")
    report = Report(path)
    list(registry.recognise(path).read(document(path), report))
    assert [warning.examples for warning in report.warnings] == [((2, "後見"),)]


@pytest.mark.parametrize(
    "text", ["id,title\n1,源氏物語\n", "書名,請求記号\n源氏物語,C国文\n徒然草,#A12\n", "[1]\n"]
)
def test_a_narrow_catalogue_is_not_taken_for_a_word_list(write, text):
    loader = registry.recognise(write("books.csv", text))
    assert not loader or loader.kind != "terms"
