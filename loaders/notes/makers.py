"""Joins each name in a clause to its roles and its place."""

import re
from collections.abc import Sequence

from loaders.notes.note import Maker
from loaders.notes.spans import Span, Type
from loaders.terms import Level

_READING = r"(?: ?\([^()]*\)| ?\[?(?:ほか|他|等)[0-9]*|[\]?」])*"
_ROLE_AFTER = re.compile(
    rf"{_READING}(?:〈[^〈〉]*〉)?(?:[ /(\[]*|[のがは]|ら[がの]|による|によって)"
)
_ROLE_BEFORE = re.compile(r"[\])]?(?: ?: ?|・|は、?|の|である| ?)[\[「]?")
_NEXT_ROLE = re.compile("[・,、并並兼 ]*")
_NEXT_NAME = re.compile(rf"{_READING}(?:〈[^〈〉]*〉)?(?: ?[,、・] ?|と| )\[?")
_PLACE_AFTER = re.compile(rf"{_READING} ?[〈(]\[?")
# 某自筆本を写す speaks of another copy.
_OWNS_EXEMPLAR = re.compile("[之の]?(?:自筆|所持|所?蔵)?本(?:[をに令よ]|書写|校)")
# In 水族館の図, the name only says which picture.
_QUALIFIES = re.compile("の(?:図|像|絵)|関係")
_ALIAS = re.compile(r"\((?:本名|号|通称)?:?")


def makers_in(text: str, spans: Sequence[Span]) -> list[Maker]:
    """A role after a list of names, or before it, is that of them all."""
    people = _without_aliases(text, [span for span in spans if span.type is Type.PERSON])
    people = [person for person in people if not _OWNS_EXEMPLAR.match(text, person.end)]
    roles = [span for span in spans if span.type is Type.ROLE and span.term]
    places = [span for span in spans if span.type is Type.PLACE]
    lists: list[list[Span]] = []
    for person in people:
        if lists and _NEXT_NAME.fullmatch(text, lists[-1][-1].end, person.start):
            lists[-1].append(person)
        else:
            lists.append([person])
    makers: list[Maker] = []
    for names in lists:
        own = _roles_after(text, names[-1], roles) or _roles_before(text, names[0], roles, places)
        roles = [role for role in roles if role not in own or role.start < names[0].start]
        entries = tuple(dict.fromkeys(role.term for role in own if role.term))
        # An owner is not of a place that the note merely named earlier.
        owns = any(role.level is Level.ITEM for role in entries)
        near = [each for each in places if not owns or each.end >= names[0].start - 1]
        makers += (
            Maker(name, entries, _place_of(text, name, near))
            for name in names
            if entries or not _QUALIFIES.match(text, name.end)
        )
    return makers


def _without_aliases(text: str, people: Sequence[Span]) -> list[Span]:
    """In 蕉翁(芭蕉), one person is named."""
    return [
        person
        for before, person in zip((None, *people), people, strict=False)
        if not (before and _ALIAS.fullmatch(text, before.end, person.start))
    ]


def _roles_after(text: str, name: Span, roles: Sequence[Span]) -> list[Span]:
    found: list[Span] = []
    for role in roles:
        joint, end = (_NEXT_ROLE, found[-1].end) if found else (_ROLE_AFTER, name.end)
        if role.start >= end and joint.fullmatch(text, end, role.start):
            if text.startswith(":", role.end):
                break
            found.append(role)
    return found


def _roles_before(
    text: str, name: Span, roles: Sequence[Span], places: Sequence[Span]
) -> list[Span]:
    start = next((place.start for place in places if 0 <= name.start - place.end <= 1), name.start)
    found: list[Span] = []
    for role in reversed(roles):
        joint, end = (_NEXT_ROLE, found[0].start) if found else (_ROLE_BEFORE, start)
        if role.end <= end and joint.fullmatch(text, role.end, end):
            found.insert(0, role)
    return found


def _place_of(text: str, name: Span, places: Sequence[Span]) -> Span | None:
    """The one in brackets after the name, else the last before it that is in none."""
    for place in places:
        if place.start > name.end and _PLACE_AFTER.fullmatch(text, name.end, place.start):
            return place
    before = [place for place in places if place.end <= name.start]
    return (
        before[-1] if before and not text.startswith(("〉", ")", "]〉"), before[-1].end) else None
    )
