"""Divides an East Asian list of names into phrases, each of one name and what is said of it."""

import re
from collections.abc import Iterator, Sequence

from loaders.catalogue import dynasties
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import LONGEST_VALUE, is_reading, split
from loaders.catalogue.roles import OTHERS, RoleReader
from loaders.life_dates import read_life

GENERATION = re.compile(r"[初0-9０-９一二三四五六七八九十]{1,2}(?:世|代目?)")
# Given names that end in a role even so.
GIVEN_NAME = re.compile("[晋周栄榮健耕幸大太平新良庄与與文喜吉源清久啓孝豊米半金銀甚伊嘉勘茂儀]作$")

_OUTSIDE = r"(?![^()]*\))"
_BETWEEN_NAMES = re.compile(
    f"(?:(?<=[^ァ-ヿA-Za-z])・(?=[^ァ-ヿA-Za-z])|(?<=[著編画作訳])・|(?<=[一-鿿]{{2}})．){_OUTSIDE}"
)
_SPACE = re.compile(f" +{_OUTSIDE}")
_BEFORE_DYNASTY = re.compile(r"(?<=[一-鿿]{3})(?=\(([^()]+)\)[一-鿿]{3})")
_WITH = re.compile("(?<=[一-鿿]{2})共(?=[一-鿿]{2})")
_INNER_ROLE = re.compile("(?<=[一-鿿]{2})[著撰編訳譯校作画](?=[一-鿿]{3})")
# Family names and their like that have three characters, as whole names also do.
_HOUSE = re.compile("..[亭舎屋堂斎庵軒園楼窓房家寺院]")


class PhraseReader:
    def __init__(self, lexicon: Lexicon, roles: RoleReader) -> None:
        self._lexicon = lexicon
        self._roles = roles

    def read(self, text: str, bare: bool, is_byline: bool) -> Iterator[str]:
        pieces = split(text, ",、")
        if self._is_heading(text, pieces):
            length = 2 + (len(pieces) > 2 and bool(GENERATION.fullmatch(pieces[2])))
            yield " ".join(pieces[:length] + [p for p in pieces[length:] if not read_life(p)])
            yield from filter(read_life, pieces[length:])
            return
        for piece in pieces:
            if len(piece) > LONGEST_VALUE:
                yield piece
                continue
            for each in filter(None, map(str.strip, _BETWEEN_NAMES.split(piece))):
                yield from [each] if bare else self._phrases(each, is_byline)

    def _is_heading(self, text: str, pieces: Sequence[str]) -> bool:
        """Whether it is an authority's form of one name: 山東, 京伝, 1761-1816."""
        if len(pieces) < 2 or "、" in text or re.search(r"[\s/()・]", pieces[0]):
            return False
        family, given, *rest = pieces
        roles = self._roles
        if roles.known(given) or read_life(given):
            return False
        if not all(GENERATION.fullmatch(p) or roles.known(p) or read_life(p) for p in rest):
            return False
        if any(map(read_life, rest)) or self._lexicon.family_name(family) == family:
            return True
        if not text.startswith(f"{family}, ") or self._lexicon.is_person(family):
            return False
        word = re.split("[ /(]", given)[0]
        given_name = word.removesuffix(roles.run_on(word))
        if len(family) == 3:
            is_short = len(given_name) < 3 and given_name == word
            return is_short or is_reading(family) or bool(_HOUSE.fullmatch(family))
        return len(family) < 3

    def _phrases(self, text: str, is_byline: bool) -> Iterator[str]:
        """`彌勒菩薩說 唐 玄奘譯` has two names, with nothing but a role to divide them."""
        text = _BEFORE_DYNASTY.sub(lambda gap: " " * dynasties.is_dynasty(gap[1]), text)
        words = _SPACE.split(text)
        if not (is_byline or self.closes(words, is_byline=False)):
            yield text
            return
        start = 0
        for end in range(1, len(words) + 1):
            word = words[end] if end < len(words) else ""
            is_new = is_byline and _is_dynasty(word) and end < len(words) - 1
            if (
                not word
                or is_new
                or (
                    self.closes(words[start:end], is_byline=is_byline)
                    and not self._roles.is_role(word)
                    and OTHERS.sub("", word)
                )
            ):
                yield from self._run_together(" ".join(words[start:end]), is_byline=is_byline)
                start = end

    def closes(self, words: Sequence[str], *, is_byline: bool) -> bool:
        """Whether the words are a name and then a role."""
        head, slash, last = words[-1].rpartition("/")
        if slash or (len(words) > 1 and self._roles.is_role(last)):
            name = "".join(words[:-1]) + head
            is_role = self._roles.is_role(last) and not self._roles.is_given_name(name, last)
            return is_role and len(name) > 1
        role = self._roles.run_on(last, in_byline=is_byline)
        return bool(role) and not GIVEN_NAME.search(last)

    def _run_together(self, text: str, *, is_byline: bool) -> Iterator[str]:
        """The names of `安玄共嚴佛調譯` and `十返舎一九著歌川豊国画`."""
        if (is_byline or text.endswith("譯")) and (joint := _WITH.search(text)):
            rest = text[joint.end() :]
            if not self._roles.is_role(rest):
                role = self._roles.run_on(rest, in_byline=True)
                yield from (text[: joint.start()] + role, rest)
                return
        for inner in _INNER_ROLE.finditer(text) if "/" not in text else ():
            head, rest = text[: inner.end()], text[inner.end() :]
            name = rest.removesuffix(self._roles.run_on(rest))
            family = self._lexicon.family_name(name)
            is_name = self._lexicon.is_person(name) or 0 < len(name) - len(family or name) < 4
            if is_name and not GIVEN_NAME.search(head):
                yield head
                yield from self._run_together(rest, is_byline=is_byline)
                return
        yield text


def _is_dynasty(word: str) -> bool:
    return dynasties.is_dynasty(word.removeprefix("(").partition(")")[0])
