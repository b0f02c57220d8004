"""The words that the extractor knows, and the form of a note in which it seeks them."""

import re
from collections.abc import Iterable
from functools import cache
from operator import add
from pathlib import Path

from loaders.terms import Kind, Vocabulary
from loaders.variants import fold

#: For character classes. The marks are those that stand for a character that could not be read.
KANJI = "々〆〇㐀-鿿\ufa0e-\ufa29\U00020000-\U0003ffff〓□■●\ufe00-\ufe0f\U000e0100-\U000e01ef"
HIRAGANA = "ぁ-ゖゝゞ"
KATAKANA = "ァ-ヺーヽヾ"
LETTER = KANJI + HIRAGANA + KATAKANA

_PUNCTUATION = str.maketrans(
    "\u3000\xa0\t\r：；，．（）［］〔〕／｜？＜＞《》｢｣･～〜－‐＝“”",
    "   \n:;,.()[][]/|?〈〉『』「」・~~--=「」",
)
# Older catalogues write their grammar in katakana: 「息子部屋」ノ改題本ナリ.
_PARTICLES = re.compile(
    f"(?<![{KATAKANA}])(?:ア[リル]|ナ[リルシ]|ヨ[リル]|ヨッテ|ヨレバ|ノミ|カラ|ニテ|シテ"
    "|セ[リル]|タ[リル]|モノ"
    f"|[ノニハヲトガモヘ]){{1,5}}(?![{KATAKANA}])"
)
_QUOTED = re.compile('"([^"]*)"')
_NAME_BREAK = re.compile("[ /,]+")
_LONGEST_WORD = 40


def plain(text: str) -> str:
    """With one form of each character and mark. Offsets hold."""
    text = fold(text).translate(_PUNCTUATION)
    return _PARTICLES.sub(_in_hiragana, _QUOTED.sub(r"「\1」", text) if '"' in text else text)


def _in_hiragana(match: re.Match[str]) -> str:
    return "".join(chr(ord(kana) - ord("ア") + ord("あ")) for kana in match[0])


@cache
def listed(name: str) -> frozenset[str]:
    """The words of one file in `words/`."""
    lines = Path(__file__).with_name("words").joinpath(f"{name}.txt").read_text("utf-8")
    return frozenset(plain(re.sub("#.*", "", lines)).split())


class Sense:
    """Bits for what a word can be. Plain numbers, as `IntFlag` is twenty times slower."""

    PART, ROLE, TERM, PERSON, PLACE, WORK, ORDINARY, OFFICE, UNMARKED = (1 << n for n in range(9))


class Lexicon:
    def __init__(self, vocabulary: Vocabulary, people: Iterable[str]) -> None:
        self.senses: dict[str, int] = {}
        kinds_of_title = (word for word in vocabulary.words(Kind.TITLE) if len(word) > 1)
        for sense, words in (
            (Sense.PART, (*vocabulary.words(Kind.PART), *kinds_of_title)),
            (Sense.ROLE, vocabulary.words(Kind.ROLE)),
            (Sense.TERM, vocabulary.words(Kind.TERM)),
            (Sense.PERSON, (*vocabulary.words(Kind.PERSON), *listed("people"))),
            (Sense.PLACE, (*vocabulary.words(Kind.PLACE), *listed("places"))),
            (Sense.WORK, (*vocabulary.words(Kind.WORK), *listed("works"))),
            (Sense.ORDINARY, listed("ordinary")),
            (Sense.OFFICE, listed("offices")),
            (Sense.UNMARKED, listed("unmarked")),
        ):
            for word in words:
                self.senses[word] = self.senses.get(word, 0) | sense
        for name in people:
            # A catalogue's columns also hold 不明 and the like, so a listed word keeps its sense.
            if len(word := _NAME_BREAK.sub("", plain(name))) > 1:
                self.senses.setdefault(word, Sense.PERSON)
        lengths: dict[str, set[int]] = {}
        for word in self.senses:
            if 1 < len(word) <= _LONGEST_WORD and not word.isascii():
                lengths.setdefault(word[:2], set()).add(len(word))
        self._singles = {
            word: each
            for word, each in self.senses.items()
            if len(word) == 1 and not word.isascii()
        }
        self._lengths = {first: sorted(each) for first, each in lengths.items()}

    def find(self, text: str) -> list[tuple[int, int, int]]:
        """The start, end and senses of every word in `text`, overlapping or not."""
        senses, size, words = self.senses, len(text), []
        singles = map(self._singles.get, text)
        lengths = map(self._lengths.get, map(add, text, text[1:] + " "))
        for start, (single, longer) in enumerate(zip(singles, lengths, strict=False)):
            if single:
                words.append((start, start + 1, single))
            if longer:
                for length in longer:
                    if (end := start + length) <= size and (found := senses.get(text[start:end])):
                        words.append((start, end, found))
        return words
