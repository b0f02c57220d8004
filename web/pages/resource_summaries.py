"""What each kind of thing shows above the table of its statements."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple
from unicodedata import normalize

from flask import url_for

from kg.browse import people, relations, thumbnails
from kg.browse.books import work_of
from kg.browse.facets import FACETS, WORKS
from kg.browse.index.lists import Choice
from kg.browse.lookups import current, is_only_extracted, lineage, objects, subjects
from kg.browse.provenance import Provenance, held_by, provenance_of
from kg.browse.records import record_of
from kg.browse.volumes import volume_sets
from kg.claims.references import extent_of
from kg.deep_links.canvases import slots_of
from kg.sparql.values import values
from kg.storage.revision import Revision
from kg.texts import line_alone, outline_of, ranges
from ontology.namespaces import dcndl, dcterms, foaf, rdf, rdfs, skos, tk
from ontology.nodes import Node, value_of
from web.core import context
from web.core.headers import allow_images
from web.core.judgement_filter import selection
from web.pages import browse
from web.rendering.charts.networks import network
from web.rendering.charts.years import histogram, timeline
from web.rendering.links import canon_number_of, shown

_DATED_NEIGHBOURS = 8
_OF_A_LIFE = (tk.dynasty, tk.birth, tk.death, tk.floruit)
_QUOTED_CHARACTERS = 600
_CLAIMS = """SELECT ?subject ?object ?claim WHERE {{
  {given}
  ?claim tk:subjectWork ?later ; tk:relation ?relation ; tk:objectWork ?earlier ;
    tk:status ?status ; tk:holder ?holder ; tk:subject ?subject ; tk:object ?object .
}}
ORDER BY ?claim
"""

#: A template's variables, and the other things that they draw on.
_Gathered = tuple[dict[str, Any], list[Node]]


class ResourceSummary(NamedTuple):
    #: In `templates/things/`.
    template: str
    facts: dict[str, Any]
    provenance: Provenance
    #: What it lies in, outermost first.
    trail: list[Node]

    @property
    def has_judgements(self) -> bool:
        return any(self.facts.get(each) for each in ("ties", "claimed", "passage"))


def summary_of(thing: Node, *, in_full: bool) -> ResourceSummary:
    """Unless `in_full`, only what goes round the table."""
    revision = context.revision()
    has = partial(revision.default.has, thing, rdf.type)
    name, gather = next((each for kind, each in _KINDS.items() if has(kind)), ("other", _other))
    name, (facts, drawn_on) = (name, gather(revision, thing)) if in_full else ("other", ({}, []))
    facts["replacements"] = objects(revision, thing, dcterms.isReplacedBy)
    if facts.get("pictures"):
        allow_images()
    facts["works"] = next(
        (Choice("works", ((facet, thing),)) for facet in WORKS.facets if has(FACETS[facet])), None
    )
    sources, terms = provenance_of(revision, thing, drawn_on)
    # A licence is often given both by its URI and in the same words.
    distinct = {shown(each).text: each for each in sorted(terms)}
    return ResourceSummary(
        name, facts, Provenance(sources, list(distinct.values())), lineage(revision, thing)[::-1]
    )


def _names(revision: Revision, thing: Node, *more: Node) -> dict[str, Any]:
    """What else it is called and where else it is registered, with the values of `more`."""
    names = objects(revision, thing, rdfs.label, skos.altLabel, dcndl.transcription)
    # A compatibility ideograph looks just like the one that it stands for.
    distinct = {normalize("NFC", value_of(each)): each for each in names}
    stated = ((each, current(revision, objects(revision, thing, each))) for each in more)
    return {
        "names": [x for text, x in distinct.items() if text != shown(thing).text],
        "authorities": people.authorities_of(revision, thing),
        "stated": {predicate: found for predicate, found in stated if found},
    }


def _work(revision: Revision, thing: Node) -> _Gathered:
    work, chosen = work_of(revision, thing), selection()
    ties = relations.relations_of(revision, thing, chosen) + relations.reissues_of(revision, work)
    own = (thing, *(each.node for each in work.expressions))
    neighbours = list(dict.fromkeys(tie.other_than(thing) for tie in ties))[:_DATED_NEIGHBOURS]
    ascriptions, around = (
        [x for each in things for x in relations.ascriptions_of(revision, each, chosen)]
        for things in (own, [each for each in neighbours if each != thing])
    )
    made, issues = relations.datings(revision, ascriptions), relations.issues_of(revision, work)
    compared = made and made + relations.datings(revision, around)
    images = thumbnails.thumbnails_of(revision, work.things())
    facts = {
        "work": work,
        "volume_sets": volume_sets(revision, thing),
        **_names(revision, thing, tk.genre, tk.date, tk.place, dcterms.identifier),
        "pictures": images,
        "ties": ties,
        "network": network(
            thing, ties, lambda each: relations.relations_of(revision, each, chosen)
        ),
        "notes": partial(_note_on, revision),
        "own": own,
        "claims_url": _claims_url,
        "claimed": [each for each in ascriptions if each.claim],
        # Apart, since on a scale of centuries rival datings would be one dot.
        "making": timeline(compared),
        "issuing": timeline(issues),
    }
    return facts, [*(each.of for each in images), *work.things()]


def _claims_url(tie: relations.Relation, backing: relations.Support) -> str:
    ways = [(tie.subject, tie.object), *[(tie.object, tie.subject)] * (not tie.is_directed)]
    rows = [(s, tie.relation, o, backing.status, backing.holder) for s, o in ways]
    given = values(["later", "relation", "earlier", "status", "holder"], rows)
    return url_for("sparql.sparql", query=_CLAIMS.format(given=given))


def _note_on(revision: Revision, work: Node) -> str:
    """What tells a work from others of its title: its maker and its number."""
    expressions = objects(revision, work, tk.realisedIn, most=2)
    # The translator of one version among several is no maker of the work.
    makers = objects(revision, work, tk.creator) or [
        x
        for each in expressions
        if len(expressions) == 1
        for x in objects(revision, each, tk.creator)
    ]
    notes = [shown(each).text for each in (makers or objects(revision, work, tk.date))[:1]]
    return " · ".join(filter(None, (canon_number_of(work), *notes)))


def _record(revision: Revision, thing: Node) -> _Gathered:
    record = record_of(revision, thing)
    facts = {
        "record": record,
        "pictures": thumbnails.thumbnails_of(revision, [thing, *record.chain[:2]]),
        "links": objects(revision, thing, foaf.page),
        "issue": record.edition
        and current(revision, objects(revision, record.edition, tk.date, tk.place)),
    }
    return facts, []


def _person(revision: Revision, thing: Node) -> _Gathered:
    person = people.person_of(revision, thing)
    return _named(revision, thing, "person") | {"person": person, "shares": person.shares}, []


def _place(revision: Revision, thing: Node) -> _Gathered:
    return _named(revision, thing, "place") | {"shares": people.made_at(revision, thing)}, []


def _named(revision: Revision, thing: Node, facet: str) -> dict[str, Any]:
    works = Choice("works", ((facet, thing),))
    summary = browse.summary_if_ready(works)
    return {
        **_names(revision, thing, *_OF_A_LIFE, dcterms.identifier, skos.note),
        "is_extracted": is_only_extracted(revision, thing),
        "namings": people.mentions_of(revision, thing),
        "summary": summary,
        "chart": summary and histogram(summary.bars),
        "url": lambda **changes: browse.browse_url(replace(works, **changes)),
    }


def _images(revision: Revision, thing: Node) -> _Gathered:
    manifests = [slot.manifest for slot in slots_of(revision, thing)]
    return {"pictures": thumbnails.pages_of(revision, thing)}, manifests


def _link(revision: Revision, thing: Node) -> _Gathered:
    place = revision.default.value(thing, tk.range)
    passage = _passage(revision, place) if place else None
    facts = {"passage": passage, "pictures": thumbnails.crops_by(revision, thing)}
    return facts, [passage["text"]] if passage else []


def _source(revision: Revision, thing: Node) -> _Gathered:
    held = held_by(revision, thing)
    return {"held": held}, held


def _claim(revision: Revision, thing: Node) -> _Gathered:
    sides = [objects(revision, thing, each, most=4) for each in (tk.subject, tk.object)]
    return {"sides": [[(x, _passage(revision, x)) for x in side] for side in sides]}, []


def _other(revision: Revision, thing: Node) -> _Gathered:
    passage = _passage(revision, thing)
    doubted = subjects(revision, tk.possiblyMentions, thing, most=1)
    words = doubted and revision.default.value(doubted[0], tk.content)
    facts = {
        "doubtful_name": words and value_of(words),
        "namings": words and people.mentions_of(revision, thing),
        "passage": passage,
        "records": subjects(revision, tk.describes, thing, most=5),
        "pictures": thumbnails.thumbnails_of(revision, [thing]),
    }
    return facts, [passage["text"]] if passage else []


def _passage(revision: Revision, thing: Node) -> dict[str, Any] | None:
    """The opening of a text, or the words of a range if they can still be found in one."""
    at = extent_of(revision, thing)
    if at and at.version != ranges.current_version(revision, at.text):
        quoted = ranges.quotation(revision, at)
        at = quoted.current if quoted else None
    text = at.text if at else thing
    line = line_alone(revision, thing)
    if not (outline := line or outline_of(revision, text)):
        return None
    start, end = (at.start, at.end) if at and not line else (0, len(outline.base_text))
    cut = min(end, start + _QUOTED_CHARACTERS)
    return {
        "place": thing,
        "text": text,
        "words": outline.base_text[start:cut] + "…" * (cut < end),
        "citation": outline.citation(start, end) if at else None,
    }


_KINDS: dict[Node, tuple[str, Callable[[Revision, Node], _Gathered]]] = {
    tk.Work: ("work", _work),
    tk.Record: ("record", _record),
    tk.Agent: ("named", _person),
    tk.Place: ("named", _place),
    tk.Claim: ("claim", _claim),
    tk.DeepLink: ("other", _link),
    tk.Source: ("other", _source),
    tk.Manifest: ("other", _images),
    tk.Canvas: ("other", _images),
}
