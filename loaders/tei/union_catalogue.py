"""References from an `msItem` to the Union Catalogue of Early Japanese Books."""

import re

from loaders.names import name_key
from loaders.tei.edition import Edition
from loaders.tei.markup import name_of
from loaders.tei.sources import ITEMS
from loaders.tei.wording import phrase
from loaders.xml import Element

WORKS = "https://kokusho.nijl.ac.jp/work/"

_NUMBER = re.compile(r"(?i)(?:/work/|work id:? ?|著作ID[:：]? ?)([0-9]+)")
_TITLE = re.compile(r"(?i)cop(?:y|ies) of\s+([^\x00-\x7f]+)")


def union_catalogue_work(edition: Edition, item: Element, title: str) -> str | None:
    """The number of the item's work: the only one that it cites for a work of this title."""
    numbers = set()
    for field in (each for each in item if name_of(each) not in ("", *ITEMS)):
        for link in field.iter("{*}ref", "{*}ptr"):
            target = link.get("target", "")
            if "nijl.ac.jp/" in target and _is_about(edition, link, title):
                numbers.update(_NUMBER.findall(f"{target} {phrase(edition, link)}"))
    return numbers.pop() if len(numbers) == 1 else None


def _is_about(edition: Edition, link: Element, title: str) -> bool:
    """The words after it may name another work: "for copies of 解体新書"."""
    following = link.getnext()
    is_marked = following is not None and name_of(following) == "title"
    words = (link.tail or "") + (
        phrase(edition, following) if following is not None and is_marked else ""
    )
    if not (named := _TITLE.search(words)):
        return True
    ours, theirs = set(name_key(title)), set(name_key(named[1]))
    return 4 * len(ours & theirs) >= 3 * max(len(ours), len(theirs)) or ours > theirs
