"""The sets of volumes or chapters of a work."""

from typing import NamedTuple

from kg.browse.lookups import objects, subjects
from kg.identity.groups import Volume, volumes
from kg.storage.revision import Snapshot
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node

_MOST_VOLUMES = 600


class VolumeSet(NamedTuple):
    is_text: bool
    #: The holder and shelfmark of its first volume.
    whereabouts: list[Node]
    languages: list[Node]
    volumes: list[Volume]


def volume_sets(snapshot: Snapshot, work: Node) -> list[VolumeSet]:
    """Digital editions first."""
    found = []
    for node in subjects(snapshot, tk.setOf, work):
        ordered = volumes(snapshot, node)[:_MOST_VOLUMES]
        first = ordered[0].node
        is_text = snapshot.default.has(first, rdf.type, tk.Text)
        whereabouts = objects(snapshot, first, tk.heldBy, tk.shelfmark)
        languages = objects(snapshot, first, dcterms.language)
        found.append(VolumeSet(is_text, whereabouts, languages, ordered))
    return sorted(found, key=lambda each: not each.is_text)
