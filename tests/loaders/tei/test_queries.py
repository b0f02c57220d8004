"""The named queries about texts, on the sample."""

import queries
from tests.support import BASE, rows


def answer(site, name):
    return rows(site, queries.examples()[name].text)


def test_the_variants_of_a_passage(sample_site):
    found = answer(sample_site, "passage-variants")
    assert [f"{lemma}{variant}" for _, lemma, variant, _ in found] == [
        "帝諦", "般波", "帝諦", "般波", "帝諦", "僧莎薩婆",
    ]  # fmt: skip
    assert set(found[0][3].split()) == {"三", "宋", "元", "明"}


def test_how_often_witnesses_agree(sample_site):
    found = {"".join(sorted(row[1:3])): row[3:] for row in answer(sample_site, "witness-agreement")}
    assert found == {
        "元明": ("8", "8", "0"),
        "元宋": ("7", "8", "1"),
        "宋明": ("7", "8", "1"),
        "元大": ("1", "8", "7"),
        "大明": ("1", "8", "7"),
        "大宋": ("0", "8", "8"),
    }


def test_a_passage_comes_with_its_translation_and_variants(sample_site):
    byline, mantra = answer(sample_site, "passage-translations")
    assert byline[1:3] == ("唐三藏法師玄奘譯", "en")
    assert set(byline[4].split("; ")) == {"[唐] → []", "[] → [奉詔]"}
    assert mantra[3].startswith("Gate, gate")


def test_a_taisho_line_leads_to_its_words_and_work(sample_site):
    ((words, _, line),) = answer(sample_site, "taisho-line")
    assert words == "異色。色即是空、空即是色。受想行識、亦復如"
    assert line == f"{BASE}id/text/heart-sutra/line/0848c09"


def test_who_is_named_in_a_text(sample_site):
    assert [row[1:] for row in answer(sample_site, "people-in-texts")] == [
        (f"{BASE}id/agent/dila/A000294", "1", "玄奘")
    ]
