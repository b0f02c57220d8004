"""What passes between the stages of the matcher. Each row's `keys` say which block it is in."""

from typing import Any, NamedTuple

from ontology.nodes import Node

#: First and last year. Zero where it is not known.
Years = tuple[int, int]
NO_YEARS: Years = (0, 0)


class Title(NamedTuple):
    #: As a literal, without any volume mark.
    label: Node
    key: str
    #: The keys of its parts, where it has a 角書 or a second title.
    parts: tuple[str, ...]
    #: Whether the source gives just this label.
    is_stated: bool


class Copy(NamedTuple):
    """An item or a text of a work."""

    node: Node
    edition: Node
    holder: Node
    shelfmark: str
    #: DOIs, manifests' addresses and the like.
    addresses: tuple[str, ...]
    #: The volume that it is, and that volume's number if the source gives one.
    volume: str
    number: int
    #: What the volumes of one copy, or of one digital edition, have in common.
    set_key: str


class Work(NamedTuple):
    """What one source says of a work."""

    node: Node
    source: str
    titles: tuple[Title, ...]
    #: The keys of the titles that its copies bear, and of its readings.
    other_titles: tuple[str, ...]
    readings: tuple[str, ...]
    #: Each with the key of its name.
    creators: tuple[tuple[Node, str], ...]
    genres: tuple[Node, ...]
    #: As `scheme:value`. One work has only one in each scheme.
    identifiers: tuple[str, ...]
    composed: Years
    #: Each with what tells it from the work's other expressions.
    expressions: tuple[tuple[Node, str], ...]
    copies: tuple[Copy, ...]
    records: int
    #: Whether it is a single sheet, such as a print, a map or a deed.
    is_sheet: bool
    is_manuscript: bool
    #: Its title with where its page images are, which a text and its manifest have in common.
    images: tuple[str, ...] = ()

    @property
    def has_text(self) -> bool:
        return any(expression == version for expression, version in self.expressions)

    @property
    def keys(self) -> list[str]:
        keys = [self.node, *self.identifiers, *self.readings, *[x.key for x in self.titles]]
        for copy in self.copies:
            keys += copy.addresses
        return keys


class Agent(NamedTuple):
    """What one source says of an agent."""

    node: Node
    source: str
    labels: tuple[Node, ...]
    #: The keys of its labels and of its variant names.
    names: tuple[str, ...]
    variants: tuple[str, ...]
    readings: tuple[str, ...]
    identifiers: tuple[str, ...]
    life: Years
    #: The year of the earliest book that credits it.
    first_credited: int
    #: Whether the source is a list of names, which holds its entries to be different people.
    is_listed: bool

    @property
    def keys(self) -> list[str]:
        return [self.node, *self.identifiers, *self.names]


class Place(NamedTuple):
    node: Node
    source: str
    labels: tuple[Node, ...]
    #: The names that the gazetteer has for it, or else the keys of its own.
    names: tuple[str, ...]
    identifiers: tuple[str, ...]
    #: Latitude and longitude, if the source has them.
    position: tuple[float, ...]

    @property
    def keys(self) -> list[str]:
        return [self.node, *self.identifiers, *self.names]


class Decision(NamedTuple):
    """A curator's statement, in the block of a thing that it is about."""

    about: Node
    subject: Node
    predicate: Node
    value: Node

    @property
    def keys(self) -> list[str]:
        return [self.about]


class NamesakeDecision(Decision):
    """One about a person who was separated from a shared name. It is in that name's block."""

    __slots__ = ()


class Identifiers(NamedTuple):
    """What a source says of a thing that it only names, as a link to an authority does."""

    node: Node
    identifiers: tuple[str, ...]

    @property
    def keys(self) -> list[str]:
        return [self.node, *self.identifiers]


class Succession(NamedTuple):
    """A loader's word that an earlier release minted `former` for what is now `current`."""

    former: Node
    current: Node

    @property
    def keys(self) -> list[str]:
        return [self.former, self.current]


class Name(NamedTuple):
    """One name of one agent."""

    key: str
    agent: Node
    #: The key of the agent's own name. It differs from `key` for a variant name.
    heading: str
    is_listed: bool

    @property
    def keys(self) -> list[str]:
        return [self.key]


class Variant(NamedTuple):
    """The name of `agent` is a variant name of all who have one of these headings."""

    agent: Node
    headings: tuple[str, ...]
    #: Whom it stands for, if that is certain or likely.
    bearer: Node
    is_certain: bool

    @property
    def keys(self) -> list[str]:
        return [self.agent, self.bearer] if self.is_certain else [self.agent]


class Authorship(NamedTuple):
    agent: Node
    work: Node

    @property
    def keys(self) -> list[str]:
        return [self.agent]


class Person(NamedTuple):
    """Whom an agent's URI stands for, as far as names and identifiers tell."""

    agent: Node
    #: Empty for what a curator holds to be no agent.
    head: Node
    names: tuple[str, ...]
    variants: tuple[str, ...]
    #: The headings of those who have its name as a variant name.
    may_be: tuple[str, ...]

    @property
    def keys(self) -> list[str]:
        return [self.agent]


class Credit(NamedTuple):
    work: Node
    person: Person

    @property
    def keys(self) -> list[str]:
        return [self.work]


class Group(NamedTuple):
    """Things that an earlier stage has joined, and the rows that tell of them."""

    head: Node
    #: Each of the others, with the reason.
    reasons: tuple[tuple[Node, Node], ...]
    rows: tuple[Any, ...]
    #: Keys that it shares with the groups that a curator has joined it to.
    ties: tuple[str, ...]

    @property
    def keys(self) -> list[str]:
        return [self.head, *self.ties]


class WorkGroup(Group):
    __slots__ = ()


class AgentGroup(Group):
    __slots__ = ()


class PersonGroup(Group):
    """A group of agents to which the curators' joins have been applied."""

    __slots__ = ()


class PlaceGroup(Group):
    __slots__ = ()


class Summary(NamedTuple):
    """A group of works, to be compared with the others under one key."""

    key: str
    head: Node
    titles: tuple[str, ...]
    #: Parts of its titles, and the other titles that its copies bear.
    other_titles: tuple[str, ...]
    readings: tuple[str, ...]
    authors: tuple[Node, ...]
    genres: tuple[Node, ...]
    identifiers: tuple[str, ...]
    records: int

    @property
    def keys(self) -> list[str]:
        return [self.key]


class Link(NamedTuple):
    """Evidence that two things are one. The likeliest links are followed first."""

    one: Node
    other: Node
    reason: Node
    likelihood: float

    @property
    def keys(self) -> list[str]:
        return [self.one, self.other]


class WorkLink(Link):
    __slots__ = ()


class CopyLink(Link):
    __slots__ = ()


class Attribution(NamedTuple):
    """In the statements about `bearers`, the short name `agent` stands for `person`."""

    agent: Node
    person: Node
    bearers: tuple[Node, ...]

    @property
    def keys(self) -> list[str]:
        return [self.agent, self.person]


class Appearance(NamedTuple):
    """A name that several people may share, in one statement of a source."""

    agent: Node
    subject: Node
    source: str
    year: int
    #: The title of the book, or else its URI.
    book: str
    #: Where the source gives life dates: `tk:birth` or `tk:death`, the date and its year.
    life: tuple[tuple[Node, Node, int], ...] = ()

    @property
    def keys(self) -> list[str]:
        return [self.agent]


class Proposal(NamedTuple):
    """Two things that may be one, for a curator to decide."""

    #: `work`, `agent` or `place`.
    kind: str
    one: Node
    other: Node
    reason: Node
    #: About what share of such proposals is right.
    likelihood: float
    #: How many records, or names, the two have between them.
    weight: int

    @property
    def keys(self) -> list[str]:
        return [f"{self.kind} {self.one}"]
