"""The agents and places that sources share: by an authority's id if one is given, else by name."""

import re
import unicodedata
from typing import NamedTuple

from loaders.dates import date_node, date_triples
from loaders.life_dates import read_life, without_life
from loaders.variants import fold
from ontology.minting import Minter, digest
from ontology.namespaces import dcterms, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, integer, iri, literal

#: What catalogues of Chinese and Korean books put beside an author's name. The longer come first.
DYNASTY = (
    "南朝[宋斉齊齐梁陳陈]|三[国國][魏蜀呉吳吴]|宇文周|乞伏秦|[前後后西東东蜀][漢汉]|[東东西後][晋晉]"
    "|[南北劉刘趙][宋]|[前姚後后西苻符]秦|[北元後后東西曹]魏|[南北蕭高][斉齊齐]|[北後]周|[北前][涼凉]"
    "|[大南後]唐|[大皇]明|大清|[国國]朝|五代|西夏|民[国國]|[戦戰战][国國]|朝[鮮鲜]|高[麗丽]|新[羅罗]"
    "|百[済濟]|日本|[周秦漢汉魏蜀呉吳吴晋晉宋斉齊齐梁陳陈隋唐遼辽金元明清]"
)
#: What these stand for would change whenever a table is sorted.
DITTOS = frozenset(
    """同 同上 同左 同右 同前 同断 同斷 同人 前同 上同 右同 左同 右同断 仝 仝上 仝前 上に同じ
    右に同じ 左に同じ 前に同じ 同じ 同上書 〃 ″ 々 ゝ ヽ " ” “ '' ,, -"- 상동 동상 위와같음
    ditto dito dto do -do- idem id ibid ibidem eadem same
    thesame sameasabove asabove""".split()  # noqa: SIM905
)

_LONGEST_KEY = 80
_LONGEST_DITTO = 16

_IDEOGRAPH = "[々-〇ぁ-ヿ㐀-鿿豈-\ufaff\U00020000-\U0003ffff]"
_LETTER = f"(?:{_IDEOGRAPH}|[〓□])"
_WITHIN_NAME = re.compile(f"(?<={_LETTER})(?:[ /／]++|[,，] ?)(?={_LETTER})")
_BETWEEN_WORDS = re.compile("[\\s/,.;:・、。'’\"\\[\\]()〔〕「」『』?\\-‐–—]+")
_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_SPACED_IDEOGRAPHS = re.compile(f"(?<={_IDEOGRAPH})-|-(?={_IDEOGRAPH})")
_GENERATION = r"[(（]?(?P<number>[初1-9１-９]|[一二三四五六七八九十]{1,2})(?:世|代目?)[)）]?"
_GENERATION_FIRST = re.compile(rf"{_GENERATION}[\s/]*(?P<name>[^屋].+)")
_GENERATION_LAST = re.compile(rf"(?P<name>.{{2,}}?)[\s/,]*{_GENERATION}")
_HONOURS = re.compile(r"\b(?:sir|lady|lord|dr|mrs?|miss|rev|saint|st|jr|sr|esq|bart)\b")
_ORDINALS = str.maketrans("123456789１２３４５６７８９", "一二三四五六七八九" * 2) | {
    ord("初"): "一"
}
_NUMBERS = {
    tens + units: 10 * len(tens) + number
    for tens in ("", "十")
    for number, units in enumerate(("", *"一二三四五六七八九"))
}

# The authority's name in our URIs, how its ids are written, and the URI that it gives each.
_AUTHORITIES = (
    ("dila", r"(?:https?://authority\.dila\.edu\.tw/\S*=)?(A\d{6}|PL\d{12})", None),
    ("viaf", r"(?:https?://(?:www\.)?viaf\.org/(?:\w\w/)?viaf/|viaf:)(\d+)/?", "http://viaf.org/viaf/"),
    (
        "ndl",
        r"(?:https?://id\.ndl\.go\.jp/auth/(?:ndlna|entity)/|ndl:)(\d+)",
        "http://id.ndl.go.jp/auth/entity/",
    ),
    # A bare Q number will not do: every Wikibase has its own.
    (
        "wikidata",
        r"(?:https?://(?:www\.)?wikidata\.org/(?:entity|wiki)/|wd:|wikidata:)(Q\d+)",
        "http://www.wikidata.org/entity/",
    ),
)  # fmt: skip
# Their ids are linked to, but key no URI: the release did not know them.
_OTHER_AUTHORITIES = re.compile(
    r"https?://(?:id\.loc\.gov/(?:authorities/names|rwo/agents)|ci\.nii\.ac\.jp/author"
    r"|cir\.nii\.ac\.jp/crid|(?:www\.)?isni\.org(?:/isni)?|orcid\.org|d-nb\.info/gnd"
    r"|vocab\.getty\.edu/(?:ulan|tgn)|(?:sws|www)\.geonames\.org)/[\w.-]+/?(?:#\w+)?",
    re.ASCII,
)


class Authority(NamedTuple):
    name: str
    id: str
    uri: Node | None


class Named(NamedTuple):
    node: Node
    triples: list[Triple]


def agent(
    minter: Minter, name: str, authority: str | None = None, *, basis: Node = tk.stated
) -> Named:
    """A person or body. `authority` may hold several ids, and those not known are ignored."""
    name, generation = _generation_last(name)
    node, triples = _named(minter, "agent", tk.Agent, name, authority, basis)
    if generation:
        triples.append((node, tk.generation, integer(generation)))
    return Named(node, triples)


def place(
    minter: Minter, name: str, authority: str | None = None, *, basis: Node = tk.stated
) -> Named:
    return _named(minter, "place", tk.Place, name, authority, basis)


def life_triples(minter: Minter, person: Node, wording: str) -> list[Triple]:
    """From the dates of a heading, such as `1630-1714`. None if they cannot be read."""
    life = read_life(wording)
    return [
        triple
        for predicate, date in zip((tk.birth, tk.death, tk.floruit), life or (), strict=False)
        if date
        for triple in ((person, predicate, date_node(minter, date)), *date_triples(minter, date))
    ]


def is_ditto(text: str) -> bool:
    """Whether it means "the same as in another cell", and so is nobody's name."""
    if len(text) > _LONGEST_DITTO:
        return False
    return text in DITTOS or "".join(text.casefold().split()).strip("[]()（）〔〕［］.。") in DITTOS


def authority_links(text: str) -> list[Node]:
    """The URIs of all the ids among the words of `text`."""
    words = text.split()
    known = (each.uri for each in map(find_authority, words) if each and each.uri)
    return list(dict.fromkeys((*known, *map(iri, filter(_OTHER_AUTHORITIES.fullmatch, words)))))


def find_authority(text: str) -> Authority | None:
    """The first DILA id, or VIAF, NDL or Wikidata URI, among the words of `text`."""
    for word in text.split():
        for name, pattern, prefix in _AUTHORITIES:
            if match := re.fullmatch(pattern, word, re.ASCII):
                return Authority(name, match[1], iri(prefix + match[1]) if prefix else None)
    return None


def name_key(name: str) -> str:
    """What spellings of a name share: `河内屋/喜兵衞` and `河内屋 喜兵衛` give one key."""
    plain = fold(_SELECTORS.sub("", unicodedata.normalize("NFKC", name))).casefold()
    key = _SPACED_IDEOGRAPHS.sub("", _BETWEEN_WORDS.sub("-", plain)).strip("-") or plain
    return key if len(key) <= _LONGEST_KEY else f"{key[: _LONGEST_KEY - 13]}-{digest(key)}"


def display_name(name: str) -> str:
    """Without the mark that catalogues put between a family name and a given name."""
    return _WITHIN_NAME.sub("", " ".join(name.split()))


def is_heading_of(heading: str, name: str) -> bool:
    """Whether `Smith, John D., Sir, 1701-1770` can be the heading of `Sir J. Smith`."""
    if name_key(heading := without_life(heading)[0]) == name_key(name):
        return True
    family, comma, given = heading.partition(",")
    surname, words = _words(family), _words(name)
    if "of" in words[2:]:
        words = words[: words.index("of", 2)]
    if not comma or len(words) <= len(surname) or words[-len(surname) :] != surname:
        return bool(words) and words in (surname + _words(given), surname)
    theirs, ours = _words(given.partition(",")[0]), words[: -len(surname)]
    return bool(theirs) and all(
        one == other or (min(len(one), len(other)) == 1 and one[0] == other[0])
        for one, other in zip(theirs, ours, strict=False)
    )


def is_near(heading: str, name: str) -> bool:
    """Whether it may be a misspelling or a short form: `Anrold Mettler` of `Mettler, Arnold`."""
    theirs, ours = _words(heading), _words(name)
    if len(theirs) < 2 or len(ours) < 2:
        return False
    return set(ours) <= set(theirs) or (ours[-1] == theirs[0] and ours[0][0] == theirs[1][0])


def _words(name: str) -> list[str]:
    return _HONOURS.sub("", name_key(name).replace("-", " ")).split()


def _generation_last(name: str) -> tuple[str, int | None]:
    """`為永春水（二世）` and 2, for `二代目為永春水`, `(2世) 為永春水` and the like."""
    if len(name) > _LONGEST_KEY:
        return name, None
    match = _GENERATION_FIRST.fullmatch(name) or _GENERATION_LAST.fullmatch(name)
    if not match:
        return name, None
    number = match["number"].translate(_ORDINALS)
    return f"{match['name']}（{number}世）", _NUMBERS.get(number)


def _named(
    minter: Minter, kind: str, class_: Node, name: str, authority: str | None, basis: Node
) -> Named:
    known = find_authority(authority) if authority else None
    node = minter.shared(kind, *((known.name, known.id) if known else (name_key(name),)))
    label = display_name(name) or (known.id if known else name)
    triples = [(node, rdf.type, class_), (node, rdfs.label, literal(label))]
    triples.append((node, tk.basis, basis))
    if known:
        triples.append((node, dcterms.identifier, literal(known.id)))
    for link in authority_links(authority or ""):
        # NDL has entities only for persons, families, bodies and works. A place has its record.
        own = link.replace("/auth/entity/", "/auth/ndlna/") if class_ == tk.Place else link
        triples.append((node, skos.exactMatch, Node(own)))
    return Named(node, triples)
