"""A note as the seekers of names see it: runs of characters, and what is known between them.

Most names in old books are in no dictionary. So a name may be whatever lies between two things
that are known: a date, a listed word, a mark or a particle.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

from loaders.notes.lexicon import HIRAGANA, KANJI, KATAKANA, LETTER, Sense
from loaders.notes.spans import Candidate, Type

#: No name is longer, which also bounds the work on a run.
LONGEST_NAME = 26

_THRESHOLD = 3.0
# What a name loses by starting within a run whose beginning nothing explains.
_LOOSE = 1.8

_K = f"[{KANJI}]"
_COMMON_NAME = f"{_K}{{1,3}}(?:衛|郎|[助介七八六吉蔵])"
#: The characters of which a name may be made. Hiragana count only as shops and streets use them:
#: うろこかたや, おてる屋, 西むら伝兵衛, 鶴の屋, 関が原, 西へ入る.
RUN = re.compile(
    f"(?:[{KANJI}{KATAKANA}]+|(?=[{HIRAGANA}0-9・=/])"
    f"(?:(?<![{HIRAGANA}{KANJI}])(?:[{HIRAGANA}]{{2,7}}や(?![{HIRAGANA}])"
    f"|(?![のはにをとがでも])[{HIRAGANA}]{{1,7}}(?=[屋/]))"
    f"|(?<=[町目])[{HIRAGANA}]{{3,7}}や(?![{HIRAGANA}])"
    f"|[0-9]{{1,2}}(?=[丁町]目|世(?!紀)|代目)"
    f"|(?<=[{KATAKANA}])[・=](?=[{KATAKANA}])|(?<=[{LETTER}])/(?={_K}{{2}})"
    f"|(?<={_K})(?:(?:むら|もと|[{HIRAGANA}]{{0,2}}や)(?={_COMMON_NAME})|の(?=[屋舎助丞](?!敷))"
    "|[がけ](?=[崎原谷丘浦岳]))"
    "|(?<=通)り|(?<=[上下入])る|(?<=[東西南北])[へえ](?=入)))+"
)

# 後印 and 石印 are kinds of printing.
_SEAL = "(?<![後初早再修重石鉛排影油套翻景])印(?![刷行本])"
_SEALED_BEFORE = re.compile(
    f"(?:{_SEAL}[記文]?|蔵書票"
    f"|〈伝〉)[^「」]{{0,3}}(?:「[^「」]*」(?: ?\\([^()]*\\))?[ ,、・]*)*「$"
).search
_SEALED_AFTER = re.compile(
    f"[^「」]{{0,8}}」(?:[ ,、・]*「[^「」]*」)*[の(]?{_K}{{0,3}}{_SEAL}"
).match


class Context:
    def __init__(
        self,
        text: str,
        senses: Mapping[str, int],
        found: Iterable[Candidate],
        known: Iterable[tuple[int, int, int]],
    ) -> None:
        """`found` are dates and listed words; `known` are listed names, from `Lexicon.find`."""
        self.text = text
        self.senses = senses
        self.starting: dict[int, list[Candidate]] = {}
        self.ending: dict[int, list[Candidate]] = {}
        for each in found:
            self.starting.setdefault(each.start, []).append(each)
            self.ending.setdefault(each.end, []).append(each)
        self.last_start = max(self.starting, default=-1)
        #: By start, the end of the longest listed place or person there.
        self.places: dict[int, int] = {}
        self.people: dict[int, int] = {}
        for start, end, sense in known:
            if sense & Sense.PLACE:
                self.places[start] = end
            if sense & Sense.PERSON:
                self.people[start] = end

    def is_followed_by(self, position: int, type_: Type) -> bool:
        return position in self.starting and any(
            each.type is type_ for each in self.starting[position]
        )

    def name(self, start: int, end: int, type_: Type, weight: float, first: int) -> list[Candidate]:
        """A candidate, if `weight` is enough. `first` is where its run starts."""
        if weight <= _THRESHOLD:
            return []
        loose = _LOOSE * (start > first and self.text[start - 1] not in "/・")
        # The surer the name, the less a word that happens to lie within it can take from it.
        margin = weight - _THRESHOLD
        gain = margin + (end - start) * (0.45 + 0.15 * min(margin, 4))
        if loose and all(self._is_ordinary(each) for each in self.ending.get(start, ())):
            gain -= 0.8 * (start in self.ending)
        return [Candidate(start, end, type_, gain, loose=loose)]

    def _is_ordinary(self, word: Candidate) -> bool:
        return not (
            word.type or self.senses.get(self.text[word.start : word.end], 0) & Sense.OFFICE
        )


class Cues:
    """Wordings that speak for a name beside them, each with its weight. The first to fit holds."""

    def __init__(self, *cues: tuple[str, float], before: bool = False) -> None:
        choices = "|".join(f"({pattern})" for pattern, _ in cues)
        self._pattern = re.compile(f"(?:{choices})$" if before else choices)
        self._weights: Sequence[float] = [weight for _, weight in cues]
        self._before = before

    def weigh(self, text: str, position: int) -> float:
        if self._before:
            match = self._pattern.search(text, max(0, position - 8), position)
        else:
            match = self._pattern.match(text, position)
        return self._weights[(match.lastindex or 0) - 1] if match else 0


def is_seal(text: str, start: int, end: int) -> bool:
    """Whether what lies at `start` opens a quotation of the words of a seal."""
    return text[start - 1 : start] == "「" and bool(
        _SEALED_AFTER(text, end) or _SEALED_BEFORE(text, max(0, start - 150), start)
    )
