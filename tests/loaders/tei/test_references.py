"""From a reference to its characters, and back."""

import random

import pytest

from kg.texts import outline_of, resolve, resolve_all
from kg.texts.parts import read_parts
from loaders.references import is_counted, parse_taisho
from tests.support import BASE, column
from tests.support.tei import tei

SUTRA = f"<{BASE}id/text/heart-sutra>"


@pytest.mark.parametrize(
    ("reference", "words"),
    [
        ("T0251_.08.0848c21", "即說咒曰。"),
        ("T0251_,08,0848c21", "即說咒曰。"),
        ("T08n0251_p0848c21║", "即說咒曰。"),
        ("Ｔ08n0251p0848c21", "即說咒曰。"),
        ("(CBETA, T08, no. 251, p. 848, c21)", "即說咒曰。"),
        ("T08n0251_p0848c0809", "舍"),
        ("T0251_.08.0848c09:3-6", "色即是空"),
        ("T08n0251_p0848c08:16-c09:2", "空不異色"),
        ("T0251_.08.0848c20:9-T08n0251_p0848c21", "故說般若波羅蜜多咒。即說咒曰。"),
        ("T08, no. 251, p. 848c23-24", "菩提、僧莎訶。\n般若波羅蜜多心經"),
        ("heart-sutra#title", "般若波羅蜜多心經"),
        ("heart-sutra.xml#0848c21", "即說咒曰。"),
        ("T0251_.08.0848c21:5", None),
        ("T0251_.08.0848c21-c07", None),
        ("T0251_.09.0848c21", None),
        ("heart-sutra#absent", None),
        ("", None),
    ],
)
def test_a_reference_gives_its_characters(sample_site, reference, words):
    revision = sample_site.revision()
    found, text = resolve(revision, reference), outline_of(revision, SUTRA).base_text
    assert (found and text[found.range.start : found.range.end]) == words


def test_a_span_runs_on_through_the_files_of_several_fascicles(site, write):
    def fascicle(name, *lines):
        body = "".join(f'<lb n="0001a0{n}"/>{"一二三四五六七八"[n - 1] * 2}' for n in lines)
        return write(f"{name}.xml", tei(f"<p>{body}</p>", root='xml:id="T09n0262"'))

    span = "T09n0262_p0001a02:2-a05:1"
    pointing = write("notes.xml", tei(f'<p corresp="{span}">注</p>'))
    site.load(pointing, fascicle("c", 1, 2), fascicle("a", 5, 6), fascicle("d", 7, 8))
    site.load(fascicle("b", 3, 4))
    revision = site.revision()
    pieces = [each.range for each in resolve_all(revision, span)]
    words = [outline_of(revision, x.text).base_text[x.start : x.end] for x in pieces]
    assert words == ["二", "三三四四", "五"]
    assert column(site, "SELECT ?r { [] tk:resolvesTo ?r }") == sorted(x.node[1:-1] for x in pieces)
    assert resolve(revision, span) is None
    for broken in ("T09n0262_p0001a05-a02", "T09n0262_p0001a02-a09", "T09n0262_p0001a02:3-a05"):
        assert resolve_all(revision, broken) == []


def test_both_spellings_name_one_line():
    line = parse_taisho("T19n0944Bp0102c26").first
    assert (line.sat, line.cbeta) == ("T0944B.19.0102c26", "T19n0944Bp0102c26")
    assert parse_taisho(line.sat).first == line


def test_a_citation_leads_back_to_the_same_words(sample_site):
    revision, dice = sample_site.revision(), random.Random(0)
    outline = outline_of(revision, SUTRA)
    text = outline.base_text
    for _ in range(200):
        start = dice.randrange(len(text) - 3)
        end = min(len(text), start + dice.randint(3, 40))
        found = resolve(revision, outline.citation(start, end)).range
        again = text[found.start : found.end]
        assert list(filter(is_counted, again)) == list(filter(is_counted, text[start:end]))


def test_the_parts_at_a_range_come_outermost_first(sample_site):
    revision = sample_site.revision()
    _, _, start, end = resolve(revision, "T08n0251_p0848c08:16-c09:2").range
    outline = outline_of(revision, SUTRA)
    assert [each.number[-3:] for each in outline.lines(start, end)] == ["c08", "c09"]
    assert [each.node.rpartition("/")[2] for each in outline.passages(start, end)] == [
        "sutra>", "form>",
    ]  # fmt: skip


def test_a_text_that_came_as_rdf_has_the_same_parts(sample_site, site, tmp_path):
    with (tmp_path / "sutra.nt").open("wb") as file:
        sample_site.export(file, "nt", source="heart-sutra")
    site.load(tmp_path / "sutra.nt")
    kept, queried = (read_parts(each.revision(), SUTRA) for each in (sample_site, site))
    assert all(kept.values())
    assert list(map(sorted, kept.values())) == list(map(sorted, queried.values()))
