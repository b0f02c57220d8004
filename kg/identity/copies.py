"""Within one work: which expressions and copies are one, and which volumes make a set."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any

from kg.identity.identifiers import CANON
from kg.identity.rows import Copy, CopyLink, Work
from kg.identity.spelling import spelling_key
from kg.identity.titles import volume_order
from ontology.minting import child
from ontology.namespaces import dcterms, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, integer, literal, value_of


def join_expressions(title: Node | None, works: list[Work]) -> Iterator[Triple]:
    """Those in one language by the same hands. A canon number names an expression of its own."""
    numbered: defaultdict[str, set[Node]] = defaultdict(set)
    versions: defaultdict[Node, set[str]] = defaultdict(set)
    own_titles: defaultdict[tuple[Node, str], list[Node]] = defaultdict(list)
    for work in works:
        is_canonical = any(each.startswith(CANON) for each in work.identifiers)
        for expression, version in work.expressions:
            if is_canonical:
                numbered[version].add(expression)
                own_titles[expression, version] += [each.label for each in work.titles]
            else:
                versions[expression].add(version)
    alike = defaultdict(list)
    for expression in sorted(set(versions).difference(*numbered.values())):
        if len(versions[expression]) == 1:
            alike[min(versions[expression])].append(expression)
    names = {}
    for version, expressions in sorted(alike.items()):
        head = min(numbered[version]) if len(numbered[version]) == 1 else expressions[0]
        yield from ((each, dcterms.isReplacedBy, head) for each in expressions if each != head)
        if expressions != [head]:
            names[head] = min(own_titles[head, version], default=title)
    yield from ((head, skos.prefLabel, name) for head, name in names.items() if name)


def join_copies(works: list[Work]) -> Iterator[CopyLink]:
    """Items of different sources that have one address, or one holder, shelfmark and volume."""
    if len({work.source for work in works}) < 2:
        return
    bearers = defaultdict(set)
    for work in works:
        for copy in (each for each in work.copies if each.edition):
            keys = list(copy.addresses)
            if copy.holder and copy.shelfmark:
                keys.append(f"{copy.holder} {spelling_key(copy.shelfmark)}")
            for key in keys:
                bearers[key, copy.volume].add((work.source, copy.node, copy.edition))
    for found in bearers.values():
        # If one source has two under the key, it does not name one copy.
        if len(found) == len({source for source, _, _ in found}):
            (_, item, edition), *others = sorted(found)
            for _, other, its_edition in others:
                yield CopyLink(item, other, tk.sameCopy, 1)
                yield CopyLink(edition, its_edition, tk.sameCopy, 1)


def state_copies(rows: list[Any]) -> Iterator[Hashable]:
    head, *others = sorted({node for link in rows for node in link.keys})
    for each in others:
        yield each, dcterms.isReplacedBy, head
        yield each, tk.joinReason, tk.sameCopy


def state_volumes(work: Node, title: Node | None, works: list[Work]) -> Iterator[Triple]:
    """A set for the volumes of each copy or digital edition, and their order in it."""
    sets: defaultdict[str, dict[Node, Copy]] = defaultdict(dict)
    volumes = sorted(copy for each in works for copy in each.copies if copy.volume)
    for copy in {each.node: each for each in volumes}.values():
        sets[copy.set_key][copy.node] = copy
    for copies in sets.values():
        if len({each.volume for each in copies.values()}) < 2:
            continue
        volumes = sorted(copies.values(), key=_order)
        node = child(min(copies), "set")
        yield node, rdf.type, tk.VolumeSet
        yield node, tk.setOf, work
        yield node, rdfs.label, title or literal(value_of(work))
        for position, volume in enumerate(volumes, 1):
            yield volume.node, tk.volumeOf, node
            yield volume.node, tk.positionInSet, integer(position)
            yield volume.node, tk.volumeMark, literal(volume.volume)


def _order(copy: Copy) -> tuple[Any, ...]:
    """Chapters that have only names go by their files' names or records' keys."""
    numbers = (copy.number,) if copy.number else volume_order(copy.volume)
    return not numbers, numbers, re.sub(r"[0-9]+", lambda x: x[0].zfill(12), copy.node)
