"""Identifiers as keys, wherever they stand: in a URI of the site, a link or a cell."""

import re
from collections.abc import Iterable

from ontology.minting import canon_number
from ontology.nodes import Node, is_iri, value_of

CANON = "canon"

_IN_OWN_URI = re.compile(r"(?:agent|place)/(dila|viaf|ndl|wikidata)/([^/]+)|work/([a-z]+)_([^/]+)")
_SCHEMES = {
    "viaf": r"viaf\.org/(?:\w\w/)?viaf/(\d+)",
    "ndl": r"id\.ndl\.go\.jp/auth/(?:ndlna|entity)/(\d+)",
    "wikidata": r"wikidata\.org/(?:entity|wiki)/(Q\d+)",
    "dila": r"authority\.dila\.edu\.tw/\S*?\b(A\d{6}|PL\d{12})",
    "nijl": r"kokusho\.nijl\.ac\.jp/work/(\d+)",
}
_AUTHORITY = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _SCHEMES.items()))
_ADDRESS = re.compile(r"https?://(?:www\.)?([^/]+)/(.+?)/?")
# Those that name one copy for good. An ordinary link may be that of a whole collection.
_PERSISTENT = re.compile(
    r"\b(?P<doi>10\.\d{4,9}/[^\s\"<>]+)|\b(?P<ark>ark:/?\d+/[^\s/\"<>.]+)"
    r"|hdl\.handle\.net/(?P<handle>[^\s\"<>]+)"
    r"|(?:info:ndljp/pid|dl\.ndl\.go\.jp/(?:pid|api/iiif))/(?P<ndl>\d+)"
    r"|(?:kokusho|kotenseki)\.nijl\.ac\.jp/biblio/(?P<nijl>\d+)"
)
_DOI_PREFIXES = {"ndl": "10.11501/", "nijl": "10.20730/"}


def identifiers_of(node: Node, links: Iterable[Node], base: str) -> tuple[str, ...]:
    """Those of a work, agent or place, as `scheme:value`."""
    found = set()
    path = node[len(base) + len("<id/") : -1] if node.startswith(base, 1) else ""
    if path.count("/") == 1 and (number := canon_number(path.removeprefix("work/"))):
        found.add(f"{CANON}:{number}")
    elif own := _IN_OWN_URI.fullmatch(path):
        found.add(":".join(filter(None, own.groups())))
    for link in links if path else (node, *links):
        if not is_iri(link):
            continue
        if (known := _AUTHORITY.search(link)) and known.lastindex:
            found.add(f"{known.lastgroup}:{known[known.lastindex + 1]}")
        elif link != node and link.startswith(base, 1):
            # It is a key of the thing that it names, too.
            found.add(link)
        elif link != node and (address := _ADDRESS.fullmatch(link[1:-1])):
            found.add(":".join(address.groups()))
    return tuple(sorted(found))


def address_key(given: Node, *, is_manifest: bool) -> str:
    """What names a copy wherever it is cited. Empty if this may not."""
    if (found := _PERSISTENT.search(given)) and found.lastgroup:
        return f"@{_DOI_PREFIXES.get(found.lastgroup, '')}{found[found.lastgroup].lower()}"
    return f"@{value_of(given).partition('://')[2]}" if is_manifest else ""


def conflict(ones: Iterable[str], others: Iterable[str]) -> bool:
    """Whether some scheme gives them different values."""
    mine, theirs = ({x for x in each if x[0] != "<"} for each in (ones, others))
    if not mine or not theirs or mine & theirs:
        return False
    return not {x.partition(":")[0] for x in mine}.isdisjoint(x.partition(":")[0] for x in theirs)
