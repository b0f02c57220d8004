"""What is joined, what is proposed and what stays apart. The people are invented."""

import random
from collections import Counter
from pathlib import Path

import pytest

from kg.identity.blocks import Change, run
from kg.identity.evidence import read_evidence
from kg.identity.matcher import STAGES
from kg.identity.queue import Proposal
from kg.identity.spelling import reading_key
from kg.identity.titles import volume_order, without_volume
from loaders.names import agent, life_triples
from ontology.minting import Minter
from ontology.namespaces import dcterms, rdf, rdfs, skos, tk
from ontology.nodes import literal, value_of
from tests.kg.identity.matching import Matched, statements
from tests.support import BASE, real

FAULTS = Path(__file__).parent / "faults"
MINTER = Minter(BASE)


@pytest.fixture
def books(write):
    def match(*rows, headers="書名,著者,分類,書名よみ", more=()):
        commas = headers.count(",")
        lines = (f"{n},{row}{',' * (commas - row.count(','))}\n" for n, row in enumerate(rows))
        return Matched(write("books.csv", f"id,{headers}\n{''.join(lines)}"), more=more)

    return match


def listed(name, *variants, authority=None, life=""):
    node, triples = agent(MINTER, name, authority)
    triples += [(node, skos.altLabel, literal(each)) for each in variants]
    return [*triples, *(life_triples(MINTER, node, life) if life else ())]


def test_volumes_a_copy_a_text_and_page_images_are_one_work():
    found = Matched(*(FAULTS / x for x in ("volumes.csv", "copy.csv", "text.xml", "manifest.json")))
    assert (found.works, found.agents) == (["雲井草紙"], ["青柳春庵"])
    (work,) = found.subjects(rdf.type, tk.Work)
    (volumes,) = found.subjects(tk.setOf, work)
    order = [
        (value_of(*found.objects(x, tk.positionInSet)), value_of(*found.objects(x, tk.volumeMark)))
        for x in found.subjects(tk.volumeOf, volumes)
    ]
    assert sorted(order) == [("1", "巻1"), ("2", "巻2")]
    for class_, path in (
        (tk.Text, (tk.textOf, tk.realises)),
        (tk.Manifest, (tk.reproduces, tk.exemplifies, tk.embodies, tk.realises)),
    ):
        (node,) = found.subjects(rdf.type, class_)
        for step in path:
            (node,) = found.objects(node, step)
        assert node == work


def test_one_uniform_title_is_one_work():
    assert Matched(FAULTS / "anonymous.csv").works == ["竹取物語"]


def test_the_aliases_that_a_table_gives_are_one_agent():
    assert Matched(FAULTS / "aliases.csv").agents == ["曲亭馬琴"]


def test_a_bare_given_name_in_two_centuries_is_two_people_whom_its_uri_lists():
    found = Matched(FAULTS / "given-name.csv")
    assert found.agents == ["太郎兵衛（1626）", "太郎兵衛（1897）"]
    creators = {o for _, p, o in found.triples if p in (tk.creator, tk.agent)}
    assert creators == found.objects(MINTER.shared("agent", "太郎兵衛"), tk.namesake)


def test_one_name_with_two_lives_is_two_people_with_their_own_dates(books):
    found = books(
        "雲井草紙,青柳春庵(1630-1714)", "海辺日記,青柳春庵(1780-1850)", "山家記,青柳春庵(1630-1714)"
    )
    assert found.agents == ["青柳春庵（1630-1714）", "青柳春庵（1780-1850）"]
    people = sorted(found.subjects(rdf.type, tk.Agent))
    assert [len(found.subjects(tk.creator, each)) for each in people] == [2, 1]
    assert [len(found.objects(each, tk.birth)) for each in people] == [1, 1]


def test_a_curator_can_merge_rename_or_strike_out_a_separated_namesake():
    one, other = sorted(Matched(FAULTS / "given-name.csv").subjects(rdf.type, tk.Agent))

    def agents(*decisions):
        found = Matched(FAULTS / "given-name.csv", more=decisions)
        assert {o for _, p, o in found.triples if p == tk.creator} == found.subjects(
            rdf.type, tk.Agent
        )
        return found.agents

    named = (other, tk.preferredName, literal("柏原村太郎兵衛"))
    assert agents((one, tk.joinedTo, other), named) == ["柏原村太郎兵衛"]
    assert agents((one, tk.notAnAgent, literal("true")), named) == ["柏原村太郎兵衛"]
    known = listed("青柳春庵")
    assert agents(*known, (known[0][0], tk.joinedTo, one), named) == ["柏原村太郎兵衛", "青柳春庵"]


def test_agents_that_are_linked_to_one_authority_record_are_one(books):
    link = "<http://viaf.org/viaf/1>"
    more = [(MINTER.shared("agent", x), skos.exactMatch, link) for x in ("青柳春庵", "柳下亭")]
    assert books("雲井草紙,青柳春庵", "海辺日記,柳下亭", more=more).agents == ["青柳春庵"]


def test_the_old_names_of_a_town_are_one_place():
    assert Matched(FAULTS / "places.csv").names(tk.Place) == ["京都", "信濃", "大坂"]


def test_luoyang_in_a_chinese_book_is_not_kyoto(books):
    found = books("甲の巻,京都,文化5", "乙の巻,洛陽,乾隆5年", headers="書名,出版地,刊年")
    assert found.names(tk.Place) == ["京都", "洛陽"]


def test_spellings_stay_as_labels_beside_one_preferred_label():
    found = Matched(FAULTS / "spellings.csv")
    assert found.agents == ["青柳清兵衛"]
    assert len(found.objects(*found.subjects(rdf.type, tk.Agent), rdfs.label)) == 2


@pytest.mark.parametrize(
    "rows",
    [
        ("雲井和歌集,青柳春庵", "雲井和哥集,青柳 春庵", "雲井倭謌集"),
        ("雲井草紙,青柳春庵", "増補雲井草紙,青柳春庵", "絵入/雲井草紙,青柳春庵"),
        ("雲井草紙 巻一,青柳春庵", "雲井草紙. [3],青柳春庵", "雲井草紙下巻,青柳春庵"),
        ("雲井草紙,青柳春庵,,くもいぞうし", "くもゐ双帋,青柳春庵,,Kumoi zōshi"),
        ("雲井草紙,青柳春庵,読本", "雲井草紙,,小説"),
        ("雲井草紙,青柳春庵", "雲井草紙,春庵"),
        ("雲井草紙,青柳春庵", "雲井草紙 五段目 海辺の段"),
    ],
)
def test_these_are_one_work_by_one_author(books, rows):
    found = books(*rows)
    assert (len(found.works), found.agents) == (1, ["青柳春庵"])


@pytest.mark.parametrize(
    "rows",
    [
        ("雲井草紙,青柳春庵", "雲井草紙,白川秋斎"),
        ("雲井草紙,青柳春庵(一世)", "雲井草紙,青柳春庵(二世)"),
        ("雲井草紙,,読本", "雲井草紙,,医学"),
        ("雲井草紙,,物語", "雲井草紙,,物語 注釈"),
        ("和歌集", "和歌集"),
        ("覚,青柳春庵", "覚"),
        ("商売往来,青柳春庵", "商売往来"),
        ("雲井橋 (浪花百景),青柳春庵", "海辺橋 (浪花百景),青柳春庵"),
        ("借用申金子之事,青柳春庵", "借用申金子之事,青柳春庵"),
        ("雲井橋の景,,絵葉書", "雲井橋の景,,絵葉書"),
        ("雲井草紙,青柳春庵", "続雲井草紙,青柳春庵"),
        ("雲井草紙,青柳春庵", "雲井草紙抄,青柳春庵"),
        ("大学雲井解,青柳春庵", "小学雲井解,青柳春庵"),
        ("文化二年歳旦集,青柳春庵", "文化三年歳旦集,青柳春庵"),
        ("紀行文章,,,きこうぶんしょう", "奇巧分抄,,,きこうぶんしょう"),
    ],
)
def test_these_are_two_works(books, rows):
    assert len(books(*rows).works) == 2


def test_a_copy_that_could_be_by_either_of_two_authors_is_proposed_for_both(books):
    found = books("雲井草紙,青柳春庵", "雲井草紙,白川秋斎", "雲井草紙")
    assert (len(found.works), len(found.proposals)) == (3, 2)


def test_the_queue_begins_with_what_is_likeliest_and_gathers_most(books):
    found = books("雲井草紙", "絵入雲井草紙", *["海辺日記"] * 4, *["新板海辺日記"] * 3)
    assert found.proposed == [["新板海辺日記", "海辺日記"], ["絵入雲井草紙", "雲井草紙"]]


def test_a_variant_name_of_two_people_is_read_by_the_work_that_it_is_on(books):
    people = listed("青柳春庵", "子明") + listed("白川秋斎", "子明")
    rows = (
        "雲井草紙,青柳春庵",
        "雲井草紙,子明",
        "海辺日記,白川秋斎",
        "海辺日記,子明",
        "山家記,子明",
    )
    found = books(*rows, more=people)
    assert {
        found.name(work): [found.name(x) for x in found.objects(work, tk.creator)]
        for work in found.subjects(rdf.type, tk.Work)
    } == {"雲井草紙": ["青柳春庵"], "海辺日記": ["白川秋斎"], "山家記": ["子明"]}


def test_a_name_joins_its_one_authority_record_which_then_stands_for_both(books):
    found = books("雲井草紙,青柳春庵", more=listed("青柳春庵", authority="viaf:1"))
    (work,) = found.subjects(rdf.type, tk.Work)
    assert found.objects(work, tk.creator) == {MINTER.shared("agent", "viaf", "1")}


@pytest.mark.parametrize(
    "records",
    [
        [("viaf:1", ""), ("viaf:2", "")],
        [("viaf:1", "1630-1714"), ("ndl:2", "1780-1850")],
    ],
)
def test_namesakes_with_other_ids_or_lives_stay_apart_and_so_does_the_bare_name(books, records):
    people = [x for id, life in records for x in listed("青柳春庵", authority=id, life=life)]
    assert len(books("雲井草紙,青柳春庵", more=people).agents) == 3


def test_nobody_wrote_a_book_that_was_printed_before_she_was_born(books):
    later = listed("青柳春庵", authority="viaf:1", life="1900-1980")
    assert len(books("雲井草紙,青柳春庵,文化5", headers="書名,著者,刊年", more=later).agents) == 2


def test_a_doi_ties_a_manifest_to_the_copy_whatever_the_titles(write):
    rows = "id,書名,DOI\n1,海辺日記,10.5555/1\n2,山家記,10.5555/2\n"
    manifest = (FAULTS / "manifest.json").read_text().replace("請求記号", "DOI")
    found = Matched(write("a.csv", rows), write("m.json", manifest.replace("A-1", "10.5555/1")))
    (item,) = found.objects(*found.subjects(rdf.type, tk.Manifest), tk.reproduces)
    assert MINTER.local("record", "a", "1") in found.subjects(tk.describes, item)
    assert len(found.works) == len(found.subjects(rdf.type, tk.Item)) == 2


def test_a_former_uri_leads_to_the_head_of_the_things_group(books):
    former, current = MINTER.shared("agent", "春庵著"), MINTER.shared("agent", "春庵")
    more = [(former, dcterms.isReplacedBy, current)]
    found = books("雲井草紙,青柳春庵", "雲井草紙,春庵", more=more)
    assert found.objects(former, dcterms.isReplacedBy) == {MINTER.shared("agent", "青柳春庵")}


def test_libraries_manifests_of_genji_are_one_work_and_its_commentary_another():
    paths = [x for name in ("*genji*", "*kogetsu*") for x in real("iiif/v2").glob(name)]
    found = Matched(*paths, real("tei/kouigenji/01.xml"))
    assert found.works == ["校異源氏物語", "湖月抄", "源氏物語"]
    assert found.proposed == [["校異源氏物語", "源氏物語"]]


@pytest.mark.parametrize(
    ("title", "whole", "order"),
    [
        ("[源氏物語] 54巻. 3", "源氏物語", (3,)),
        ("雲井草紙巻之十二下", "雲井草紙", (12, 3)),
        ("Kumoi, vol. 2", "Kumoi", (2,)),
        ("武鑑 1830", "武鑑 1830", ()),
        ("百人一首", "百人一首", ()),
    ],
)
def test_a_volume_mark_is_taken_off_a_title(title, whole, order):
    rest, mark = without_volume(title)
    assert (rest, volume_order(mark)) == (whole, order)


def test_a_reading_has_one_key_in_kana_and_in_any_romanisation():
    readings = ("マンヨウシュウ", "まんようしゅう", "Man'yōshū", "Man'youshuu")
    assert len(set(map(reading_key, readings))) == 1


class Memory(dict):
    def read(self, stage, keys):
        return {key: self[stage, key] for key in keys if self.get((stage, key)) is not None}

    def write(self, stage, entries):
        self.update(((stage, key), entry) for key, entry in entries)


def test_sources_that_come_and_go_in_any_order_give_what_they_give_at_once(write):
    dice = random.Random(0)
    titles = [
        "雲井草紙",
        "雲井草帋",
        "増補雲井草紙",
        "雲井草紙 上",
        "雲井草紙 下",
        "海辺日記",
        "覚",
    ]
    people = ["青柳春庵", "春庵", "白川秋斎", "子明", "太郎兵衛", "青柳春庵(二世)", "", ""]
    cells = (titles, people, ["", "", "", "子明", "春庵"], ["", "読本", "医学"], [1626, 1800, ""])
    sources = {}
    for name in "abcdefgh":
        rows = (f"{n},{','.join(str(dice.choice(x)) for x in cells)}\n" for n in range(4))
        path = write(f"{name}.csv", "id,書名,著者,著者別称,分類,刊年\n" + "".join(rows))
        sources[name] = read_evidence([statements(path)], name, BASE)

    memory, held, loaded = Memory(), Counter(), set()
    for name in dice.choices(list(sources), k=60):
        change = Change(sources[name], ()) if name in loaded else Change((), sources[name])
        loaded ^= {name}
        run(STAGES, change, memory)
        gone, come = change.net(tuple, Proposal)
        held.update(come)
        held.subtract(gone)
        everything = [row for each in loaded for row in sources[each]]
        run(STAGES, whole := Change((), dice.sample(everything, len(everything))))
        assert held == Counter(whole.net(tuple, Proposal)[1])
        assert all(count == 1 for each, count in (+held).items() if type(each) is tuple)
