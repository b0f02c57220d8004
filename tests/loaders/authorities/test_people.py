"""Tables of people."""

from collections import defaultdict

import pytest

from loaders.contract import Document, Report
from loaders.registry import recognise
from ontology.minting import Minter
from ontology.nodes import value_of
from tests.support import BASE, column, real


def read(path):
    """Each person's values by the local names of their properties, and the warnings."""
    loader, report = recognise(path), Report(path)
    assert loader.kind == "people"
    people = defaultdict(lambda: defaultdict(list))
    for group in loader.read(Document(path, "people", Minter(BASE), path.parent), report):
        for s, p, o in group.triples:
            if "/id/agent/" in s:
                name = value_of(p).replace("#", "/").rpartition("/")[2]
                people[value_of(s).partition("/agent/")[2]][name].append(value_of(o))
    return people, [each.message for each in report.warnings]


def test_a_row_gives_a_person_with_all_that_it_says(write):
    table = """氏名,氏名ヨミ,別名1,号,生年,没年,VIAF ID,Wikidata,出身
青柳 春庵,アオヤギ シュンアン,"柳下亭，春翁","青柳, 子明|青柳 春庵",1630.0,正徳4,12,Q9,筑前
"""
    people, warnings = read(write("people.csv", table.encode("cp932")))
    person = people["viaf/12"]
    assert (person["label"], person["transcription"]) == (["青柳春庵"], ["アオヤギ シュンアン"])
    assert person["altLabel"] == ["柳下亭", "春翁", "青柳子明"]
    assert (person["birth"], person["death"]) == ([f"{BASE}id/date/1630"], [f"{BASE}id/date/正徳4"])
    assert person["exactMatch"] == ["http://viaf.org/viaf/12", "http://www.wikidata.org/entity/Q9"]
    assert (person["description"], warnings) == (["出身: 筑前"], [])


def test_namesakes_get_uris_that_owe_nothing_to_the_order_of_rows(write):
    rows = ["春庵,1630-1714", "春庵,1801-1860", "秋斎,", "秋斎,"]
    one, other = (
        read(write(f"{step}.csv", "\n".join(["名前,生没年", *rows[::step]])))[0] for step in (1, -1)
    )
    assert one == other
    assert sorted(key.count("/") for key in one) == [0, 1, 1]


def test_what_cannot_be_read_is_kept_or_reported(write):
    table = "name,kind,born,viaf\n甲,,むかし,1.2E+21\n同上,,,\n江戸,place,,\n"
    people, warnings = read(write("people.csv", table))
    assert people.keys() == {"甲"}
    assert people["甲"]["description"] == ["born: むかし", "viaf: 1.2E+21"]
    assert len(warnings) == 4


@pytest.mark.parametrize(
    "headers",
    [
        "書名,著者,著者よみ,生年",
        "名称,よみ,別名",
        "name,reading,latitude",
        "名前,よみ,作者",
        "name,date",
    ],
)
def test_a_table_of_books_or_places_is_not_one_of_people(write, headers):
    loader = recognise(write("table.csv", f"{headers}\n{'甲,' * headers.count(',')}乙\n"))
    assert not loader or loader.kind != "people"


def test_dilas_table_gives_the_people_that_its_ids_name():
    people, warnings = read(real("authorities/dila-cbeta-creators.tsv"))
    assert (len(people), warnings) == (2182, [])
    assert people["dila/A001019"]["altLabel"] == ["釋窺基", "慈恩法師", "大乘基"]


@pytest.mark.slow
def test_books_reach_a_listed_person_by_any_of_her_names(site, write):
    people = write("people.csv", "名前,よみ,別名\n青柳 春庵,あおやぎ しゅんあん,柳下亭\n")
    site.load(people, write("books.csv", "id,書名,著者\n1,雲井草紙,柳下亭\n2,海辺日記,青柳春庵\n"))
    names = "SELECT ?name { ?w a tk:Work ; tk:creator/skos:prefLabel ?name }"
    assert column(site, names) == ["青柳春庵"] * 2
