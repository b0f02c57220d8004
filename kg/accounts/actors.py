"""Whoever makes a change: an account, a program, or the operator at the command line."""

from dataclasses import dataclass
from enum import StrEnum

from ontology.minting import Minter
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, Triple, literal


class Role(StrEnum):
    #: Adds judgements, and changes her own.
    EDITOR = "editor"
    #: Also reviews and corrects anyone's, and writes curated graphs.
    CURATOR = "curator"


@dataclass(frozen=True)
class Actor:
    name: str
    role: Role
    #: The name that readers see.
    label: str
    #: The segment of its URI that keeps accounts and programs of one name apart.
    realm: str = "user"

    def has(self, role: Role) -> bool:
        return self.role in (role, Role.CURATOR)

    def node(self, minter: Minter) -> Node:
        return minter.shared("agent", self.realm, self.name)

    def triples(self, minter: Minter) -> list[Triple]:
        """All that the graph ever says of an account."""
        node = self.node(minter)
        class_ = tk.Program if self.realm == "program" else tk.Agent
        return [(node, rdf.type, class_), (node, rdfs.label, literal(self.label))]


#: Whoever can run commands on the site's folder.
OPERATOR = Actor("operator", Role.CURATOR, "The site's operator", realm="site")


def program(command: str) -> Actor:
    """One of Tenseki's own commands, which proposes what it finds."""
    return Actor(command, Role.EDITOR, f"tenseki {command}", realm="program")
