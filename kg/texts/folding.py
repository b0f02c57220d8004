"""What counts as the same letter, and what is passed over between letters."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache

#: In folded text: punctuation, an accent or a line break.
SKIPPED = "\0"
#: In folded text: the space between two words of a script that has such spaces.
SPACE = "_"
#: Parts strings that are folded together, and what it folds to. No phrase crosses it.
SEPARATOR, BOUNDARY = "\uffff", "/"

# Accents, the nukta, voicing marks and variation selectors. Not the vowel signs of Indic scripts.
_MARKS = (
    "\u0300-\u036f\u093c\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\u3099\u309a"
    "\ufe00-\ufe0f\ufe20-\ufe2f\uff9e\uff9f\U000e0100-\U000e01ef"
)
_RUN_OF_MARKS = re.compile(f"[{_MARKS}]*")
_MARK_OR_KUNTEN = re.compile(f"[{_MARKS}\u3190-\u319f]")
_NO_LETTERS = ("P", "Cc", "Cf", "Cs", "Sk", "Sm")
_KANA = re.compile(r"(?:HIRAGANA|KATAKANA|HENTAIGANA) LETTER (?:SMALL )?([A-Z]{1,2})\b")

# The alphabets, but for those of Tibet and South-East Asia, which do not part words by spaces.
SPACED_LETTER = "[0-9a-\u0dff\u10a0-\u177f\u1800-\u2dff]"
# Each begins with a plain character, which the engine finds far sooner than it tries a look behind.
_WORD_FOLLOWS = f"(?=[{SKIPPED} ]*+{SPACED_LETTER})"
_SPACE_AFTER_WORD = re.compile(f" (?<={SPACED_LETTER} ){_WORD_FOLLOWS}")
_SPACE_AFTER_STOP = re.compile(f"{SKIPPED}(?<={SPACED_LETTER}.){SKIPPED}*+ {_WORD_FOLLOWS}")


class Folding(dict[int, str]):
    """Each character's letter, worked out when it is first met."""

    def __init__(self, variants: Mapping[str, str]) -> None:
        self._variants = variants

    def aligned(self, text: str) -> str:
        """The text folded, one code point for each, so that offsets hold."""
        folded = text.translate(self)
        if " " not in folded:
            return folded
        folded = _SPACE_AFTER_WORD.sub(SPACE, folded)
        folded = _SPACE_AFTER_STOP.sub(lambda found: found[0][:-1] + SPACE, folded)
        return folded.replace(" ", SKIPPED)

    def letters(self, text: str) -> str:
        return without_skipped(self.aligned(text))

    def as_written(self, text: str) -> str:
        """The letters unfolded, with their accents, and still with nothing between them."""
        composed = unicodedata.normalize("NFC", text)
        return "".join(
            character
            for character in composed
            if self[ord(character)] not in (SKIPPED, " ") or _RUN_OF_MARKS.fullmatch(character)
        )

    def __missing__(self, code: int) -> str:
        letter = self[code] = self._letter(chr(code))
        return letter

    def _letter(self, character: str) -> str:
        if character == SEPARATOR:
            return BOUNDARY
        if character.isspace():
            return " "
        category = unicodedata.category(character)
        if category.startswith(_NO_LETTERS) or _MARK_OR_KUNTEN.match(character):
            return SKIPPED
        plain = _MARK_OR_KUNTEN.sub("", unicodedata.normalize("NFKD", character))
        if len(plain) == 1 and plain != character:
            return self._letter(plain)
        if character.isupper() or character.islower() or character.istitle():
            return next(
                each for each in (character.casefold(), character.lower()) if len(each) == 1
            )
        if kana := _KANA.match(unicodedata.name(character, "")):
            return unicodedata.lookup(f"HIRAGANA LETTER {kana[1]}")
        return self._variants.get(character, character)


def with_marks(text: str, end: int) -> int:
    """An end moved past any accents or variation selector of the letter before it."""
    marks = _RUN_OF_MARKS.match(text, end)
    return marks.end() if marks else end


def without_skipped(folded: str) -> str:
    return folded.replace(SKIPPED, "")


@cache
def installed_variants() -> dict[str, str]:
    """The usual form of each old or variant character, as this version of Tenseki has it."""
    from loaders.variants import fold

    forms = "".join(map(chr, range(0x40000)))
    return {form: usual for form, usual in zip(forms, fold(forms), strict=True) if form != usual}


@cache
def installed_folding() -> Folding:
    return Folding(installed_variants())
