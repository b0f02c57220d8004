"""A change that brings a new error is refused, and no other."""

import pytest

from kg import CheckError, InputError
from kg.checking.checker import Checker
from kg.checking.owl.reasoner import Reasoner
from kg.curation.audit import check_and_keep
from kg.settings import Limits, Settings
from ontology.namespaces import owl, rdf, rdfs, tk
from ontology.nodes import integer, iri, literal
from tests.kg.checking.support import EX, only, rules, turtle

pytestmark = pytest.mark.slow

SITE = """
:work a tk:Work . :item a tk:Item ; tk:heldBy :library . :twin owl:sameAs :work .
:broken a tk:Work, tk:Item . :orphan a tk:Claim ; tk:holder :library .
:region tk:onCanvas :canvas ; tk:x 50 ; tk:y 0 ; tk:width 10 ; tk:height 10 .
:link tk:region :region . :canvas tk:height 10 . :a tk:hasPart :b .
""" + " ".join(f":copy{n} tk:heldBy :library ." for n in range(300))


def ex(name):
    return iri(EX + name)


def edit(site, add=(), remove=()):
    graph = site.revision().minter.graph("edits")
    with site.transaction(checker=site.checker()) as transaction:
        draft = transaction.draft
        draft.edit([(*each, graph) for each in add], [(*each, graph) for each in remove])
        return transaction.commit("edit")


@pytest.fixture(scope="module")
def shared(make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("gate") / "site.ttl"
    path.write_text(turtle(SITE))
    return make_site(path)


@pytest.fixture
def without_java(monkeypatch):
    monkeypatch.setattr(Reasoner, "_worker", lambda _: pytest.fail("Java was started"))


REFUSED = {
    "by range": ("disjoint-classes", (ex("e"), tk.realises, ex("item"))),
    "on a hub": ("disjoint-classes", (ex("library"), rdf.type, tk.Place)),
    "on what was broken already": ("disjoint-classes", (ex("broken"), rdf.type, tk.Agent)),
    "through another name": ("not-the-same", (ex("twin"), rdf.type, tk.Item)),
    "by a join": ("not-the-same", (ex("twin"), owl.sameAs, ex("item"))),
    "backwards": ("asymmetric", (ex("a"), tk.partOf, ex("b"))),
    "a second value": ("functional", (ex("region"), tk.x, integer(0))),
    "a bad value": ("out-of-range", (ex("r"), tk.start, integer(-1))),
    "a shape": ("shape/claim-holder", (ex("claim"), rdf.type, tk.Claim)),
    "on what points at it": ("region-outside-canvas", (ex("canvas"), tk.width, integer(55))),
    "a misspelling": ("misspelt-term", (ex("work"), tk["realizedIn"], ex("e"))),
}


@pytest.mark.usefixtures("without_java")
@pytest.mark.parametrize(("rule", "triple"), REFUSED.values(), ids=REFUSED)
def test_an_edit_with_a_new_error_is_refused_for_that_error_alone(shared, rule, triple):
    before = shared.revision().id
    with pytest.raises(CheckError, match="Nothing was changed") as raised:
        edit(shared, [triple])
    assert set(rules(raised.value.report)) == {rule}
    assert shared.revision().id == before


@pytest.mark.usefixtures("without_java")
def test_old_errors_and_new_warnings_stop_nothing(shared):
    assert edit(shared, [(ex("broken"), rdfs.label, literal("still broken"))])
    assert edit(shared, [(ex("broken"), tk.heldBy, ex("library"))])
    assert edit(shared, [(ex("work"), tk.pointer, ex("nowhere"))])


@pytest.mark.usefixtures("without_java")
def test_a_misspelling_is_new_however_often_the_change_uses_it(shared):
    uses = [(ex(f"copy{n}"), tk["heldby"], ex("library")) for n in range(110)]
    with pytest.raises(CheckError, match="no term"):
        edit(shared, uses)


@pytest.mark.usefixtures("without_java")
def test_a_removal_can_bring_an_error(shared):
    holder = (ex("mine"), tk.holder, ex("library"))
    edit(shared, [(ex("mine"), rdf.type, tk.Claim), holder])
    with pytest.raises(CheckError, match="has no holder"):
        edit(shared, remove=[holder])


@pytest.mark.usefixtures("without_java")
def test_what_linking_derives_from_a_change_is_checked_too(site, write):
    site.load(write("a.ttl", turtle(":copy a tk:Item . :sutra a tk:Work .")))
    header = "subject,relation,object,holder,status\n"
    row = f"{EX}copy,commentsOn,{EX}sutra,Somebody,"
    site.load(write("claims.csv", f"{header}{row}proposed"), check=True)
    with pytest.raises(CheckError) as raised:
        site.load(write("claims.csv", f"{header}{row}accepted"), check=True)
    assert only(raised.value.report, "disjoint-classes").resources == (f"{EX}copy",)


def test_a_new_axiom_is_tried_on_all_the_data(site, write, reasoner, monkeypatch):
    monkeypatch.setattr(site._workspace, "checker", lambda **_: Checker(reasoner=reasoner))
    site.load(write("a.ttl", turtle(":x a :A, :B ; :p :y . :y a :C . :old a tk:Work, tk:Item .")))
    with pytest.raises(CheckError) as raised:
        site.load(write("b.ttl", turtle(":A owl:disjointWith :B .")), check=True)
    assert only(raised.value.report, "disjoint-classes").resources == (f"{EX}x",)

    only_c = ":A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :C ] ."
    assert site.load(
        write("c.ttl", turtle(f"{only_c} :C owl:disjointWith :D .")), check=True
    ).change
    with pytest.raises(CheckError) as raised:
        site.load(write("d.ttl", turtle(":x :p :z . :z a :D .")), check=True)
    assert rules(raised.value.report) == ["contradiction"]


SHAPE = ':mark sh:targetSubjectsOf tk:shelfmark ; sh:path tk:shelfmark ; sh:pattern "^(a+)+$" .'


def guard(site, pattern):
    (site.path / "rules").mkdir()
    (site.path / "rules" / "mine.rq").write_text(f"# severity: error\nSELECT * {{ {pattern} }}")


@pytest.mark.usefixtures("without_java")
def test_a_curators_own_shapes_and_rules_see_the_edit(site, write):
    site.load(write("a.ttl", turtle(SHAPE)))
    guard(site, '?resource tk:shelfmark "b"')
    assert edit(site, [(ex("x"), tk.shelfmark, literal("a"))])
    with pytest.raises(CheckError) as raised:
        edit(site, [(ex("y"), tk.shelfmark, literal("b"))])
    assert rules(raised.value.report) == ["mine", "shape/mark"]
    assert site.revision().default.subjects(tk.shelfmark, None) == [ex("x")]


def test_a_shape_or_rule_that_never_ends_is_stopped(site, write):
    site.load(write("a.ttl", turtle(SHAPE)))
    site.settings = Settings(limits=Limits(query_seconds=1, reasoner_memory_mb=1))
    with pytest.raises(CheckError, match=r"mark.*limits\.query_seconds"):
        edit(site, [(ex("x"), tk.shelfmark, literal("a" * 99 + "b"))])
    guard(site, "?resource ?p ?o . ?a ?b ?c . ?d ?e ?f FILTER(CONCAT(?o, ?c, ?f) = '')")
    with pytest.raises(InputError, match=r"mine\.rq.*limits\.query_seconds"):
        check_and_keep(site, language="en", complete=False)


def test_load_exits_with_1_and_keeps_the_site_as_it_was(shared, tenseki, write):
    bad = write("bad.ttl", turtle(":e tk:realises :item ."))
    done = tenseki("load", "--check", bad, site=shared, exits=1)
    assert "line 2 of bad.ttl" in done.stderr
    assert "bad" not in [source.name for source in shared.sources()]
    tenseki("load", "--check", write("good.ttl", turtle(":e tk:realises :work .")), site=shared)
