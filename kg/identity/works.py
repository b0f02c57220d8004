"""Joins works by their identifiers, and by equal titles or readings if nothing contradicts it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from itertools import combinations
from typing import Any, Self

from kg.identity import genres, names, similar_titles, titles
from kg.identity.clusters import Cluster, Clustering
from kg.identity.copies import join_copies, join_expressions, state_volumes
from kg.identity.identifiers import CANON
from kg.identity.rows import (
    Attribution,
    Credit,
    Person,
    Proposal,
    Summary,
    Work,
    WorkGroup,
    WorkLink,
)
from ontology.namespaces import tk
from ontology.nodes import Node

_YEARS_OF_DOUBT = 50
# A copy that names no author goes with the author who has this share of those that name one.
_DOMINANT = 0.85
_FEW_COPIES = 4
_MOST_PROPOSED = 6


class _Works(Cluster):
    def __init__(self, head: Node, rows: Iterable[Any], *reasons: Any) -> None:
        self.works: list[Work] = []
        self.titles: set[str] = set()
        self.readings: set[str] = set()
        self.genres: set[Node] = set()
        self.composed: set[tuple[int, int]] = set()
        self.sources: set[str] = set()
        self.records = 0
        self._creators: set[tuple[Node, str]] = set()
        #: For those of the creators of whom more is known than a name.
        self._people: dict[Node, Person] = {}
        super().__init__(head, rows, *reasons)

    def note(self, row: Any) -> None:
        if isinstance(row, Credit):
            self._people[row.person.agent] = row.person
            return
        self.works.append(row)
        self.identifiers.update(row.identifiers)
        self.titles.update([each.key for each in row.titles])
        self.readings.update(row.readings)
        self.genres.update(row.genres)
        self.records += row.records
        if all(row.composed):
            self.composed.add(row.composed)
        self._creators.update(row.creators)
        self.sources.add(row.source)

    @property
    def authors(self) -> list[Person]:
        known = self._people
        people = [known.get(x) or Person(x, x, (name or x,), (), ()) for x, name in self._creators]
        return [each for each in people if each.head]

    @property
    def is_document(self) -> bool:
        """Whether it is the kind of thing of which there is only one."""
        if any(map(genres.is_unique, self.genres)):
            return True
        return all(map(genres.is_subject, self.genres)) and any(
            titles.is_document(key)
            for work in self.works
            for title in work.titles
            for key in (title.key, *title.parts[:1])
        )

    @property
    def is_sheet(self) -> bool:
        """Sheets with one caption show different things, unless the artist is the same too."""
        return all(each.is_sheet for each in self.works)

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        own = [x for work in self.works if work.node == self.head for x in work.identifiers]
        is_canonical = any(each.startswith(CANON) for each in own)
        is_shared = self.head.rpartition("/")[0].endswith("/id/work")
        return not is_canonical, not own, not is_shared, self.head

    def shares_author(self, other: Self) -> bool:
        return any(_may_be_one(a, b) for a in self.authors for b in other.authors)

    def contradicts(self, other: Self) -> bool:
        if self.identifiers and other.identifiers and super().contradicts(other):
            return True
        gaps = [max(a[0] - b[1], b[0] - a[1]) for a in self.composed for b in other.composed]
        if gaps and min(gaps) > _YEARS_OF_DOUBT:
            return True
        if self.authors and other.authors:
            return not self.shares_author(other) or genres.is_only_one_a_commentary(
                self.genres, other.genres
            )
        return genres.conflict(self.genres, other.genres)


def _may_be_one(one: Person, other: Person) -> bool:
    return one.head == other.head or _stands_for(one, other) or _stands_for(other, one)


def _stands_for(short: Person, full: Person) -> bool:
    """Given that they are credited with one title."""
    if not set(short.may_be).isdisjoint(full.names):
        return True
    if any(a == b or names.is_short_for(a, b) for a in short.names for b in full.names):
        return True
    # A family name alone, where her variant names give it with another name.
    return not short.variants and any(x.startswith(short.names) for x in full.variants)


def gather_works(rows: list[Any]) -> Iterator[Hashable]:
    clusters = Clustering.of_rows(_Works, Work, rows)
    works = sorted(row for row in rows if isinstance(row, Work))
    clusters.join_formers(rows)
    if len(works) > 1:
        clusters.join_by_identifiers()
        _join_by_copies(clusters, works)
        _join_volumes(clusters, works)
        by_key = defaultdict(list)
        for work in works:
            for key in (*(each.key for each in work.titles), *work.readings):
                by_key[key].append(work.node)
        # Titles before readings, and authors before the copies that name none.
        shared = sorted((x for x in by_key if len(by_key[x]) > 1), key=lambda x: (x[0] == "=", x))
        for step in (_join_authored, _join_anonymous):
            for key in shared:
                step(clusters, key, clusters.among(by_key[key]))
        for key in shared:
            yield from _propose(key, clusters.among(by_key[key]))
    for cluster in clusters:
        yield cluster.as_group(WorkGroup)
        yield from _summaries(cluster)


def _join_by_copies(clusters: Clustering[_Works], works: list[Work]) -> None:
    """Records of one copy are of one work, unless it holds several: an album, say."""
    citing = defaultdict(list)
    transcribed = {x for work in works if work.has_text for x in work.images}
    for work in works:
        addresses = {each for copy in work.copies for each in copy.addresses}
        # Some servers keep all their canvases together, so those alone do not join two manifests.
        for address in addresses.union(x for x in work.images if x in transcribed):
            citing[address].append(work)
    for _, found in sorted(citing.items()):
        titled = {(work.source, work.titles) for work in found}
        if len(titled) == len({work.source for work in found}) > 1:
            for work in found[1:]:
                clusters.join(found[0].node, work.node, tk.sameCopy, is_sure=True)


def _join_volumes(clusters: Clustering[_Works], works: list[Work]) -> None:
    """Volumes that stand together under one title are one work, however common the title."""
    sets = defaultdict(list)
    for work in works:
        for copy in work.copies:
            if copy.volume and work.titles:
                sets[work.titles[0].key, copy.set_key].append((work.node, copy.volume))
    for _, ((first, volume), *others) in sorted(sets.items()):
        if any(each != volume for _, each in others):
            for other, _ in others:
                clusters.join(first, other, tk.volumesOfOneBook)


def _join_authored(clusters: Clustering[_Works], key: str, found: list[_Works]) -> None:
    reason = tk.sameReadingAndAuthor if key[0] == "=" else tk.sameTitleAndAuthor
    # By person, so that a title with a thousand authors is not compared a million times.
    firsts: dict[Node, Node] = {}
    authored = [each.head for each in found if each.authors and not each.is_document]
    authored = _without_rivals(clusters, authored)
    for head in authored:
        for person in sorted(each.head for each in clusters[head].authors):
            clusters.join(firsts.setdefault(person, head), head, reason)
    rest = clusters.among(authored)
    if len(rest) <= similar_titles.MOST_COMPARED:
        akin = {
            one.head: [x.head for x in rest if x is not one and one.shares_author(x)]
            for one in rest
        }
        for head, others in akin.items():
            # A short name that fits two authors of this title decides nothing.
            if len(others) == 1 and len(akin[others[0]]) == 1:
                clusters.join(head, others[0], reason)
            elif all(b in akin[a] for a, b in combinations(others, 2)):
                for other in others:
                    clusters.join(head, other, reason)


def _without_rivals(clusters: Clustering[_Works], heads: list[Node]) -> list[Node]:
    """Where a canon has two works of one title and author, a third could be either."""
    numbered = [x for x in clusters.among(heads) if x.identifiers][: similar_titles.MOST_COMPARED]
    rivals = [
        one
        for one, other in combinations(numbered, 2)
        if one.shares_author(other) and one.contradicts(other)
    ]
    return [x for x in heads if not any(clusters[x].shares_author(each) for each in rivals)]


def _join_anonymous(clusters: Clustering[_Works], key: str, found: list[_Works]) -> None:
    """A copy that names no author goes with the one author of its title, or else with its like."""
    found = [each for each in found if not each.is_document and not each.is_sheet]
    authored = {each.head: each.records for each in found if each.authors or each.identifiers}
    anonymous = {each.head: each.records for each in found if each.head not in authored}
    unnamed = sum(anonymous.values())
    is_reading = key[0] == "="
    firsts: list[Node] = []
    for head in anonymous:
        cluster = clusters[head]
        if cluster.authors or all(map(titles.is_generic, cluster.titles)):
            continue
        fitting = {x: n for x, n in authored.items() if not cluster.contradicts(clusters[x])}
        best = max(fitting, key=fitting.__getitem__, default=None)
        if best and fitting[best] < _DOMINANT * sum(fitting.values()):
            continue
        is_sure = best and not _may_be_another(cluster, unnamed, clusters[best], fitting[best])
        for other in [best] if best and is_sure else firsts[:_MOST_PROPOSED]:
            if is_reading and not _look_alike(key, cluster, clusters[other]):
                continue
            if len(found) == 2 and _are_lone_manuscripts(cluster, clusters[other]):
                continue
            if clusters.join(other, head, tk.sameReading if is_reading else tk.sameTitle):
                break
        else:
            firsts.append(head)


def _may_be_another(copy: _Works, unnamed: int, work: _Works, named: int) -> bool:
    """Whether a catalogue that names an author on some copies may mean something by its silence."""
    if not copy.sources & work.sources:
        return False
    if any(map(titles.is_reused, copy.titles)):
        return True
    return named < _FEW_COPIES and (unnamed > 2 * named or max(map(len, copy.titles)) < 3)


def _are_lone_manuscripts(one: _Works, other: _Works) -> bool:
    """Two people's papers may well have one title. A print was made to be had in many copies."""
    works = one.works + other.works
    is_one_catalogue = (
        len(works) == one.records + other.records == 2 and one.sources == other.sources
    )
    is_unlike = bool(other.authors) or not (one.genres and other.genres)
    return is_one_catalogue and is_unlike and any(each.is_manuscript for each in works)


def _look_alike(reading: str, one: _Works, other: _Works) -> bool:
    """Whether titles that are read alike are more than homophones."""
    return any(
        similar_titles.are_spellings(reading, a, b) for a in one.titles for b in other.titles
    )


def _propose(key: str, found: list[_Works]) -> Iterator[Proposal]:
    found = [each for each in found if not each.is_document and not each.is_sheet]
    largest = sorted(found, key=lambda each: -each.records)[:_MOST_PROPOSED]
    for one, other in combinations(largest, 2):
        is_generic = all(map(titles.is_generic, one.titles | other.titles))
        if not one.contradicts(other):
            likelihood = 0.7 if len(found) == 2 else 1 / len(found)
            if is_generic and not one.shares_author(other):
                continue
        elif one.sources.isdisjoint(other.sources) and not (one.identifiers and other.identifiers):
            # Catalogues differ on whom to credit, and on what to call a genre.
            likelihood = 0 if is_generic or key[0] == "=" else 0.3
        else:
            continue
        if likelihood >= 0.25:
            reason = tk.sameReading if key[0] == "=" else tk.sameTitle
            weight = one.records + other.records
            yield Proposal("work", one.head, other.head, reason, likelihood, weight)


def _summaries(cluster: _Works) -> Iterator[Summary]:
    if cluster.is_document or cluster.is_sheet:
        return
    forms = {title for work in cluster.works for title in work.titles}
    others = {key for work in cluster.works for key in work.other_titles}
    authors = tuple(sorted({each.head for each in cluster.authors}))
    summary = (
        cluster.head,
        tuple(sorted(cluster.titles)),
        tuple(sorted({part for each in forms for part in each.parts} | others)),
        tuple(sorted(cluster.readings)),
        authors,
        tuple(sorted(cluster.genres)),
        tuple(sorted(cluster.identifiers)),
        cluster.records,
    )
    for key in similar_titles.keys_of(summary[1], summary[2]).union(authors):
        yield Summary(key, *summary)


def state_works(rows: list[Any]) -> Iterator[Hashable]:
    clusters = Clustering.of_groups(_Works, rows)
    if len(rows) > 1:
        clusters.follow(row for row in rows if isinstance(row, WorkLink))
        clusters.obey_curators()
    for cluster in clusters:
        labels: Counter[Node] = Counter()
        is_authority = bool(cluster.reasons) and cluster.rank[:3] != (True, True, True)
        own = [each for each in cluster.works if each.node == cluster.head and each.titles]
        for work in own if own and (is_authority or cluster.decisions) else cluster.works:
            labels.update(dict.fromkeys([each.label for each in work.titles], work.records))
        stated = [x.label for work in cluster.works for x in work.titles if x.is_stated]
        yield from cluster.statements(labels, stated)
        yield from state_volumes(cluster.head, cluster.name(labels), cluster.works)
        if len(cluster.works) > 1:
            yield from join_expressions(cluster.name(labels), cluster.works)
            yield from join_copies(cluster.works)
            yield from _attributions(cluster)


def _attributions(cluster: _Works) -> Iterator[Attribution]:
    """The short names on some copies of a work, where other copies give the name in full."""
    people = sorted({each.head: each for each in sorted(cluster.authors)}.values())
    if not 1 < len(people) <= similar_titles.MOST_COMPARED:
        return
    # Two names on one record are two people: a father and his son, say.
    together = [{x for x, _ in work.creators} for work in cluster.works if work.records == 1]
    for short in people:
        fuller = [
            each
            for each in people
            if each is not short
            and _stands_for(short, each)
            and not any({short.agent, each.agent} <= x for x in together)
            and (not _stands_for(each, short) or each.head > short.head)
        ]
        if len(fuller) == 1:
            agents = {each.agent for each in cluster.authors if each.head == short.head}
            bearers = {
                bearer
                for work in cluster.works
                if any(agent in agents for agent, _ in work.creators)
                for bearer in (work.node, *(expression for expression, _ in work.expressions))
            }
            yield Attribution(short.head, fuller[0].head, tuple(sorted(bearers)))
