"""The agents and places that sources share: by an authority's id if one is given, else by name."""

import re
import unicodedata
from typing import NamedTuple

from loaders.variants import fold
from ontology.minting import Minter, digest
from ontology.namespaces import dcterms, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, iri, literal

#: What catalogues of Chinese books put before an author's name.
DYNASTY = "[宋元明清唐漢魏晋梁隋金]|後漢|[東西]晋|[南北劉]宋|[姚後]秦|[北元]魏|朝鮮"

_LONGEST_KEY = 80

_IDEOGRAPH = "[々-〇ぁ-ヿ㐀-鿿豈-\ufaff\U00020000-\U0003ffff]"
_WITHIN_NAME = re.compile(f"(?<={_IDEOGRAPH})(?:[ /／]++|[,，] ?)(?={_IDEOGRAPH})")
_BETWEEN_WORDS = re.compile("[\\s/,.;:・、。'’\"\\[\\]()〔〕「」『』?\\-‐–—]+")
_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_SPACED_IDEOGRAPHS = re.compile(f"(?<={_IDEOGRAPH})-|-(?={_IDEOGRAPH})")
_GENERATION = r"[(（]?(?P<number>[初1-9１-９]|[一二三四五六七八九十]{1,2})(?:世|代目?)[)）]?"
_GENERATION_FIRST = re.compile(rf"{_GENERATION}[\s/]*(?P<name>[^屋].+)")
_GENERATION_LAST = re.compile(rf"(?P<name>.{{2,}}?)[\s/,]*{_GENERATION}")
_ORDINALS = str.maketrans("123456789１２３４５６７８９", "一二三四五六七八九" * 2) | {
    ord("初"): "一"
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


class Authority(NamedTuple):
    name: str
    id: str
    uri: Node | None


class Named(NamedTuple):
    node: Node
    triples: list[Triple]


def agent(minter: Minter, name: str, authority: str | None = None) -> Named:
    """A person or body. An `authority` that `find_authority` does not know is passed over."""
    return _named(minter, "agent", tk.Agent, _generation_last(name), authority)


def place(minter: Minter, name: str, authority: str | None = None) -> Named:
    return _named(minter, "place", tk.Place, name, authority)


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


def _generation_last(name: str) -> str:
    """`為永春水（二世）`, for `二代目為永春水`, `(2世) 為永春水` and the like."""
    if len(name) > _LONGEST_KEY:
        return name
    match = _GENERATION_FIRST.fullmatch(name) or _GENERATION_LAST.fullmatch(name)
    if not match:
        return name
    return f"{match['name']}（{match['number'].translate(_ORDINALS)}世）"


def _named(minter: Minter, kind: str, class_: Node, name: str, authority: str | None) -> Named:
    known = find_authority(authority) if authority else None
    node = minter.shared(kind, *((known.name, known.id) if known else (name_key(name),)))
    label = display_name(name) or (known.id if known else name)
    triples = [(node, rdf.type, class_), (node, rdfs.label, literal(label))]
    if known:
        triples.append((node, dcterms.identifier, literal(known.id)))
    if known and known.uri:
        triples.append((node, skos.exactMatch, known.uri))
    return Named(node, triples)
