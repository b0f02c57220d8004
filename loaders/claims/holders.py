"""Who holds a judgement, from what a file says."""

import re
from contextlib import suppress

from loaders.names import Named, agent, find_authority
from ontology.minting import Minter
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import iri, literal

_ACCOUNT = re.compile(r"(user|program):(\S+)")


def holder(minter: Minter, written: str) -> Named:
    """A name, an authority's id, a URI such as an ORCID, or `user:NAME` for an account."""
    if account := _ACCOUNT.fullmatch(written):
        node = minter.shared("agent", account[1], account[2].lower())
        return Named(node, [(node, rdf.type, tk.Agent), (node, rdfs.label, literal(account[2]))])
    if find_authority(written):
        return agent(minter, " ".join(x for x in written.split() if not find_authority(x)), written)
    if written.startswith(("http://", "https://")):
        with suppress(ValueError):
            node = iri(written)
            label = (
                [] if written.startswith(minter.base) else [(node, rdfs.label, literal(written))]
            )
            return Named(node, [(node, rdf.type, tk.Agent), *label])
    return agent(minter, written)


def holder_of_file(minter: Minter, source: str) -> Named:
    """Stands for whoever made a file that does not say."""
    node = minter.shared("agent", "source", source)
    label = literal(f"The makers of {source}")
    return Named(node, [(node, rdf.type, tk.Agent), (node, rdfs.label, label)])
