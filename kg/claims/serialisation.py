"""Claims, holders and chronologies as JSON."""

import re
from collections import Counter
from typing import Any

from kg.claims.chronology import Bound, Chronology
from kg.claims.references import extent_of
from kg.claims.triples import SIDES, Side, ends, is_claim
from kg.judgements.groups import all_groups
from kg.judgements.status import Step, history, status_of, text_of, version_of
from kg.linked_data import descriptions
from kg.storage.revision import Revision
from kg.texts import outline_of, ranges
from loaders.claims.relations import name_of_relation
from ontology.namespaces import rdfs, tk
from ontology.nodes import Node, value_of

Json = dict[str, Any]

_MOST_CHARACTERS = 1000


class ClaimSerialiser:
    """Names are in English where there is a choice, so that a URL has one answer."""

    def __init__(self, revision: Revision) -> None:
        self._revision = revision
        self._graph = revision.default
        self._things: dict[Node, Json] = {}

    def thing(self, node: Node) -> Json:
        if node not in self._things:
            label = value_of(descriptions.label(self._revision, node, "en"))
            self._things[node] = {"uri": value_of(node), "label": label}
        return self._things[node]

    def claim(self, claim: Node) -> Json:
        """The fields that can be written, and then what the site adds to them."""
        graph, revision = self._graph, self._revision
        relation, certainty = (graph.value(claim, each) for each in (tk.relation, tk.certainty))
        date, score = graph.value(claim, tk.claimedOn), text_of(graph, claim, tk.score)
        subject, object_ = (self._given(claim, side) for side in SIDES)
        return {
            **self.thing(claim),
            "subject": subject,
            "relation": relation and name_of_relation(relation),
            "object": object_,
            "evidence": "\n".join(self._values(claim, tk.evidence)) or None,
            "certainty": certainty and name_of_relation(certainty),
            "date": date and text_of(graph, date, rdfs.label),
            "supports": self._values(claim, tk.supports),
            "disputes": self._values(claim, tk.disputes),
            "status": str(status_of(revision, claim)),
            "holders": list(map(self.thing, graph.objects(claim, tk.holder))),
            "subjects": [self._end(each) for each in ends(revision, claim, SIDES[0])],
            "objects": [self._end(each) for each in ends(revision, claim, SIDES[1])],
            "unplaced": self._values(claim, tk.unplaced),
            "supported_by": list(map(value_of, graph.subjects(tk.supports, claim))),
            "disputed_by": list(map(value_of, graph.subjects(tk.disputes, claim))),
            "score": _number(score),
            "history": list(map(self._step, history(revision, claim))),
            "version": version_of(revision, claim),
        }

    def holders(self) -> Json:
        counts = Counter(holder for _, _, holder in self._graph.triples(None, tk.holder))
        return {
            "holders": [{**self.thing(x), "judgements": n} for x, n in sorted(counts.items())],
            "groups": [
                {"name": name, "uri": value_of(node), "members": list(map(self.thing, members))}
                for name, node, members in all_groups(self._revision)
            ],
        }

    def chronology(self, chronology: Chronology, works: list[Node] | None = None) -> Json:
        """Of all works, or of some with all that must be earlier and later than them."""
        cited: set[Node] = set()

        def chain(claims: tuple[Node, ...] | list[Node]) -> list[str]:
            cited.update(claims)
            return list(map(value_of, claims))

        def bound(each: Bound | None) -> Json | None:
            if not each:
                return None
            ground, *carriers = each.claims
            if is_claim(self._revision, ground):
                return {"day": each.day, "stated_of": None, "claims": chain(each.claims)}
            return {"day": each.day, "stated_of": self.thing(ground), "claims": chain(carriers)}

        def others(chains: dict[Node, tuple[Node, ...]]) -> list[Json]:
            return [{**self.thing(x), "claims": chain(claims)} for x, claims in chains.items()]

        spans = {x: span for x, span in chronology.spans.items() if works is None or x in works}
        found: Json = {"works": []}
        for work, span in spans.items():
            entry = {**self.thing(work), "possible": span.is_possible}
            entry |= {"earliest": bound(span.earliest), "latest": bound(span.latest)}
            if works:
                entry["earlier"] = others(chronology.earlier_than(work))
                entry["later"] = others(chronology.later_than(work))
            found["works"].append(entry)
        found["order"] = [
            {"earlier": value_of(earlier), "later": value_of(later), "claims": chain(claims)}
            for earlier, edges in sorted(chronology.later.items())
            for later, claims in sorted(edges.items())
            if earlier in spans or later in spans
        ]
        found["cycles"] = [
            {"works": list(map(self.thing, each.works)), "claims": chain(each.claims)}
            for each in chronology.cycles()
            if not spans.keys().isdisjoint(each.works)
        ]
        found["conflicts"] = [
            {"work": self.thing(work), "earliest": bound(earliest), "latest": bound(latest)}
            for work, earliest, latest in chronology.conflicts(spans)
        ]
        return found | {"claims": {value_of(each): self._brief(each) for each in sorted(cited)}}

    def _brief(self, claim: Node) -> Json:
        return {
            "label": self.thing(claim)["label"],
            "holders": list(map(self.thing, self._graph.objects(claim, tk.holder))),
            "status": str(status_of(self._revision, claim)),
        }

    def _values(self, subject: Node, predicate: Node) -> list[str]:
        return list(map(value_of, self._graph.objects(subject, predicate)))

    def _given(self, claim: Node, side: Side) -> str | None:
        graph = self._graph
        given = graph.value(claim, side.given) or graph.value(claim, side.placed)
        if given and side.placed == tk.object and graph.has(claim, tk.relation, tk.date):
            return text_of(graph, given, rdfs.label) or value_of(given)
        return given and value_of(given)

    def _end(self, node: Node) -> Json:
        extent = extent_of(self._revision, node)
        quoted = ranges.quotation(self._revision, extent) if extent else None
        if not extent or not quoted:
            return self.thing(node)
        outline = outline_of(self._revision, extent.text)
        return {
            **self.thing(node),
            "text": self.thing(extent.text),
            "start": extent.start,
            "end": extent.end,
            "citation": outline.citation(extent.start, extent.end) if outline else None,
            "words": quoted.words[:_MOST_CHARACTERS],
        }

    def _step(self, step: Step) -> Json:
        by = self.thing(step.by) if step.by else None
        return {"status": str(step.status), "by": by, "time": step.time, "note": step.note}


def _number(text: str | None) -> float | None:
    return float(text) if text and re.fullmatch(r"-?[0-9]{1,20}(\.[0-9]+)?", text) else None
