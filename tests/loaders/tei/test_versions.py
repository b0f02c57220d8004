"""A second version of a text in one file."""

import pytest

from ontology.namespaces import tk
from ontology.nodes import value_of
from tests.loaders.tei.material import FAULTS, images
from tests.support.tei import NAMESPACES, Loaded


def texts(loaded):
    return [words for (words,) in loaded.table(tk.Text, tk.baseText)]


def aligned(loaded):
    pairs = ((s, o) for s, p, o in loaded.triples if p == tk.parallel)
    words = ({loaded.value(x, tk.content) for x in pair} for pair in pairs)
    return {"=".join(sorted(each)) for each in words if "" not in each}


def test_a_source_doc_is_a_parallel_text_with_its_images():
    loaded = Loaded(FAULTS / "source-doc.xml")
    edited, transcribed = loaded.all(tk.Text)
    assert texts(loaded) == ["浦の苫屋に宿りて", "うらのとまやにやとりて"]
    assert loaded.objects(transcribed, tk.parallel) == [edited]
    assert loaded.objects(loaded.all(tk.Page)[1], tk.parallel) == loaded.all(tk.Page)[:1]
    assert loaded.table(tk.Ruby, tk.content, tk.noteText) == [("苫屋", "とまや")]
    assert images(loaded) == ["https://example.org/1.jpg"]
    assert loaded.all(tk.DeepLink)
    assert len(loaded.all(tk.Work)) == 1


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<div type="edition" subtype="simple-lemmatized"><ab>deus</ab></div>'
         '<div type="edition" subtype="primary"><ab>Dis</ab></div>', ["Dis", "deus"]),
        ('<div type="edition" subtype="diplomatic"><p/></div>'
         '<div type="edition" subtype="transcription"><p>a</p></div>'
         '<div type="edition" subtype="transcription_segmented"><p>b</p></div>', ["a", "b"]),
        ('<div type="edition" subtype="recto"><p>a</p></div>'
         '<div type="edition" subtype="verso"><p>b</p></div>', ["a\nb"]),
        ('<div type="translation"><p>b</p></div><div type="original"><p>a</p></div>', ["a", "b"]),
        ('<div type="翻刻"><p>甲</p></div><div type="書き下し"><p>乙</p></div>'
         '<div type="現代語訳"><p>丙</p></div>', ["甲", "乙", "丙"]),
        ('<p>a</p><div type="translation"><p>b</p></div>', ["a", "b"]),
        ('<div type="translation" xml:lang="en"><p>a</p></div>'
         '<div type="translation" xml:lang="fr"><p>b</p></div>', ["a", "b"]),
        ('<div type="introduction"><p>a</p></div><div type="translation"><p>b</p></div>', ["a\nb"]),
        ('<div type="envelope"><p>a</p></div><div type="transcription"><p>b</p></div>', ["a\nb"]),
    ],
)  # fmt: skip
def test_divisions_are_versions_only_where_their_types_say_so(read, body, expected):
    assert texts(read(body)) == expected


def test_a_group_may_hold_a_text_and_its_translation(write):
    group = '<text><body><p n="1">甲</p></body></text><text type="translation"><body><p n="1">A</p></body></text>'  # noqa: E501
    loaded = Loaded(write("a.xml", f"<TEI {NAMESPACES}><text><group>{group}</group></text></TEI>"))
    assert texts(loaded) == ["甲", "A"]
    assert aligned(loaded) == {"A=甲"}


def test_a_translation_after_each_poem_is_one_text_whose_passages_keep_their_uris(read):
    poem = '<lg><l>{}</l></lg><p type="translation" xml:lang="en">{}</p>'
    loaded = read(poem.format("春", "spring") + poem.format("秋", "autumn"))
    assert texts(loaded) == ["春\n秋", "spring\nautumn"]
    pairs = [(s, o) for s, p, o in loaded.triples if p == tk.parallel]
    assert [[value_of(x).partition("/edition")[2] for x in pair] for pair in pairs] == [
        ["/version/translation/en", ""],
        ["/body.1/p.1", "/body.1/lg.1"],
        ["/body.1/p.2", "/body.1/lg.2"],
    ]


def test_lines_answer_to_the_zones_that_they_point_at(read):
    loaded = read(
        '<p><lb facs="#b"/>秋<lb corresp="#a"/>春</p>',
        before="""<sourceDoc><surface><label>表</label><zone xml:id="a"><line>はる</line></zone>
        <zone xml:id="b">あき</zone><zone>なつ</zone></surface></sourceDoc>""",
    )
    assert texts(loaded) == ["秋春", "はる\nあき\nなつ"]
    assert aligned(loaded) == {"はる=春", "あき=秋"}


def test_a_source_doc_that_only_describes_its_surfaces_is_no_text(read):
    surfaces = "<sourceDoc><surface><desc>表紙</desc><zone/></surface></sourceDoc>"
    assert texts(read("<p>春</p>", before=surfaces)) == ["春"]
