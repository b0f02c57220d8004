"""Notes in English, where capitals and a few phrases show the names."""

import re
from collections.abc import Iterator, Mapping

from loaders.notes.lexicon import Sense
from loaders.notes.spans import Candidate, Type

_CAPITAL = "A-ZÀ-ÖØ-ÞĀĒĪŌŪ"
_NAME_WORD = rf"(?:(?:[{_CAPITAL}]|St|Dr|Mrs?|Rev)\.|[{_CAPITAL}][^\W\d_]+(?:['’-][^\W\d_]+)*)"
_PARTICLE = "(?:de|di|da|del|della|du|von|van|der|of|la|le)"
_NAME = re.compile(rf"(?<!\w){_NAME_WORD}(?: ?(?:{_PARTICLE} ){{0,2}}{_NAME_WORD}){{0,6}}")
_WORD = re.compile("[A-Za-z]+")
_BEFORE_NAME = re.compile(":? (?:the )?")
_QUOTED_TITLE = re.compile(r"(?:[Tt]itled?|[Ee]ntitled)[^.「]{0,25}「([^」]{2,120}?)[.,]?」")
# Given to the college in 1984 by Jane Doe.
_VERB_APART = re.compile(
    r"\b([Gg]iven|[Pp]resented|[Dd]onated|[Bb]equeathed|[Ww]ritten|[Cc]opied|[Oo]wned|[Pp]urchased"
    r"|[Bb]ought|[Aa]cquired) (?:to|in|at|on|about|around) "
    r"(?:(?!ed | and |,)[^.;|「(]){1,70}? by (?:the )?"
)
_AND = re.compile(" and ")
_TYPES = ((Sense.PART, Type.PART), (Sense.TERM, Type.TERM))
# Shorter labels, such as "edge", "seal" and "box", are more often plain English.
_SHORTEST_TERM = 6
_LONGEST_PHRASE = 3


def candidates(text: str, senses: Mapping[str, int]) -> Iterator[Candidate]:
    if not (words := [word.span() for word in _WORD.finditer(text)]):
        return
    for index, (start, _) in enumerate(words):
        for _, end in words[index : index + _LONGEST_PHRASE]:
            if end - start >= _SHORTEST_TERM and (found := senses.get(_key(text[start:end]))):
                yield from _phrase(text, start, end, found)
    for name in _NAME.finditer(text):
        found = senses.get(name[0].replace(" ", ""), 0) or senses.get(_key(name[0]), 0)
        if found & Sense.PLACE:
            yield Candidate(*name.span(), Type.PLACE, len(name[0]) + 1)
        elif found & Sense.PERSON and " " in name[0]:
            yield Candidate(*name.span(), Type.PERSON, len(name[0]))
    for verb in _VERB_APART.finditer(text):
        if names := list(_names(text, verb.end())):
            yield Candidate(*verb.span(1), Type.ROLE, len(verb[1]))
            yield from names
    for match in _QUOTED_TITLE.finditer(text):
        yield Candidate(*match.span(1), Type.TITLE, 2 * len(match[1]))


def _phrase(text: str, start: int, end: int, found: int) -> Iterator[Candidate]:
    phrase = text[start:end]
    is_label = text.startswith(": ", end) and phrase.istitle()
    if found & Sense.ROLE and (is_label or phrase.endswith((" by", " of", " to"))):
        gap = _BEFORE_NAME.match(text, end)
        if gap and (names := list(_names(text, gap.end()))):
            yield Candidate(start, end, Type.ROLE, len(phrase))
            yield from names
    elif not found & Sense.UNMARKED:
        yield from (
            Candidate(start, end, type_, len(phrase)) for bit, type_ in _TYPES if found & bit
        )


def _names(text: str, start: int) -> Iterator[Candidate]:
    """One, or two that "and" joins."""
    name = _NAME.match(text, start)
    if name and not text.startswith(":", name.end()):
        yield Candidate(*name.span(), Type.PERSON, len(name[0]))
        joint = _AND.match(text, name.end())
        if joint and (other := _NAME.match(text, joint.end())) and " " in other[0]:
            yield Candidate(*other.span(), Type.PERSON, len(other[0]))


def _key(phrase: str) -> str:
    return phrase.replace(" ", "").casefold()
