"""The fields of a MARC record, each with its parallel forms in other scripts (880)."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loaders.records import scripts
from loaders.records.isbd import trimmed

DELIMITER = "\x1f"
LEADER = "LDR"

_LINKAGE = re.compile(r"\x1f6\W*(\d{3})(?:-(\d+))?")
# A record has at most one of each, so an 880 that does not name its partner can have no other.
_UNREPEATED = frozenset(("100", "110", "111", "130", "240", "245"))


class MarcField(NamedTuple):
    tag: str
    #: A control field's data; or two indicators, and each subfield after a `DELIMITER`.
    content: str

    @property
    def subfields(self) -> list[tuple[str, str]]:
        return [(each[0], each[1:].strip()) for each in self.content.split(DELIMITER)[1:] if each]

    def indicator(self, number: int) -> str:
        return self.content.partition(DELIMITER)[0][number - 1 : number]

    def all(self, codes: str) -> list[str]:
        """The subfields with any of these codes, as they are written."""
        return [
            text
            for each in self.content.split(DELIMITER)[1:]
            if each and each[0] in codes and (text := each[1:].strip())
        ]

    def text(self, codes: str) -> str:
        """Those subfields as one text, without the punctuation at its end."""
        found = self.all(codes)
        return trimmed(" ".join(found)) if found else ""

    @property
    def printed(self) -> str:
        """As cataloguers print a field: `1# ‡a貝原, 益軒, ‡d1630-1714`."""
        indicators, delimiter, rest = self.content.partition(DELIMITER)
        if not delimiter:
            return self.content
        return f"{indicators.replace(' ', '#')} ‡{rest.replace(DELIMITER, ' ‡')}"


class Parallels(NamedTuple):
    """A field and its 880s, which all have the field's tag here."""

    #: The one in the original script.
    field: MarcField
    others: tuple[MarcField, ...] = ()

    def text(self, codes: str) -> str:
        """From the original, or else from a form that has these subfields."""
        found = self.field.text(codes)
        return found or next(filter(None, self.readings(codes)), "")

    def readings(self, codes: str) -> list[str]:
        return [each.text(codes) for each in self.others]

    def all(self, codes: str) -> list[str]:
        """From all the forms."""
        return [text for each in (self.field, *self.others) for text in each.all(codes)]


def parallels(fields: Sequence[MarcField]) -> Iterator[Parallels]:
    """In the record's order. An 880 with no partner comes last, as a field of its own."""
    regular = [each for each in fields if each.tag != "880"]
    if len(regular) == len(fields):
        yield from map(Parallels, fields)
        return
    linked: dict[object, list[MarcField]] = {}
    for number, field in enumerate(fields):
        if field.tag == "880" and (link := _LINKAGE.search(field.content)):
            linked.setdefault(_key(link[1], link) or number, []).append(
                MarcField(link[1], field.content)
            )
    groups = [
        [field, *linked.pop(_key(field.tag, _LINKAGE.search(field.content)), ())]
        for field in regular
    ]
    is_romanised = _is_romanised(groups)
    for field, *others in groups:
        yield (
            _by_script([field, *others])
            if others and is_romanised
            else Parallels(field, (*others,))
        )
    yield from map(_by_script, linked.values())


def _key(tag: str, link: re.Match[str] | None) -> tuple[str, int] | None:
    if tag in _UNREPEATED:
        return tag, 0
    return (tag, number) if link and (number := int((link[2] or "0")[:9])) else None


def _is_romanised(groups: Sequence[Sequence[MarcField]]) -> bool:
    """Whether the original script is in 880, as in America. In Japan, 880 holds only readings."""
    paired = [[each.content for each in forms] for forms in groups if len(forms) > 1]
    for regular, *others in paired:
        if not scripts.has_ideographs(regular) and any(map(scripts.has_ideographs, others)):
            return True
    # A Latin title with kana in 880 may be either, so the rest of the record decides.
    return all(scripts.is_latin(forms[0]) for forms in paired) and not any(
        (tag == "040" and "\x1fbjpn" in content) or (tag, content) == ("003", "JTNDL")
        for (tag, content), *_ in groups
    )


def _by_script(forms: list[MarcField]) -> Parallels:
    place = scripts.original([each.content for each in forms])
    tag, content = forms.pop(place)
    is_divided = place and not tag.startswith("5")
    return Parallels(
        MarcField(tag, scripts.undivided(content) if is_divided else content), (*forms,)
    )
