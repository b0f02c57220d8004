"""A claim's statements, from its fields as a person writes them in a table or in JSON."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from loaders import names
from loaders.claims.citations import Citation
from loaders.claims.relations import ATTRIBUTES, RELATIONS, find_relation, name_of_relation
from loaders.dates import date_node, date_triples, read_date
from ontology.minting import Minter, digest
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, Triple, iri, literal, value_of

_CERTAINTIES = {
    tk.high: "high certain 高 確実",
    tk.medium: "medium probable 中",
    tk.low: "low possible 低",
}
_STATUSES = {
    tk.proposed: "proposed 提案",
    tk.accepted: "accepted 承認",
    tk.rejected: "rejected 却下",
    tk.withdrawn: "withdrawn 撤回",
}
# The least probability of each certainty.
_DEGREES = ((0.8, tk.high), (0.5, tk.medium), (0.0, tk.low))


class FieldError(ValueError):
    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause[0].upper()}{cause[1:]}. {remedy}")
        self.cause = cause
        self.remedy = remedy


class Term(NamedTuple):
    """One end of a claim: a URI, or a literal that the site will resolve."""

    node: Node
    name: str
    triples: Sequence[Triple] = ()
    #: What tells it from others, where its name changes with its place in a file.
    gist: str = ""


class Proposition(NamedTuple):
    subject: Term
    relation: Node
    object: Term

    def key(self, minter: Minter) -> str:
        """The same under any base."""
        nodes = (self.subject.node, self.relation, self.object.node)
        return digest(*(node.replace(minter.base, "") for node in nodes))


@dataclass(frozen=True)
class Wording:
    """All that a claim says, but for its holder and status."""

    #: None if it only supports or disputes.
    proposition: Proposition | None
    evidence: str = ""
    certainty: Node | None = None
    date: Term | None = None
    supports: tuple[Node, ...] = ()
    disputes: tuple[Node, ...] = ()

    def __post_init__(self) -> None:
        if not (self.proposition or self.supports or self.disputes):
            raise FieldError(
                "the claim says nothing",
                "Give its subject, relation and object, or a claim that it supports or disputes.",
            )

    def triples(self, claim: Node) -> list[Triple]:
        properties = [(rdf.type, tk.Claim), (rdfs.label, literal(self._label()))]
        described: list[Triple] = []
        if self.proposition:
            subject, relation, object_ = self.proposition
            properties += [(tk.givenSubject, subject.node), (tk.givenObject, object_.node)]
            properties.append((tk.relation, relation))
            described += [*subject.triples, *object_.triples]
        if self.date:
            properties.append((tk.claimedOn, self.date.node))
            described += self.date.triples
        properties += [(tk.evidence, literal(self.evidence))] if self.evidence else []
        properties += [(tk.certainty, self.certainty)] if self.certainty else []
        properties += [(tk.supports, each) for each in self.supports]
        properties += [(tk.disputes, each) for each in self.disputes]
        return [*((claim, p, o) for p, o in properties), *described]

    def _label(self) -> str:
        if self.proposition:
            subject, relation, object_ = self.proposition
            return f"{subject.name} {name_of_relation(relation)} {object_.name}"
        verb, others = ("disputes", self.disputes) if self.disputes else ("supports", self.supports)
        return f"{verb} {', '.join(value_of(each).rpartition('/id/claim/')[2] for each in others)}"


def read_proposition(minter: Minter, subject: str, word: str, object_: str) -> Proposition | None:
    """None if all three are empty."""
    fields = {"subject": subject, "relation": word, "object": object_}
    if not any(fields.values()):
        return None
    if missing := [name for name, value in fields.items() if not value]:
        raise FieldError(f"the {missing[0]} is missing", "Give subject, relation and object.")
    if not (reading := find_relation(word)):
        known = ", ".join(map(name_of_relation, RELATIONS))
        raise FieldError(f"there is no relation {word!r}", f"Choose from: {known}.")
    if reading.relation in ATTRIBUTES:
        value = _attribute(minter, reading.relation, object_)
        return Proposition(cited(minter, subject), reading.relation, value)
    ends = [cited(minter, subject), cited(minter, object_)]
    first, second = reversed(ends) if reading.inverse else ends
    return Proposition(first, reading.relation, second)


def cited(minter: Minter, written: str) -> Term:
    """A work, expression or passage. `work:NAME` brings in a work that no source describes."""
    if written.startswith("work:") and (title := written.removeprefix("work:").strip()):
        number = Citation(title).canon_number
        work = minter.shared("work", *((number,) if number else ("named", names.name_key(title))))
        return Term(work, title, [(work, rdf.type, tk.Work), (work, rdfs.label, literal(title))])
    if node := uri(minter, written):
        return Term(node, value_of(node).removeprefix(f"{minter.base}id/"))
    citation = Citation.parse(written)
    return Term(literal(str(citation)), citation.reference)


def uri(minter: Minter, written: str) -> Node | None:
    """An absolute URI that names no file, or one of the site's own written from `id/`."""
    text = minter.base + written if written.startswith("id/") else written
    if not re.match("https?://|urn:", text):
        return None
    if not text.startswith(minter.base) and re.search(r"\.(xml|tei)(#|$)", text):
        return None
    try:
        return iri(minter.as_minted(text))
    except ValueError:
        raise FieldError(f"{written!r} is no valid URI", "Copy it again, whole.") from None


def _attribute(minter: Minter, relation: Node, written: str) -> Term:
    if relation == tk.date:
        return dated(minter, written)
    if not (authority := names.find_authority(written)) and (node := uri(minter, written)):
        return Term(node, value_of(node).removeprefix(f"{minter.base}id/"))
    if names.is_ditto(written):
        raise FieldError(f"{written!r} is a ditto, and no name", "Write the name out.")
    name = " ".join(word for word in written.split() if not names.find_authority(word))
    make = names.place if relation == tk.place else names.agent
    node, triples = make(minter, name, written if authority else None)
    return Term(node, name or written, triples)


def dated(minter: Minter, written: str) -> Term:
    date = read_date(written)
    if not date.resolved or date.contradicted_by:
        why = f": {date.warnings[0]}" if date.warnings else ""
        raise FieldError(
            f"{written!r} is no date that can be used{why}",
            "Write it as 649, 645-664, 貞観23年 or 664年以前; `tenseki date` shows how it is read.",
        )
    return Term(date_node(minter, date), written, date_triples(minter, date))


def read_certainty(written: str) -> Node | None:
    """A word, or a probability as TEI allows."""
    if re.fullmatch(r"0?\.\d+|0|1(\.0*)?", written, re.ASCII):
        return next(node for least, node in _DEGREES if float(written) >= least)
    return None if written.casefold() == "unknown" else _word("certainty", written, _CERTAINTIES)


def read_status(written: str) -> Node | None:
    return _word("status", written, _STATUSES)


def _word(field: str, written: str, choices: dict[Node, str]) -> Node | None:
    word = unicodedata.normalize("NFKC", written).casefold()
    found = next((node for node, words in choices.items() if word in words.split()), None)
    if written and not found:
        known = ", ".join(words.split()[0] for words in choices.values())
        raise FieldError(f"there is no {field} {written!r}", f"Choose from: {known}.")
    return found
