"""Other projects' editions, as they publish them."""

import csv
import re
from difflib import SequenceMatcher

import pytest

import queries
from loaders.tei.conversion import METHODS, convert
from ontology.minting import TextRange
from ontology.namespaces import tk
from ontology.nodes import value_of
from tests.support import BASE, real, rows
from tests.support.tei import Loaded, apparatus_of, opened, witness_text

pytestmark = pytest.mark.slow


def test_every_file_loads_with_all_its_entries_and_no_dead_uri():
    with real("tei/counts.tsv").open(encoding="utf-8") as table:
        counts = {row["file"]: int(row["app"]) for row in csv.DictReader(table, delimiter="\t")}
    assert len(counts) > 150
    for file, entries in counts.items():
        loaded = Loaded(real(f"tei/{file}"))
        assert len(loaded.all(tk.ApparatusEntry)) == entries, file
        for node in {s for s, p, _ in loaded.triples if p == tk.inText}:
            assert len(set(loaded.objects(node, tk.start))) == 1, node
        subjects = {s for s, _, _ in loaded.triples}
        # A doubtful name makes no thing. Its URI answers with the mentions that point to it.
        named = {o for _, p, o in loaded.triples if p != tk.possiblyMentions}
        dead = {each for each in named if each.startswith(BASE, 1)} - subjects
        # A range of characters needs no statements: it is computed from its URI.
        assert not [each for each in dead if not TextRange.from_node(each)], file


def changes(one, other):
    """Where two texts differ in more than punctuation, as `old>new`."""
    one, other = (
        re.split(r"(?<=[也故佛])", re.sub(r"[^\w\U000f0000-\U0010ffff]", "", x))
        for x in (one, other)
    )
    found = []
    for tag, i, j, k, m in SequenceMatcher(None, one, other).get_opcodes():
        old, new = "".join(one[i:j]), "".join(other[k:m])
        steps = (
            SequenceMatcher(None, old, new, autojunk=False).get_opcodes() if tag != "equal" else ()
        )
        found += [f"{old[a:b]}>{new[c:d]}" for step, a, b, c, d in steps if step != "equal"]
    return found


# P5 has these corrections as a `choice`, which names no witness, where P5a has an entry that
# gives the misprint to 【大】. P5a also renames one siglum, and has one more entry for 【博】.
# Their punctuation was revised apart, so it is compared only where the same is expected.
REAL_DIFFERENCES = {
    ("T08n0255", "【大】"): ["密>蜜"],
    ("T09n0262", "【大】"): [
        "㝹>\U000f0090",
        "每>母",
        "段段>叚叚",
        "㝹>\U000f0090",
        "㝹>\U000f0090",
        "入>人",
    ],
    ("T09n0262", "【北藏】"): ["出>世", "切>心"],
    ("T09n0262", "【北藏-CB】"): ["世>出", "心>切"],
    ("T09n0262", "【博】"): ["泥>"],
    ("T14n0475", "【大】"): ["弈>奕", "魔>摩", "癡>礙"],
    ("T33n1712", "【大】"): ["利>別"],
    ("T33n1714", "【大】"): ["玘>\U000f00d7"],
    ("T38n1775", "【大】"): ["殊>珠", "等>"],
}
REPUNCTUATED = {"T08n0251", "T09n0262", "T14n0475"}


def test_both_cbeta_encodings_give_the_same_witnesses():
    tables, found, repunctuated = [real("tei/cbeta-metadata/gaiji.json")], {}, set()
    for path in sorted(real("tei/cbeta-p5a").glob("*.xml")):
        whole = apparatus_of(path, tables)
        files = sorted(real("tei/cbeta-p5").glob(f"{path.stem}_*.xml"))
        fascicles = [apparatus_of(each, tables) for each in files]
        sigla = {witness.siglum for each in (whole, *fascicles) for witness in each.witnesses.all}
        for siglum in ("base text", *sorted(sigla)):
            p5 = "\n".join(witness_text(each, siglum) for each in fascicles)
            p5a = witness_text(whole, siglum)
            if path.stem == "T38n1775":  # P5 has only its first fascicle here.
                p5a = "\n".join(p5a.split("\n")[: p5.count("\n") + 1])
            if p5 != p5a and siglum == "base text":
                repunctuated.add(path.stem)
            if p5 != p5a and (different := changes(p5, p5a)):
                found[path.stem, siglum] = different
    assert found == REAL_DIFFERENCES
    assert repunctuated == REPUNCTUATED


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "file",
    ["cbeta-p5/T09n0262_001.xml", "dharma/DHARMA_INSCIK00010.xml", "teiphy/ubs_ephesians.xml"],
)
def test_real_witnesses_survive_conversion(write, file, method):
    path = real(f"tei/{file}")
    before, after = apparatus_of(path), apparatus_of(write("a.xml", convert(opened(path), method)))
    assert [each.rank[0] for each in after.base.entries] == [x.rank[0] for x in before.base.entries]
    for witness in before.witnesses.all:
        assert witness_text(after, witness.id) == witness_text(before, witness.id)


def test_one_query_gives_an_engishiki_clause_with_translations_and_variants(make_site):
    site = make_site(*sorted(real("tei/engishiki").glob("engishiki_v39*.xml")))
    answers = rows(site, queries.examples()["passage-translations"].text)
    english, japanese = sorted(
        (row for row in answers if row[0].endswith("v39/item39100601")),
        key=lambda row: row[2] or "",
    )
    assert english[1].startswith("凡賜禄女王定")
    assert "princess" in english[3]
    assert japanese[2] == "ja"
    assert set(japanese[4].split("; ")) == {"[代] → [伐代]", "[代] → [代代]"}
    works = rows(site, "SELECT ?w (COUNT(?e) AS ?n) { ?w tk:realisedIn ?e } GROUP BY ?w")
    assert [expressions for _, expressions in works] == ["3"]


def test_a_catalogue_row_leads_to_the_lines_of_its_text(make_site):
    table = real("tei/cbeta-metadata/creators-T.csv")
    site = make_site(table, real("tei/cbeta-p5/T08n0251_001.xml"))
    query = """SELECT DISTINCT ?work ?words {
      ?line tk:number "T08n0251_p0848c21" ; tk:content ?words ;
            tk:inText/tk:textOf/tk:realises ?work .
      ?record a tk:Record ; tk:describes ?work }"""
    assert rows(site, query) == [(f"{BASE}id/work/T0251", "即說咒曰：")]


def test_fascicles_give_one_expression():
    files = sorted(real("tei/cbeta-p5").glob("T33n1713_*.xml"))
    expressions = [value_of(each) for file in files for each in Loaded(file).all(tk.Expression)]
    assert expressions == [f"{BASE}id/expression/T1713"] * 2


def test_a_file_that_is_only_a_header_keeps_the_uris_of_its_witnesses():
    loaded = Loaded(real("tei/engishiki/engishiki_header_all.xml"))
    assert loaded.all(tk.Text) == []
    assert [x for x in loaded.all(tk.Witness) if x.endswith("/engishiki_header_all/土本>")]
