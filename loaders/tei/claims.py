"""The claims that TEI markup makes, and no more than it makes.

A relation is claimed only where the markup names one that is known and says between what. What an
editor cites in a note is not cited by the text.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, product
from typing import NamedTuple

from loaders.claims.citations import Citation
from loaders.claims.doc_numbers import cross_references
from loaders.claims.holders import holder, holder_of_file
from loaders.claims.relations import ATTRIBUTES, Reading, find_relation
from loaders.claims.statements import FieldError, Proposition, Term, Wording, cited, read_certainty
from loaders.contract import Statements
from loaders.names import Named, agent
from loaders.references import IdReference, parse_reference, parse_taisho
from loaders.tei.edition import Edition
from loaders.tei.header import canon_volume, in_header
from loaders.tei.markup import children, id_of, lineage, name_of, tokens
from loaders.xml import Element
from ontology.minting import digest
from ontology.namespaces import tk
from ontology.nodes import Node, literal

_BOOKS = ("bibl", "biblStruct", "biblFull", "msItem")
_NAMES = ("persName", "name", "orgName")
_GIST_CHARACTERS = 200
# As CBETA points to a line: ../T08/T08n0251.xml#xpath2(//0848c09)
_CBETA_POINTER = re.compile(r"(?:.*/)?(\w+n\w+)\.xml#xpath2\(//(\d{4}[a-z]\d\d)\)")
_EARLIER_END = re.compile("(?i)source|base|original|lemma|root|quoted|cited|model")


class _Said(NamedTuple):
    element: Element
    subject: Term
    reading: Reading
    object: Term
    evidence: str


def state_claims(edition: Edition) -> Iterator[Statements]:
    minter, seen = edition.minter, Counter[str]()
    for find in (_relations, _links, _quotations, _references, _doc_numbers):
        for element, subject, (relation, inverse), object_, evidence in find(edition):
            first, second = (object_, subject) if inverse else (subject, object_)
            # By what it says, so that a decision on it outlives an edit elsewhere in the file.
            said = digest(
                edition.text.replace(minter.base, ""), relation, *map(_gist, (first, second))
            )
            seen[said] += 1
            key = said if seen[said] == 1 else f"{said}.{seen[said]}"
            claim = minter.local("claim", edition.file.document.name, key)
            proposition = Proposition(first, relation, second)
            triples = Wording(proposition, evidence, _certainty(edition, element)).triples(claim)
            for node, description in holders_of(edition, element):
                triples += [(claim, tk.holder, node), *description]
            yield edition.at(element, triples)


def _gist(term: Term) -> str:
    return term.gist or term.name


def _relations(edition: Edition) -> Iterator[_Said]:
    for element in edition.elements("relation"):
        if not (reading := _named_relation(element, "name", "ref", "key", "type", "ana")):
            continue
        active, passive, mutual = (
            _terms(edition, element, tokens(element.get(name)))
            for name in ("active", "passive", "mutual")
        )
        pairs = list(product(active, passive))
        pairs += combinations(mutual, 2) if reading.relation == tk.relatedTo else ()
        evidence = " ".join(map(edition.words, children(element, "desc")))
        if pairs:
            edition.file.stated.add(element)
        yield from (_Said(element, one, reading, other, evidence) for one, other in pairs)


def _links(edition: Edition) -> Iterator[_Said]:
    """The first target is the subject, unless the group's `targFunc` calls it the earlier text."""
    for element in edition.elements("link"):
        holders = [each for each in lineage(element) if name_of(each) in ("link", "linkGrp")]
        readings = (_named_relation(each, "type", "ana") for each in holders)
        written = tokens(element.get("target") or element.get("targets"))
        if not (reading := next(filter(None, readings), None)) or len(written) < 2:
            continue
        if functions := "".join(each.get("targFunc", "") for each in holders).split():
            reading = reading._replace(inverse=bool(_EARLIER_END.match(functions[0])))
        for pair in product(*(_terms(edition, element, x) for x in (written[:1], written[1:]))):
            yield _Said(element, pair[0], reading, pair[1], "")


def _quotations(edition: Edition) -> Iterator[_Said]:
    for element in edition.elements("quote", "q"):
        if not edition.is_in_text(element):
            continue
        parent = element.getparent()
        cit = [parent] if parent is not None and name_of(parent) == "cit" else []
        written = [token for each in (element, *cit) for token in tokens(each.get("source"))]
        sources = _terms(edition, element, written)
        for each in (
            child for holder_ in cit for child in children(holder_, "ref", "ptr", *_BOOKS)
        ):
            sources += _pointed_at(edition, each) if each.get("target") or each.get("cRef") else []
            sources += _book(edition, each) if name_of(each) in _BOOKS else []
        for each in children(element, "ref", "ptr"):
            sources += [] if edition.words(each) else _pointed_at(edition, each)
        for source in {each.node: each for each in sources}.values():
            yield _Said(element, _passage(edition, element), Reading(tk.quotes, False), source, "")


def _references(edition: Edition) -> Iterator[_Said]:
    for element in edition.elements("ref", "ptr"):
        reading = _named_relation(element, "type", "ana")
        if not edition.holds(element) or _gives_a_source(edition, element):
            continue
        if reading and reading.relation != tk.refersTo:
            targets = _pointed_at(edition, element)
        elif edition.is_in_text(element) and edition.words(element):
            targets = _terms(edition, element, _other_texts(edition, element))
        else:
            continue
        for target in targets:
            subject = _passage(edition, element)
            yield _Said(element, subject, reading or Reading(tk.refersTo, False), target, "")


def _gives_a_source(edition: Edition, pointer: Element) -> bool:
    """Whether it says where a quotation is from."""
    around = [name_of(each) for each in pointer.iterancestors() if name_of(each) not in _BOOKS]
    return around[:1] == ["cit"] or (around[:1] == ["quote"] and not edition.words(pointer))


def _other_texts(edition: Edition, pointer: Element) -> Iterator[str]:
    """Not web pages, notes or other places in this text."""
    for token in (*tokens(pointer.get("target")), pointer.get("cRef", "")):
        reference, target = parse_reference(token), edition.target(token)
        if target is not None:
            if edition.file.edition_of(target) is not edition or name_of(target) in _BOOKS:
                yield token
        elif (
            not isinstance(reference, IdReference)
            or Citation(token).canon_number
            or reference.document.endswith((".xml", ".tei"))
        ):
            yield token


def _doc_numbers(edition: Edition) -> Iterator[_Said]:
    volume = canon_volume(edition)
    for element in edition.elements("docNumber") if volume else ():
        assert volume
        words = edition.words(element)
        numbers, unread = cross_references(words)
        if unread:
            edition.warn(element, "part of a cross-reference cannot be read", ", ".join(unread))
        own, reading = cited(edition.minter, volume.work), Reading(tk.relatedTo, False)
        for other in (volume.canon + number for number in numbers):
            if other != volume.work:
                evidence = f"The canon's heading reads: {words}"
                yield _Said(element, own, reading, cited(edition.minter, other), evidence)


def _named_relation(element: Element, *attributes: str) -> Reading | None:
    values = [element.get(name, "") for name in attributes]
    words = (word for value in values for word in (value, *value.split()))
    readings = filter(None, map(find_relation, words))
    return next((each for each in readings if each.relation not in ATTRIBUTES), None)


def _pointed_at(edition: Edition, pointer: Element) -> list[Term]:
    written = pointer.get("cRef", "").strip()
    canonical = [_foreign(edition, written)] if written else []
    return _terms(edition, pointer, tokens(pointer.get("target"))) or canonical


def _terms(edition: Edition, element: Element, pointers: Iterator[str] | list[str]) -> list[Term]:
    terms: list[Term] = []
    for token in pointers:
        if (target := edition.target(token)) is None:
            if token.startswith("#"):
                edition.warn(element, "a pointer names nothing in this file", token)
            else:
                terms.append(_foreign(edition, token))
        elif name_of(target) in _BOOKS:
            terms += _book(edition, target, or_title=True)
        elif (owner := edition.file.edition_of(target)).holds(target) or target is owner.root:
            terms.append(_passage(owner, target))
    return terms


def _foreign(edition: Edition, token: str) -> Term:
    if match := _CBETA_POINTER.fullmatch(token):
        token = f"{match[1]}_p{match[2]}"
    try:
        return cited(edition.minter, token)
    except FieldError:
        return Term(literal(token), token)


def _book(edition: Edition, book: Element, *, or_title: bool = False) -> list[Term]:
    """What an entry of a bibliography stands for: by a pointer or number, else by its title."""
    parts = [each for each in book.iter("*") if name_of(each) in ("ref", "ptr", "idno", *_BOOKS)]
    for each in parts:
        pointers = [each.get(name) for name in ("target", "cRef", "corresp", "sameAs", "source")]
        for token in (token for value in pointers for token in tokens(value)):
            if not token.startswith("#"):
                return [_foreign(edition, token)]
            if not or_title:
                return _terms(edition, each, [token])
        words = edition.words(each).strip("()（） ")
        if parse_taisho(words) or Citation(words).canon_number:
            return [_foreign(edition, words)]
    titles = filter(None, map(edition.words, book.iter("{*}title"))) if or_title else iter(())
    return [cited(edition.minter, f"work:{title}") for title in list(titles)[:1]]


def _passage(edition: Edition, element: Element) -> Term:
    node, triples = edition.cited(element)
    name = node[1:-1].removeprefix(f"{edition.minter.base}id/text/")
    whole = node == edition.text
    gist = id_of(element) or ("" if whole else edition.words(element)[:_GIST_CHARACTERS])
    return Term(node, name, triples, gist)


def _inherited(element: Element, attribute: str) -> str:
    """From the element, or from the citation, group or list that it stands in."""
    groups = ("cit", "linkGrp", "listRelation", "note")
    holders = (each for each in lineage(element) if each is element or name_of(each) in groups)
    return next(filter(None, (each.get(attribute, "").strip() for each in holders)), "")


def _certainty(edition: Edition, element: Element) -> Node | None:
    written = _inherited(element, "cert")
    with suppress(FieldError):
        return read_certainty(written)
    edition.warn(element, "a @cert is not high, medium, low or a probability", written)
    return None


def holders_of(edition: Edition, element: Element) -> list[Named]:
    """Those whom `@resp` names, or else the edition's publisher."""
    minter = edition.minter
    if responsible := tokens(_inherited(element, "resp")):
        return [_responsible(edition, token) for token in responsible]
    for path in ("publisher", "distributor", "authority"):
        for each in in_header(edition, f"fileDesc/publicationStmt/{path}"):
            if name := _name_in(edition, each):
                return [agent(minter, name)]
    return [holder_of_file(minter, edition.file.document.name)]


def _responsible(edition: Edition, token: str) -> Named:
    if (target := edition.target(token)) is None:
        return holder(edition.minter, token.removeprefix("#"))
    name = _name_in(edition, target) or token.removeprefix("#")
    keys = (
        each.get(key, "") for each in (target, *children(target, *_NAMES)) for key in ("ref", "key")
    )
    return agent(edition.minter, name, " ".join(keys))


def _name_in(edition: Edition, element: Element) -> str:
    return edition.words(next(iter(children(element, *_NAMES)), element))
