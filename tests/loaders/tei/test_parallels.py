"""Links between passages, whenever their files are loaded."""

import random

import pytest

from tests.support import all_quads, column, differences, rows
from tests.support.tei import tei

pytestmark = pytest.mark.slow

SPANS = ("T08n0251_p0848c01", "T08n0251_p0848c00-02")


def pairs(site):
    found = rows(site, "SELECT ?a ?b { ?x tk:content ?a ; tk:parallel/tk:content ?b }")
    assert {(b, a) for a, b in found} == set(found)
    return {"=".join(sorted(each)) for each in found}


def test_a_link_holds_from_both_sides_while_both_files_are_loaded(site, write):
    site.load(write("ja.xml", tei('<p xml:id="p" corresp="en.xml#p en.xml#q old.xml#p">一</p>')))
    assert not pairs(site)
    site.load(write("en.xml", tei('<p xml:id="p">one</p><p xml:id="q">two</p>')), name="english")
    assert pairs(site) == {"one=一", "two=一"}
    unresolved = (
        "SELECT ?l { ?p a tk:Pointer ; rdfs:label ?l FILTER NOT EXISTS { ?p tk:resolvesTo [] } }"
    )
    assert column(site, unresolved) == ["old.xml", "old.xml#p"]
    shared = (
        "ASK { ?a tk:content '一' ; tk:inText/tk:textOf/tk:realises ?work ."
        "?b tk:content 'one' ; tk:inText/tk:textOf/tk:realises ?work }"
    )
    assert site.query(shared)
    site.remove("english")
    assert not pairs(site)


def test_an_anchor_stands_for_the_words_up_to_the_next(site, write):
    url = "https://example.org/data/new/01.xml"
    write("in/old/01.xml", tei(f"""<p xml:id="s1"><anchor corresp="{url}#s1"/>あい<lb/>う
      <anchor corresp="{url}#s2"/>え</p>"""))  # fmt: skip
    path = write("in/new/01.xml", tei('<p><s xml:id="s1">A</s><s xml:id="s2">B</s></p>'))
    site.load(path.parents[1])
    assert pairs(site) == {"A=あいう", "B=え"}


def test_links_join_passages_within_a_file_and_from_a_third(site, write):
    links = """<standOff><linkGrp type="translation"><link target="a.xml#x b.xml#x b.xml#y"/>
      </linkGrp><link type="commentary" target="a.xml#y b.xml#y"/></standOff>"""
    site.load(write("links.xml", tei("", before=links)))
    body = """<l xml:id="x">1</l><l xml:id="y">2</l><l corresp="#x,y">3</l><l xml:id="z">4</l>
      <link targets="#z #x"/>"""
    site.load(
        write("a.xml", tei(body)), write("b.xml", tei('<l xml:id="x">A</l><l xml:id="y">B</l>'))
    )
    assert pairs(site) == {"1=3", "2=3", "1=4", "1=A", "1=B"}


def random_file(dice):
    def pointer():
        places = ["", "a.xml", "b.xml", "../x/a.xml", "../y/a.xml"]
        return dice.choice([*(f"{x}#p{dice.randrange(3)}" for x in places), *SPANS])

    body = "".join(
        f'<p xml:id="p{n}" corresp="{pointer()}"><lb n="0848c0{n}"/>{"色" * dice.randint(1, 3)}</p>'
        for n in dice.sample(range(3), 2)
    )
    ends = " ".join(pointer() for _ in range(3))
    link = f'<linkGrp type="translation"><link target="{ends}"/></linkGrp>'
    return tei(body + link, root=dice.choice(["", "", 'xml:id="T08n0251"']))


def test_any_order_of_changes_gives_what_a_rebuild_gives(site, write):
    dice, linked = random.Random(0), set()
    for step in range(1, 13):
        if site.sources() and dice.random() < 0.25:
            site.remove(dice.choice(site.sources()).name)
        else:
            name = dice.choice(["x/a", "y/a", "x/b"])
            site.load(write(f"{name}.xml", random_file(dice)), name=name)
        if step % 6 == 0:
            held = all_quads(site)
            linked.update(column(site, "SELECT ?p { ?p tk:resolvesTo [] }"))
            site.rebuild()
            assert not differences(held, all_quads(site))
    assert linked
