"""Entries in each method, the witnesses that they give, and conversion between methods."""

import io
import random

import pytest

from kg import InputError, NotFoundError
from loaders.tei.collation import rebuild
from loaders.tei.conversion import END_POINTS, METHODS, PARALLEL, convert
from ontology.namespaces import rdfs, tk
from tests.support.tei import apparatus_of, opened, tei, witness_text

pytestmark = pytest.mark.slow

WITNESSES = """<listWit><witness xml:id="A"><abbr type="siglum">甲</abbr>
  <listRef><ref xml:id="A2">margin</ref></listRef></witness>
  <listWit xml:id="f"><witness xml:id="B"/><witness xml:id="C"/></listWit>
  <witness n="424"/></listWit>"""
OVERLAPPING = """<l>And <anchor xml:id="a"/>of so <anchor xml:id="b"/>wys<anchor xml:id="c"/> a
  wight<anchor xml:id="d"/></l><app from="#a" to="#c"><rdg wit="#A #B">in what wise</rdg></app>
  <app from="#b" to="d"><rdg wit="#B #C">was a man</rdg></app>"""


def app(lemma, reading, wit="#B", attributes=""):
    return f'<app {attributes}><lem>{lemma}</lem><rdg wit="{wit}">{reading}</rdg></app>'


@pytest.mark.parametrize(
    ("body", "witness", "base", "text"),
    [
        (f"<p>a {app('b', '')} c {app('d', '')}.</p>", "B", "a b c d.", "a c."),
        (f"<p>{app('', 'b')} c{app('', 's')} {app('', 'un')}do</p>", "B", "c do", "b cs undo"),
        ('<p>a <app><rdg wit="#B">b</rdg></app> c</p>', "B", "a c", "a b c"),
        ('<p>a <app><lem>b</lem><rdg wit="#B" type="om">om.</rdg></app></p>', "B", "a b", "a"),
        (f"<p>一{app('二', '''<space quantity='0'/>''')}三</p>", "B", "一二三", "一三"),
        (f"<p>{app('一' + app('二', '弐'), '無', '#A')}</p>", "B", "一二", "一弐"),
        (f"<p>{app('一', '二' + app('三', '参'), '#A #B')}</p>", "B", "一", "二参"),
        (f"<p>{app('一', '二', '#f')}</p>", "C", "一", "二"),
        (f"<p>{app('一', '二', '#A')}{app('三', '四', '#A2')}</p>", "A2", "一三", "二四"),
        (f"<p>{app('一', '二', '#A')}{app('三', '四', 'A2')}</p>", "甲", "一三", "二三"),
        (f"<p>{app('一', '二', '424*')}{app('三', '四', '424C')}</p>", "424", "一三", "二三"),
        (f"<p>{app('一', '二', '【宋】【元】')}</p>", "元", "一", "二"),
        ('<p><app><rdg wit="#A">x</rdg><rdg wit="#B">y</rdg></app></p>', "B", "x", "y"),
        ('<p><app><lem>x</lem><rdgGrp wit="#B"><rdg>y</rdg></rdgGrp></app></p>', "B", "x", "y"),
        ('<p><app><lem wit="#B" varSeq="2">x</lem><rdg wit="#B" varSeq="1">y</rdg></app></p>',
         "B", "x", "y"),
        (app("", "x") + app("", "y"), "B", "", "x\ny"),
        (OVERLAPPING, "C", "And of so wys a wight", "And of so was a man"),
        ('<p><anchor xml:id="a"/>一二' + app("一二", "三", attributes='from="#a"') + "四</p>",
         "B", "一二四", "三四"),
        ('<p><anchor xml:id="a"/>一<anchor xml:id="b"/></p>'
         + app("一", "二", attributes='from="#b" to="#a"'), "B", "一", "二"),
        ('<p><lb n="1"/>ta tava <lb n="2"/>tava ta</p>' + app("ta", "X", attributes='loc="2"'),
         "B", "ta tava tava ta", "ta tava tava X"),
        ('<div n="W"><l n="1">a b c d</l></div>' + app("a … c", "X", attributes='loc="W 1"'),
         "B", "a b c d", "X d"),
        (f"<p>a {app('b', 'c', attributes='loc=' + repr('1'))}</p>", "B", "a b", "a c"),
        (f"<p>a b<note>{app('b', 'c')}</note></p>", "B", "a b", "a c"),
        (f"<p>a {app('', '<witStart/>')} b {app('', '<lacunaStart/>')} c "
         f"{app('d', '<lacunaEnd/>e')} f <witEnd wit='#B'/> g</p>",
         "B", "a b c d f g", "b […] e f"),
        ('<p>a <app><lem>b</lem><witDetail type="lac" wit="#B"/></app></p>', "B", "a b", "a […]"),
    ],
)  # fmt: skip
def test_a_witness_is_rebuilt_and_survives_conversion(write, body, witness, base, text):
    path = write("a.xml", tei(body, source=WITNESSES))
    methods = [each for each in METHODS if body != OVERLAPPING or each != PARALLEL]
    for each in (path, *(write(f"{x}.xml", convert(opened(path), x)) for x in methods)):
        apparatus = apparatus_of(each)
        assert apparatus.base.text == base
        assert rebuild(apparatus, apparatus.witnesses.find(witness)) == (text, [])


@pytest.mark.parametrize(
    ("body", "text", "message"),
    [
        (OVERLAPPING, "And in what wise a wight", "overlaps"),
        ('<p><app><lem wit="#B">名</lem><rdg wit="#B">明</rdg></app></p>', "名", "both"),
        ("<p>一</p>" + app("二", "三", attributes='from="#x" to="#y"'), "一", "no place"),
        (f"<p>一{app('', '<lacunaEnd/>')}</p>", "一", "start is not marked"),
    ],
)
def test_what_a_witness_cannot_follow_is_reported(write, body, text, message):
    apparatus = apparatus_of(write("a.xml", tei(body, source=WITNESSES)))
    rebuilt, (conflict,) = rebuild(apparatus, apparatus.witnesses.find("B"))
    assert rebuilt == text
    assert message in conflict.message


def test_readings_state_their_witnesses_hands_and_notes(read):
    loaded = read(
        """<p>一<app><lem wit="#A">二</lem><rdg wit="#f #Z" hand="#h" resp="#r" xml:id="x">三</rdg>
        <rdg wit="" source="bib:Pou"/><note target="#x">sic</note><note>both</note></app></p>""",
        source=WITNESSES + '<respStmt xml:id="r"><resp>ed.</resp><name>Taisho</name></respStmt>',
    )
    assert loaded.table(tk.ApparatusEntry, tk.start, tk.content, tk.noteText) == [
        ("1", "二", "both")
    ]
    assert loaded.table(tk.Reading, tk.content, tk.hand, tk.responsibility, tk.noteText) == [
        ("二", "", "", ""), ("三", "h", "Taisho", "sic"), ("", "", "bib:Pou", ""),
    ]  # fmt: skip
    witnesses = loaded.objects(loaded.all(tk.Reading)[1], tk.witness)
    assert [loaded.value(each, rdfs.label) for each in witnesses] == ["f", "Z", "B", "C"]
    assert loaded.warnings["a reading names an undeclared witness"].examples == ((6, "Z"),)


def random_spans(dice, words):
    """Entries over ten words. They nest but never cross, and no witness is in two that meet."""
    spans = []
    for _ in range(5):
        start = dice.randint(0, 9)
        end = dice.randint(start, min(start + 4, 10))
        crosses = any(a < start < b < end or start < a < end < b for a, b, *_ in spans)
        if not crosses and (start, end) not in [each[:2] for each in spans]:
            busy = {name for a, b, names, _ in spans if a < end and start < b for name in names}
            free = sorted(set("ABC") - busy)
            names = dice.sample(free, min(len(free), dice.randint(1, 2)))
            spans.append((start, end, names, words(dice.randint(start == end, 2))))
    return spans


def random_edition(dice, spaced):
    """An edition with end points, and what each of its witnesses must read."""
    letters, gap = ("abcd", " ") if spaced else ("色即是空𠮷", "")

    def words(count):
        return ["".join(dice.choices(letters, k=1 + spaced)) for _ in range(count)]

    body, entries, expected = "", "", {name: [] for name in "ABC"}
    for block in range(3):
        base, spans = words(10), random_spans(dice, words)
        for name, lines in expected.items():
            line = list(base)
            for start, end, _, reading in sorted(x for x in spans if name in x[2])[::-1]:
                line[start:end] = reading
            lines += [gap.join(line)] if line else []
        marked = [dice.choice(["{}", "{}", "<hi>{}</hi>", "<lb/>{}"]).format(x) for x in base]
        additions = [""] * len(base)
        for number, (start, end, names, reading) in enumerate(spans):
            key, wit = f"a{block}{number}", " ".join(f"#{x}" for x in names)
            opening, closing = f'<anchor xml:id="{key}"/>', f'<anchor xml:id="{key}e"/>'
            if start < end:
                marked[start] = opening + marked[start]
                marked[end - 1] += closing
            else:
                additions[start] = f"{opening}{closing}\n"
            pointers = f'from="#{key}" to="#{key}e"'
            entries += app(gap.join(base[start:end]), gap.join(reading), wit, pointers)
        body += "<p>{}</p>".format("\n".join(map(str.__add__, additions, marked)))
    xml = tei(body, back=f"<listApp>{entries}</listApp>")
    return xml, {name: "\n".join(lines) for name, lines in expected.items()}


@pytest.mark.parametrize("seed", range(30))
def test_witnesses_survive_any_chain_of_conversions(write, seed):
    dice = random.Random(seed)
    xml, expected = random_edition(dice, spaced=seed % 2)
    path = write("a.xml", xml)
    entries = len(apparatus_of(path).base.entries)
    for method in (*dice.sample(METHODS, 3), *dice.sample(METHODS, 3)):
        path = write("a.xml", convert(opened(path), method))
        apparatus = apparatus_of(path)
        assert {name: witness_text(apparatus, name) for name in expected} == expected
        pointers = [set(each.element.attrib) & {"from", "loc"} for each in apparatus.base.entries]
        assert pointers == [{PARALLEL: set(), END_POINTS: {"from"}}.get(method, {"loc"})] * entries


def test_anchors_are_numbered_within_their_paragraph(write):
    path = write("a.xml", tei(f'<p xml:id="item17100601">{app("一", "二")}{app("三", "四")}</p>'))
    xml = convert(opened(path), END_POINTS).decode()
    assert '<anchor xml:id="app1710060102"/>三<anchor xml:id="app1710060102e"/>' in xml
    assert '<app from="#app1710060102" to="#app1710060102e"><lem>三</lem>' in xml
    assert '<variantEncoding method="double-end-point" location="external"/>' in xml


ACROSS = '<p>一<anchor xml:id="a"/>二</p><p>三<anchor xml:id="b"/></p><app from="#a" to="#b"/>'


@pytest.mark.parametrize(("body", "cause"), [(OVERLAPPING, "entry at line 4"), (ACROSS, "<p>")])
def test_overlap_forbids_parallel_segmentation(site, write, body, cause):
    site.load(write("a.xml", tei(body)))
    with pytest.raises(InputError, match=f"^a.xml:.*overlaps.*{cause}.*double-end-point"):
        site.export_tei(io.BytesIO(), "a", apparatus=PARALLEL)


def test_an_unknown_witness_is_answered_with_the_known_ones(sample_site):
    with pytest.raises(NotFoundError, match="大 三 宋 元 明"):
        sample_site.text("heart-sutra", witness="宮")


def test_the_commands_print_a_witness_and_export_it(site, write, tenseki):
    site.load(write("a.xml", tei(OVERLAPPING)))
    done = tenseki("text", "a", "--witness", "B", site=site)
    assert done.stdout == "And in what wise a wight\n"
    assert done.stderr.startswith("Conflict: a.xml:5: ")
    exported = tenseki("export", "a", "--apparatus", "location-referenced", site=site).stdout
    assert witness_text(apparatus_of(write("b.xml", exported)), "C") == "And of so was a man"
