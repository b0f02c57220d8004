"""Whatever a table or a mapping holds, it gives a result or an `InputError`."""

import io
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat, parse

from loaders import registry
from loaders.contract import Document, Report
from loaders.errors import InputError
from loaders.tables import write_csv
from ontology.minting import Minter
from ontology.namespaces import rdf, tk
from tests.support import BASE
from tests.support.parsing import made_of, runaway

pytestmark = pytest.mark.slow

HEADERS = [
    "id",
    "書名",
    "外題",
    "著者",
    "著者役割",
    "byline",
    "出版",
    "出版地",
    "刊年",
    "分類",
    "url",
    "注記",
]
PIECES = """[ ] ( ) 〈 〉 「 」 : ; , / | ・ ? \\ " < 著 作 序 刊 伝 江戸 屋 二世 ほか 安政 4 年
    by Ab - A000294 https:// 10.1234/ 山田太郎 ノ改題本 内題 𠮷 \ufe00 \x7f \ufffe"""
TABLES = {
    "claims": (
        "id,subject,subject words,relation,object,holder,certainty,date,status,supports",
        "1,T0251,,quotes,T0250,A,high,,,",
        "T0251 _.08.0848c09 - 「 」 work: id/ http:// urn: %E5 # ; user: quotes date place 649 0.5",
    ),
    "corrections": (
        "source,record,column,text,type,identity",
        ",1,,甲,Person,",
        "Work Date None 1",
    ),
    "joins": (
        "kind,join,to",
        "agent,甲,乙",
        f"work place T0251 A000294 {BASE} id/ page/ agent/ %E5 二世 < wd:Q1",
    ),
    "authority-links": (
        "decision,thing,candidate",
        f"accept,{BASE}id/agent/a,wd:Q1",
        f"no {BASE} page/ %E5 viaf: 1 < http://",
    ),
}


def table(headers, rows):
    write_csv(text := io.StringIO(), headers, rows)
    return text.getvalue()


def are_valid(triples):
    text = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    return len(list(parse(text, RdfFormat.N_TRIPLES))) == len(triples)


def read(kind, path):
    document = Document(path, "any", Minter(BASE), path.parent)
    groups = registry.all_loaders()[kind].read(document, Report(path))
    return [triple for group in groups for triple in group.triples]


def records(triples):
    return sum(triple[1:] == (rdf.type, tk.Record) for triple in triples)


def test_any_cells_give_one_record_a_row_and_valid_triples(convert):
    dice, pieces = random.Random(0), [*PIECES.split(), " ", "　", "\n"]
    rows = [
        [number, *("".join(dice.choices(pieces, k=dice.randrange(8))) for _ in HEADERS[1:])]
        for number in range(200)
    ]
    triples = convert(table(HEADERS, rows)).triples
    assert records(triples) == len(rows)
    assert are_valid(triples)


def test_runaway_cells_are_read_in_proportion_to_their_length(convert):
    cells = [
        ("書名", runaway("甲", "(あ)", ",内")),
        ("著者", runaway("Ab", ", ed")),
        ("著者", runaway("甲", "/")),
        ("著者", runaway("甲山", "著 乙")),
        ("著者", runaway("甲山 著", ",画", length=20_000)),
        ("出版", runaway("", "(", "天保3年")),
        ("出版", runaway("", "江戸,", "堺:甲屋", length=30_000)),
        ("刊年", runaway("", "天保3年-")),
        ("注記", runaway("山田太郎", "他]", "x序", length=200)),
        ("注記", runaway("", "(参照)山田太郎 ", length=20_000)),
    ]
    rows = [
        [number, *(cell if each == header else "" for each in HEADERS[1:])]
        for number, (header, cell) in enumerate(cells)
    ]
    assert records(convert(table(HEADERS, rows)).triples) == len(rows)


VALUES = st.sampled_from(
    [
        *('"id"', '"Title"', '"creator"', '"note"', '"reading"', '"common"', '"works"', '""'),
        *('"utf-7"', '"cp932"', '"\\u0000"', '";"', '"]^"', "0", "2", "9" * 5000, "true", "[]"),
        *('["id", 3]', "{}", '{ as = "creator", split = "\\\\", role = "" }', "[" * 2000, '"'),
        *('{ as = "note", kind = "?" }', '{ as = "reading", of = "著者" }', "1979-05-27"),
    ]
)
KEYS = {
    "": ["extends", "describes", "work-ids", "recognised-by", "file", "Columns"],
    "[file]": ["encoding", "separator", "sheet", "header-line", "first_line"],
    "[columns]": ["id", '"書名"', '"著者"', '"注記"', '"*"', '"|"', '""', "a.b"],
}


@settings(max_examples=60)
@given(st.data())
def test_any_mapping_is_used_or_refused(convert, data):
    section = data.draw(st.sampled_from(list(KEYS)))
    entries = data.draw(st.dictionaries(st.sampled_from(KEYS[section]), VALUES, max_size=2))
    mapping = "\n".join([section, *(f"{key} = {value}" for key, value in entries.items())])
    with suppress(InputError):
        assert are_valid(convert("id,書名,著者,注記\n1,甲,乙山,序\n", f"#\n{mapping}").triples)


@pytest.mark.parametrize("kind", TABLES)
@settings(max_examples=30)
@given(data=st.data())
def test_any_row_of_a_curators_table_is_read_or_refused(write, kind, data):
    headers, sound, pieces = TABLES[kind]
    row = sound.split(",")
    changes = st.dictionaries(st.integers(0, len(row) - 1), made_of(pieces, 4), max_size=2)
    for index, cell in data.draw(changes).items():
        row[index] = cell
    with suppress(InputError):
        assert are_valid(read(kind, write("any.csv", table(headers.split(","), [row]))))


def test_a_runaway_citation_is_read_in_proportion_to_its_length(write):
    row = [runaway("a", "「 "), "quotes", runaway("b", '"“', "x")]
    triples = read("claims", write("any.csv", table(["subject", "relation", "object"], [row])))
    assert (rdf.type, tk.Claim) in {triple[1:] for triple in triples}


WORDS = st.sampled_from(["甲", "乙", "丙", "序", "題", "著", "江戸", "甲|乙", ".", "a"])
RELATIONS = made_of("= ⊂ | ( ) : # C a 甲 乙 序 題 著 =甲 ⊂乙 =(序:題) ⊂序", 3)
HEADINGS = st.sampled_from(["parts", "titles", "roles", "genres", "places"])


@settings(max_examples=50)
@given(HEADINGS, st.lists(st.tuples(WORDS, RELATIONS), max_size=3))
def test_any_word_list_is_compiled_or_refused(write, heading, rows):
    with suppress(InputError):
        assert are_valid(read("terms", write("any.csv", table([f"[{heading}]"], rows))))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("甲", runaway("", "⊂序|"))], "longer than"),
        ([("甲", "⊂序")] * 501, "listed more than"),
        ([("語0", ""), *((f"語{n + 1}", f"⊂語{n}") for n in range(300))], "lies under more than"),
    ],
    ids=["relations", "listings", "levels"],
)
def test_a_runaway_word_list_is_refused(write, rows, cause):
    with pytest.raises(InputError, match=cause):
        read("terms", write("any.csv", table(["[parts]"], rows)))
