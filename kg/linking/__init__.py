"""The linking step: keeps the derived graph exact as sources and edits come and go."""

from collections.abc import Callable, Iterable, Iterator

from kg.linking import addresses, claims, deep_links, identity, texts
from kg.linking.rule import Rule
from kg.storage.revision import Snapshot
from kg.storage.writer import GraphWriter
from ontology.nodes import Node, Quad, Triple

RULES: tuple[Rule, ...] = (
    *addresses.RULES,
    *texts.RULES,
    *identity.RULES,
    *claims.RULES,
    *deep_links.RULES,
)

# Rules build on one another only a few deep. More rounds than this mean that they form a cycle.
_MAX_ROUNDS = 32


class Linker:
    """Watches the quads of one change go by, then derives again whatever they touch."""

    def __init__(self, before: Snapshot | None, after: Snapshot) -> None:
        self._snapshots = [snapshot for snapshot in (before, after) if snapshot]
        self._after = after
        self._noticed: dict[Rule, set[Triple]] = {rule: set() for rule in RULES}
        self._notices = {rule: _notices(rule, before) for rule in RULES}

    def watch(self, quads: Iterable[Quad]) -> Iterator[Quad]:
        watchers = [(self._notices[rule], triples.add) for rule, triples in self._noticed.items()]
        for quad in quads:
            triple = quad[:3]
            for notices, note in watchers:
                if notices(triple):
                    note(triple)
            yield quad

    def link(self, writer: GraphWriter) -> list[Quad]:
        """Returns the quads that came or went."""
        graph = self._after.derived_graph
        changed: list[Quad] = []
        for _ in range(_MAX_ROUNDS):
            if not (subjects := self._take_affected()):
                return changed
            added: list[Quad] = []
            removed: list[Quad] = []
            for subject in subjects:
                with self._after.store.keeping_at_hand(subject):
                    held = set(self._after.store.quads(subject, graph=graph))
                    due = {
                        (subject, p, o, graph)
                        for rule in RULES
                        for p, o in rule.derive(self._after, subject)
                    }
                added += due - held
                removed += held - due
            writer.remove(list(self.watch(removed)))
            writer.add(self.watch(added))
            changed += added + removed
        raise RuntimeError("the linking rules do not settle")

    def _take_affected(self) -> set[Node]:
        subjects: set[Node] = set()
        for rule, triples in self._noticed.items():
            for snapshot in self._snapshots:
                for triple in triples:
                    subjects.update(rule.affected(snapshot, triple))
            triples.clear()
        return subjects


def _notices(rule: Rule, before: Snapshot | None) -> Callable[[Triple], bool]:
    followed = frozenset(rule.follows(before) if before else ())
    if not followed:
        return rule.notices
    return lambda triple: triple[0] in followed or triple[2] in followed or rule.notices(triple)
