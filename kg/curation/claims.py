"""Adding and correcting claims from the fields that the JSON API takes."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from kg.claims import references
from kg.claims.serialisation import ClaimSerialiser
from kg.claims.triples import OBJECT, SUBJECT, is_claim
from kg.curation import review
from kg.curation.edits import Edit
from kg.errors import InvalidError, NotFoundError
from kg.judgements.status import STATUSES, Status, status_of
from kg.storage.revision import Snapshot
from loaders.claims import statements
from loaders.claims.holders import holder
from loaders.claims.statements import FieldError, Proposition, Term, Wording
from ontology.minting import TextRange
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, Triple, is_iri, value_of

Fields = Mapping[str, object]

_TEXTS = ("subject", "relation", "object", "evidence", "certainty", "date", "status", "holder")
_LISTS = ("supports", "disputes")
# What the site adds. A client may send back all that it read.
_ADDED = frozenset(
    "uri label holders subjects objects unplaced supported_by disputed_by score history version".split()  # noqa: E501, SIM905
)
_MOST_CHARACTERS = 20_000


def add_claim(edit: Edit, fields: Fields) -> Node:
    minter = edit.revision.minter
    claim = minter.shared("claim", review.new_key())
    triples, status = _triples(edit.revision, claim, fields), read_status(fields)
    review.add(edit, minter.graph("claims"), claim, triples, status=status or Status.PROPOSED)
    return claim


def correct_claim(
    edit: Edit, claim: Node, fields: Fields, *, versions: Collection[str] | None
) -> None:
    """Put `fields` in the place of all that it says."""
    review.require_may_change(edit, claim, versions)
    revision = edit.revision
    if read_status(fields) not in (None, status_of(revision, claim)):
        raise InvalidError("A correction cannot change the status. Send that with PATCH.")
    before = ClaimSerialiser(revision).claim(claim)
    triples = _triples(revision, claim, fields)
    if all(fields.get(name) == before[name] for name in ("subject", "relation", "object")):
        triples += revision.asserted.triples(claim, tk.score)
    review.correct(edit, claim, triples, versions=versions)


def require_claim(snapshot: Snapshot, claim: Node) -> Node:
    if not is_claim(snapshot, claim):
        raise NotFoundError(f"There is no claim {value_of(claim)}. /api/claims lists them.")
    return claim


def read_status(fields: Fields) -> Status | None:
    with _explaining():
        node = statements.read_status(text_field(fields, "status"))
    return STATUSES[node] if node else None


def text_field(fields: Fields, name: str) -> str:
    value = fields.get(name)
    if value is not None and not isinstance(value, str):
        raise InvalidError(f"The field {name} is no string. Put it in quotes.")
    if len(value or "") > _MOST_CHARACTERS:
        raise InvalidError(
            f"The field {name} has over {_MOST_CHARACTERS:,} characters. Shorten it."
        )
    return (value or "").strip()


@contextmanager
def _explaining() -> Iterator[None]:
    try:
        yield
    except FieldError as error:
        raise InvalidError(str(error)) from None


def _triples(snapshot: Snapshot, claim: Node, fields: Fields) -> list[Triple]:
    if unknown := fields.keys() - {*_TEXTS, *_LISTS, *_ADDED}:
        known = ", ".join((*_TEXTS, *_LISTS))
        raise InvalidError(f"A claim has no field {min(unknown)!r}. Its fields are: {known}.")
    minter, text = snapshot.minter, {name: text_field(fields, name) for name in _TEXTS}
    with _explaining():
        proposition = statements.read_proposition(minter, *(text[name] for name in _TEXTS[:3]))
        wording = Wording(
            proposition and _placed(snapshot, claim, proposition),
            text["evidence"],
            statements.read_certainty(text["certainty"]),
            statements.dated(minter, text["date"]) if text["date"] else None,
            *(tuple(_others(snapshot, claim, fields, name)) for name in _LISTS),
        )
    triples = wording.triples(claim)
    if text["holder"]:
        node, description = holder(minter, text["holder"])
        triples.append((claim, tk.holder, node))
        triples += [] if snapshot.default.has(node, rdf.type, tk.Agent) else description
    return triples


def _placed(snapshot: Snapshot, claim: Node, proposition: Proposition) -> Proposition:
    """Refuses a new reference that names nothing: its writer is there to mend it."""
    subject, relation, object_ = proposition
    terms = []
    for term, side, place in (
        (subject, SUBJECT, references.place_subject),
        (object_, OBJECT, references.place_object),
    ):
        unchanged = snapshot.asserted.has(claim, side.given, term.node)
        problem = place(snapshot, claim, relation, term.node).problem or _absence(snapshot, term)
        if problem and not unchanged:
            raise InvalidError(f"{problem}. Check the reference, or load its text first.")
        terms.append(term._replace(triples=term.triples or _description(snapshot, term.node)))
    return Proposition(terms[0], relation, terms[1])


def _absence(snapshot: Snapshot, term: Term) -> str | None:
    node = term.node
    own = is_iri(node) and node.startswith(f"<{snapshot.base}id/") and not TextRange.from_node(node)
    absent = own and not term.triples and not snapshot.default.has(node)
    return f"{term.name}: the site has no such thing" if absent else None


def _description(snapshot: Snapshot, node: Node) -> list[Triple]:
    """A person or place that a claim brought in by name comes back as a URI, and must not go."""
    graph = snapshot.minter.graph("claims")
    named = is_iri(node) and not is_claim(snapshot, node)
    return [quad[:3] for quad in snapshot.store.quads(node, graph=graph)] if named else []


def _others(snapshot: Snapshot, claim: Node, fields: Fields, name: str) -> Iterator[Node]:
    value = fields.get(name) or []
    for written in value if isinstance(value, list) else [value]:
        other = statements.uri(snapshot.minter, written) if isinstance(written, str) else None
        known = other and snapshot.asserted.has(claim, tk[name], other)
        if not other or other == claim or not (known or is_claim(snapshot, other)):
            raise InvalidError(f"The field {name} holds what is no other claim. Give claims' URIs.")
        yield other
