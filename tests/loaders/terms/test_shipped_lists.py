from collections import Counter
from pathlib import Path

import pytest

from loaders.terms import Kind, Level, Vocabulary
from loaders.terms.references import key
from loaders.terms.vocabulary import shipped
from ontology.namespaces import abbreviate, tkt
from tests.support import column, count

TERMS = [each for each in shipped() if each.is_new and not each.kind.is_name]


@pytest.fixture(scope="module")
def vocabulary():
    return Vocabulary()


def test_every_iri_that_has_been_published_still_names_the_same_term():
    published = Path(__file__).with_name("published.txt").read_text("utf-8").split()
    now = [f"{abbreviate(each.node).removeprefix('tkt:')}={each.row.words[0]}" for each in TERMS]
    assert sorted(published) == sorted(now)


def test_no_two_terms_share_an_iri_or_a_word():
    words = Counter(
        (each.kind, word)
        for each in shipped()
        for word in set(map(key, each.row.words + each.row.english))
    )
    assert [word for word, times in words.items() if times > 1] == []
    assert len({each.node for each in TERMS}) == len(TERMS) > 500


def test_every_role_lies_under_one_of_the_four_levels(vocabulary):
    for each in TERMS:
        if each.kind is Kind.ROLE:
            assert vocabulary[each.node].is_a(*(level.value for level in Level)), each.node


@pytest.mark.parametrize(
    ("word", "node", "level"),
    [
        ("撰", tkt.author, Level.WORK),
        ("譯", tkt.translator, Level.EXPRESSION),
        ("藏板", tkt.ownerOfTheBlocks, Level.MANIFESTATION),
        ("Former Owner.", tkt.formerOwner, Level.ITEM),
        ("scr", tkt.scribe, Level.MANIFESTATION),
    ],
)
def test_a_role_is_found_by_any_of_its_words_and_says_what_it_makes(vocabulary, word, node, level):
    role = vocabulary.find(Kind.ROLE, word)
    assert (role.node, role.level) == (node, level)


def test_words_run_together_are_divided_only_if_all_are_known(vocabulary):
    assert [each.label for each in vocabulary.find_all(Kind.ROLE, "畫并編")] == ["画", "編"]
    assert vocabulary.find_all(Kind.ROLE, "画伯") == ()


def test_nijl_abbreviations_are_kinds_of_title(vocabulary):
    found = [vocabulary.find(Kind.TITLE, word).label for word in ("内", "序首", "柱", "刊", "Ｇ")]
    assert found == ["巻首題", "序題", "柱題", "刊記題", "別書名"]


def test_a_narrower_part_bears_the_title_of_its_broader_one(vocabulary):
    assert vocabulary.title_on(vocabulary[tkt.AuthorsPreface]).node == tkt.PrefaceTitle
    assert vocabulary.title_on(vocabulary[tkt.Mount]) is None


def test_spellings_of_a_place_come_together(vocabulary):
    names = [vocabulary.usual_name(Kind.PLACE, name) for name in ("東都", "亰", "浪華", "柏原村")]
    assert names == ["江戸", "京都", "大坂", "柏原村"]


def test_every_term_in_a_site_has_a_label_in_both_languages(sample_site):
    for language in ("ja", "en"):
        pattern = f"""?term rdfs:label ?label
            FILTER (STRSTARTS(STR(?term), STR(tkt:)) && LANG(?label) = '{language}')"""
        assert count(sample_site, pattern) == len(TERMS)


def test_asking_for_inner_titles_finds_a_preface_title_which_is_no_part(sample_site):
    title = '?title a tkt:InnerTitle, tkt:PrefaceTitle ; rdfs:label "見本旅日記"'
    assert count(sample_site, title) == 1
    assert column(sample_site, "SELECT ?both { ?both a tk:Title, tk:Part }") == []
