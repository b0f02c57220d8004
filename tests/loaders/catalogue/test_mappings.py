import pytest

from kg import InputError
from kg.cli.demo import SAMPLE
from loaders.catalogue.fields import MEANINGS, Field
from loaders.catalogue.mapping_draft import draft_mapping
from loaders.tables import Layout
from tests.support import ROOT, column

STRANGE = "符丁,呼び名,手,頃\nK-1,春の日,荷兮編、芭蕉閲,貞享3年\nK-2,冬の日,荷兮編,貞享元年\n"


def test_a_mapping_names_splits_and_qualifies_columns(convert):
    books = convert(
        "一覧\nkey;name;hands;notes\nkey;名;筆者;\n1;Psalter;Eadwine+Anon;by Bede\n",
        """
        [file]
        header-line = 2
        first-line = 4
        [columns]
        key = "id"
        name = ["title", "uniform-title"]
        hands = { as = "creator", split = "+", role = "scribe" }
        """,
    )
    assert books.select("?by ?role", "[] tk:agent ?by ; tk:role ?role") == [
        ("agent/eadwine", "scribe")
    ]
    assert books.select("?r", "?r a tk:Record") == ["record/books/1"]


@pytest.mark.parametrize(
    ("mapping", "codec"), [("\n", "utf-8"), ('file.encoding = "big5"', "big5")]
)
def test_a_mapping_that_names_no_column_leaves_them_to_the_profiles(convert, mapping, codec):
    table = "id,書名,著者\n1,大唐西域記,玄奘撰\n"
    assert convert(table.encode(codec), mapping).triples == convert(table).triples


def test_tables_that_name_one_scheme_share_its_work_ids(convert):
    books = convert("id,title,work id\n1,A,77\n", 'extends = "common"\nwork-ids = "union"')
    assert books.select("?w", "?w a tk:Work") == ["work/union_77"]


@pytest.mark.parametrize(
    ("mapping", "line", "message"),
    [
        ('[columns]\n"書名" = "titel"', 2, "Did you mean title"),
        ("[columns]\n書名 = title", 2, "not TOML"),
        ('[colums]\n"書名" = "title"', 1, "Did you mean columns"),
        ('[columns]\n\n"書名" = 3', 3, "text in quotes"),
        ('[columns]\n"書名" = { split = "|" }', 2, "Add its field"),
        ('[file]\nseparator = "||"', 2, "cannot separate cells"),
        ('extends = "nij"', 1, "Did you mean nijl"),
        ('[file]\nencoding = "rot13"', None, "no known encoding"),
        ('[columns]\n"番号x" = "id"\n"書名" = "title"', 1, "Did you mean 番号"),
    ],
)
def test_a_faulty_mapping_is_refused_with_its_line(convert, mapping, line, message):
    with pytest.raises(InputError, match=message) as raised:
        convert("番号,書名\n1,甲\n", mapping)
    assert raised.value.line == line


def test_a_mapped_column_that_is_absent_gets_a_warning(convert):
    books = convert("id,title\n1,A\n", '[columns]\nid = "id"\ntitle = "title"\nauther = "creator"')
    assert books.warnings == [":1: the mapping names a column that is not here (auther)"]


def test_a_qualifier_of_a_misspelt_column_gets_a_warning(convert):
    mapping = 'extends = "common"\n[columns]\nsaid = { as = "reading", of = "auther" }'
    (warning,) = convert("id,title,author,said,役割2\n1,A,B,b,\n", mapping).warnings
    assert warning.endswith("`of` names no column of names or titles (said)")


@pytest.mark.parametrize("name", ["ichiba.csv", "canon.csv"])
def test_a_drafted_mapping_reads_a_table_as_no_mapping_does(convert, name):
    drafted = draft_mapping(SAMPLE / name, Layout())
    assert convert(SAMPLE / name, drafted).triples == convert(SAMPLE / name).triples


def test_headers_and_cells_stay_text_in_a_drafted_mapping(convert, write):
    path = write("b.csv", 'id,title,"a""\n[b]|\\"\n1,"x\n[file]\x7f",y\n')
    assert convert(path, draft_mapping(path, Layout())).triples == convert(path).triples


def test_an_unfamiliar_table_is_skipped_then_refused_then_loaded_by_its_draft(site, write, tenseki):
    path = write("in/books.csv", STRANGE)
    write("in/known.csv", "id,title\n1,A\n")
    assert [each.path for each in site.load(path.parent).skipped] == [path]
    assert "tenseki mapping" in tenseki("load", path, site=site, exits=2).stderr

    drafted = tenseki("mapping", path).stdout
    assert 'の日\n"呼び名" = "title"' in drafted
    write("in/books.mapping.toml", drafted)
    site.load(path.parent)
    assert column(
        site,
        """SELECT ?year { [] dcterms:identifier "K-1" ; tk:describes/tk:exemplifies ?edition .
        ?edition tk:date/tk:year ?year ; tk:embodies/tk:creator/rdfs:label "芭蕉" }""",
    ) == ["1686"]


def test_every_field_is_explained_and_documented():
    manual = (ROOT / "docs" / "mappings.md").read_text(encoding="utf-8")
    assert [field for field in Field if field not in MEANINGS or f"`{field}`" not in manual] == []


def test_a_mapping_may_be_typed_in_any_case_and_with_wide_spaces(convert):
    table = "甲,乙　丙\n1,源氏物語\n"
    typed = '[Columns]\n　"甲"　=\xa0"ＩＤ"\n"乙　丙" = { As = "Uniform Title" }\n'
    clean = '[columns]\n"甲" = "id"\n"乙　丙" = "uniform-title"\n'
    assert convert(table, typed).triples == convert(table, clean).triples


def test_a_drafted_mapping_keeps_the_key_that_a_load_uses(convert, write):
    path = write("b.csv", "編號,請求記号,書名\nK7,A-1,甲\n")
    drafted = convert(path, draft_mapping(path, Layout()))
    assert drafted.select("?r", "?r a tk:Record") == ["record/books/A-1"]
    assert drafted.triples == convert(path).triples
