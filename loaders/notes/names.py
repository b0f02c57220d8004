"""People and places: runs of characters, weighed by their shape and by their setting.

Most names in old books are in no dictionary. So a name may be whatever lies between two things
that are known: a date, a listed word, a mark or a particle.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from loaders.notes import shapes
from loaders.notes.bibliographic import TELLING_ROLES
from loaders.notes.lexicon import HIRAGANA, KANJI, KATAKANA, LETTER, Sense, listed
from loaders.notes.spans import Candidate, Type

_THRESHOLD = 3.0
_PER_CHARACTER = 0.45
_LONGEST = 24

_K = f"[{KANJI}]"
_WORD_START = f"(?<![{HIRAGANA}{KANJI}])"
#: The characters of which a name may be made. Kana count only in the shapes that names give them.
RUN = re.compile(
    f"(?:{_WORD_START}[{HIRAGANA}]{{2,7}}(?:や(?![{HIRAGANA}])|(?=[屋/]))"
    f"|(?:[0-9]{{1,2}}(?=丁目|世|代目)|{_K}|[{KATAKANA}]"
    f"|(?<=[{KATAKANA}])[・=](?=[{KATAKANA}])|(?<=[{LETTER}])/(?={_K}{{2}})"
    f"|(?<={_K})(?:むら|[{HIRAGANA}]{{0,2}}や(?={_K}{{1,3}}(?:衛|郎|[助七八])))(?={_K})"
    f"|(?<=[通])り|(?<=[上下])る|(?<={_K})の(?=[屋舎助丞])))+"
)
_KANA_NAME = re.compile(f"(?<![{LETTER}])[{KANJI}]{{0,4}}[{HIRAGANA}]{{2,6}}[{KANJI}]{{0,3}}")

_BEFORE_ROLE = re.compile(
    r"[\]?」]*(?:\[?(?:ほか|他|等)\]?|ら)?(?:\([^()]{1,12}\))?[ /(\[]{0,2}|の|ノ"
)
_AFTER_ROLE = re.compile(r"[\])]?(?: ?: ?|・|は、?|[ ,] ?)\[?")
_IN_PROSE = re.compile(f"[{HIRAGANA}]").match


class _Cue(NamedTuple):
    pattern: re.Pattern[str]
    weight: float


def _before(pattern: str, weight: float) -> _Cue:
    return _Cue(re.compile(f"(?:{pattern})$"), weight)


def _after(pattern: str, weight: float) -> _Cue:
    return _Cue(re.compile(pattern), weight)


_SEAL = "印記?|印文|蔵書票|〈伝〉"
_PERSON_BEFORE = (
    _before(r"(?:本名|通称|別号|号|字|諱|名)(?: ?: ?|は)「?", 3),
    _before(r"[(\[](?:[宋元明清唐漢魏晋梁隋]|後漢|[東西]晋|[南北]宋|姚秦|朝鮮)[)\]] ?", 3.5),
    _before(r"[男孫父子弟兄妻師臣僧釈]・", 1),
)
_PERSON_AFTER = (
    _after(rf"\]?(?:\([{HIRAGANA}/ー]+\))?(?:\[ほか\])?〈[^〈〉]{{2,}}〉|〈京〉", 4),
    _after(r"\[ほか|\((?:1?[0-9]{3}|\?)[~-]", 3.2),
    _after(rf"\([{HIRAGANA}ー]+[/ ][{HIRAGANA}/ー]+\)", 3),
    _after(
        r"(?:と号|と称|宛|あて|[へに]宛て|殿|様|ら[がはのにと]|の(?:門人|弟子|子|句|書状|自筆|墓))",
        1.2,
    ),
    _after(r"(?:が|は|によ[るりっ])", 0.4),
)
_PLACE_BEFORE = (_before("本国|生国|於|[出版行写]地 ?: ?", 2),)
_PLACE_AFTER = (
    _after("之?住|産|出身|在住|生ま?れ|に生ま|の人|において|に於|にて", 1.2),
    _after("[へに]|から|まで|で", 0.3),
)
_NOT_AFTER_PLACE = re.compile(
    "屋(?!敷)|[右左]?衛門|兵衛|[太次三四五]?郎|[之]助|守|掾|時代|[家氏堂軒斎亭]"
).match
_IMPRINT_PLACE = re.compile(r"(?:^|[|;\n,] ?)\[?$")
_IMPRINT_COLON = re.compile(r"\??\]? ?: ?\[?")
_IMPRINT_NEXT = re.compile(r"\??\]?(?: ?[,;、] ?| )\[?")
_ENDS_ITEM = re.compile(r"\??\]? ?(?:[,;|\n(.、。・ 」\[]|$)").match
_SEALED_BEFORE = re.compile(
    f"(?:{_SEAL})[^「」。|]{{0,3}}(?:「[^「」]*」(?:\\([^()]*\\))?[ ,、・]*)*「$"
)
_SEALED_AFTER = re.compile(f"[^「」]{{0,8}}」(?:[ ,、・]*「[^「」]*」)*[のノ(]?{_K}{{0,3}}印").match
_OWNERSHIP = re.compile(
    "(?:[之の]?(?:蔵書|図書|書籍|所蔵|珍蔵|家蔵|架蔵|秘蔵|旧蔵|収蔵|蔵本)(?:[之の]?[印記章]"
    "|印記)?|[之の]?印[章信記]?|之[章記]|蔵)(?=」)"
)


class Setting:
    """A note, with what has been found in it before its names."""

    def __init__(self, text: str, found: Sequence[Candidate], senses: Mapping[str, int]) -> None:
        self._text = text
        self._senses = senses
        self._starting: dict[int, list[Candidate]] = {}
        self._ending: dict[int, list[Candidate]] = {}
        for each in found:
            self._starting.setdefault(each.start, []).append(each)
            self._ending.setdefault(each.end, []).append(each)

    def candidates(self, known: Sequence[tuple[int, int, int]]) -> Iterator[Candidate]:
        """`known` are the listed people and places in the note, as `Lexicon.find` gives them."""
        places: dict[int, int] = {}
        edges = {*self._starting, *self._ending}
        for start, end, senses in known:
            if senses & Sense.PLACE and not _NOT_AFTER_PLACE(self._text, end):
                places[start] = end
                edges.update((start, end))
            if senses & Sense.PERSON:
                yield from self._known_person(start, end)
        for run in RUN.finditer(self._text):
            yield from self._in_run(*run.span(), edges, places)
        for match in _KANA_NAME.finditer(self._text):
            yield from self._in_kana(*match.span())

    def _in_run(
        self, first: int, last: int, edges: set[int], places: Mapping[int, int]
    ) -> Iterator[Candidate]:
        text = self._text
        if last - first == 1 and first not in places:
            return
        inner = range(first + 1, last)
        addresses = {
            match.end()
            for match in shapes.PLACE_ENDING.finditer(text, first + 1, last)
            if self._may_end_place(match.end(), last)
        }
        addresses.update(places[i] for i in range(first, last) if places.get(i, last + 1) <= last)
        surnames = listed("surnames")
        starts = [first, *(i for i in inner if i in self._ending or i in addresses)]
        guesses = [
            i
            for i in inner
            if i not in starts and (i in places or (text[i : i + 2] in surnames and i + 3 < last))
        ]
        ends = [*(i for i in inner if i in self._starting or _OWNERSHIP.match(text, i)), last]
        for start in starts + guesses:
            if text[start] in "/・":
                start += 1
            doubt = 0.5 * (start in guesses)
            before = self._person_before(start)
            for end in ends:
                if start + 1 < end <= start + _LONGEST and text[end - 1] != "/":
                    weight = self._person(start, end, before, whole=end == last) - doubt
                    yield from _if_enough(start, end, Type.PERSON, weight)
            for end in {*addresses, last}:
                if start < end <= start + _LONGEST:
                    known = places[start] - start if places.get(start, end + 1) <= end else 0
                    weight = self._place(start, end, known, whole=(start, end) == (first, last))
                    yield from _if_enough(start, end, Type.PLACE, weight - doubt)

    def _known_person(self, start: int, end: int) -> Iterator[Candidate]:
        """One of two characters within a longer run is as likely the halves of two words."""
        if end - start > 2 or not RUN.fullmatch(self._text, max(0, start - 1), start):
            yield from _if_enough(start, end, Type.PERSON, 3.3 + 0.6 * (end - start > 2))

    def _in_kana(self, start: int, limit: int) -> Iterator[Candidate]:
        """A name in kana shows only by the role after it."""
        for end in range(start + 2, limit + 1):
            name = self._text[start:end]
            if self._role_after(end) >= 3 and not re.search(
                "[のはにをがてたるり]$|[のをにはが].$", name
            ):
                yield Candidate(start, end, Type.PERSON, 0.3 * len(name))

    def _may_end_place(self, end: int, last: int) -> bool:
        text = self._text
        is_surname = text[end - 2 : end] in listed("surnames") and 1 < last - end < 6
        return end == last or not (
            _NOT_AFTER_PLACE(text, end) or (is_surname and text[end - 1] in "村川山島橋谷")
        )

    def _person(self, start: int, end: int, before: float, *, whole: bool) -> float:
        text = self._text
        name = text[start:end]
        senses = self._senses.get(name.replace("/", ""), 0)
        if senses & ~(Sense.PERSON | Sense.PLACE | Sense.WORK):
            return 0
        weight = shapes.person(name)
        if senses & Sense.PERSON:
            weight = max(weight + 1, 4.5)
        elif senses & Sense.PLACE:
            weight -= 2
        after = self._role_after(end)
        if whole:
            after = max(after, _weigh(_PERSON_AFTER, text, end), self._before_date(start, end))
            before = before if _ENDS_ITEM(text, end) else before * 0.6
        elif not after:
            before, weight = before * 0.5, weight - 0.5
        if self._is_in_seal(start, end):
            after = max(after, 3.2 if _OWNERSHIP.match(text, end) else 1.6)
        return weight + max(before, after) + 0.3 * min(before, after)

    def _person_before(self, start: int) -> float:
        text = self._text
        weight = _weigh_before(_PERSON_BEFORE, text, start)
        for gap in range(min(start, 5) + 1):
            between = text[start - gap : start]
            for other in self._ending.get(start - gap, ()):
                weight = max(weight, self._leads_to_person(other, between))
        if (colon := re.search(r"\]? ?: ?\[?$", text[max(0, start - 5) : start])) and (
            self._is_imprint_place(start - len(colon[0]))
        ):
            weight = max(weight, 3.8)
        return weight

    def _leads_to_person(self, other: Candidate, between: str) -> float:
        word = self._text[other.start : other.end]
        if other.type is Type.ROLE or (other.type is Type.PART and word[-1] in "序跋文"):
            if ":" in between and _AFTER_ROLE.fullmatch(between):
                return 3.6
            if len(word) > 1 and other.type is Type.ROLE and word[-1] in "元者人林肆所師工屋":
                return 2.6 if not between or _AFTER_ROLE.fullmatch(between) else 0
            return 2 if between in ("は", "は、") else 0
        if other.type is Type.DATE:
            return {",": 2.2, ", ": 2.6, " ": 1.5, "": 0.8}.get(between, 0)
        if self._senses.get(word, 0) & Sense.OFFICE:
            return {"": 2.2, ":": 3.6, "の": 1.2, "・": 2, " ": 2}.get(between, 0)
        return 0

    def _role_after(self, end: int) -> float:
        text = self._text
        gaps = {end, *(match.end() for match in [_BEFORE_ROLE.match(text, end)] if match)}
        if text.startswith(("の", "ノ"), end):
            gaps.add(end + 1)
        weight = 0.0
        for start in gaps:
            for other in self._starting.get(start, ()):
                weight = max(weight, self._follows_person(other, text[end:start]))
        return weight

    def _follows_person(self, other: Candidate, between: str) -> float:
        text = self._text
        word = text[other.start : other.end]
        if other.type is Type.ROLE:
            weight = 3.6 if len(word) > 1 or word in TELLING_ROLES or "/" in between else 1.3
        elif other.type is Type.PART and word.lstrip("自後")[:1] in ("序", "跋", "叙", "識"):
            weight = 3.4
        elif other.type is Type.TERM and word[0] in "自改再新求後" and not between:
            weight = 2
        else:
            return 0
        if between in ("の", "ノ") or text.startswith(":", other.end):
            return weight * (0.5 if between in ("の", "ノ") else 0)
        if between == " " and len(word) > 1:
            weight *= 0.7
        runs_on = RUN.match(text, other.end) and other.end not in self._starting
        if _IN_PROSE(text, other.end) or (runs_on and text[other.end] not in "之也并並"):
            return weight * 0.45
        return weight

    def _before_date(self, start: int, end: int) -> float:
        """An imprint with no place: the name opens the note, and only a date follows."""
        gap = _IMPRINT_NEXT.match(self._text, end)
        if not gap or self._text[:start] not in ("", "["):
            return 0
        dated = any(other.type is Type.DATE for other in self._starting.get(gap.end(), ()))
        return 3.2 if dated and "、" not in gap[0] else 0

    def _is_imprint_place(self, end: int) -> bool:
        word = re.split(r"[|;\n, \[]", self._text[max(0, end - 12) : end].rstrip("?"))[-1]
        return word.endswith("地不明") or bool(
            self._senses.get(word, 0) & Sense.PLACE or (word and shapes.place(word, 0) > 4)
        )

    def _is_in_seal(self, start: int, end: int) -> bool:
        return self._text[start - 1 : start] == "「" and is_seal(self._text, start, end)

    def _place(self, start: int, end: int, known: int, *, whole: bool) -> float:
        text = self._text
        name = text[start:end]
        senses = self._senses.get(name, 0)
        if "/" in name or (senses and not senses & Sense.PLACE):
            return 0
        weight = shapes.place(name, known)
        if known and self._senses.get(name[known:], 0) & Sense.PLACE:
            weight = max(weight, 4.6)
        if text[start - 2 : start].endswith(("〈", "〈[")) and text.startswith(("〉", "]〉"), end):
            return weight + 4.5 * (len(name) > 1 or known)
        colon = _IMPRINT_COLON.match(text, end) if whole else None
        if colon and _IMPRINT_PLACE.search(text, max(0, start - 3), start):
            follows = RUN.match(text, colon.end())
            spaced = text.startswith((" :", "]"), end)
            return weight + 2 + 1.5 * bool(spaced or (follows and shapes.person(follows[0]) > 3))
        if len(name) == 1:
            return self._place_of_one_character(start, end, whole=whole) if known else 0
        return weight + _weigh(_PLACE_AFTER, text, end) + _weigh_before(_PLACE_BEFORE, text, start)

    def _place_of_one_character(self, start: int, end: int, *, whole: bool) -> float:
        if self._text[start] not in "京堺":
            return 0
        rest = RUN.match(self._text, end)
        opens = not RUN.fullmatch(self._text, max(0, start - 1), start) or start in self._ending
        leads = rest and (shapes.person(rest[0]) > 4 or end in self._starting)
        return 3.4 if whole or (opens and leads) else 0


def is_seal(text: str, start: int, end: int) -> bool:
    """Whether the quotation that opens at `start` gives the words of a seal."""
    return bool(_SEALED_AFTER(text, end) or _SEALED_BEFORE.search(text, max(0, start - 150), start))


def _if_enough(start: int, end: int, type_: Type, weight: float) -> Iterator[Candidate]:
    if weight > _THRESHOLD:
        yield Candidate(start, end, type_, weight - _THRESHOLD + _PER_CHARACTER * (end - start))


def _weigh(cues: Sequence[_Cue], text: str, position: int) -> float:
    return next((cue.weight for cue in cues if cue.pattern.match(text, position)), 0)


def _weigh_before(cues: Sequence[_Cue], text: str, position: int) -> float:
    first = max(0, position - 8)
    return next((cue.weight for cue in cues if cue.pattern.search(text, first, position)), 0)
