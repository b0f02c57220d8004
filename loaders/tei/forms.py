"""One name or title that a file gives in several forms: in characters, romanised, translated."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from loaders.tei.languages import EAST_ASIAN, is_latin, language_tag, primary
from loaders.xml import XML_LANG, Element

_PREFERRED = re.compile("(?i)original|main|primary|pref|display|uniform|正式|統一")
_SECONDARY = re.compile(
    "(?i)alt|varia|alias|pseud|nick|short|abbr|sub|desc|transl|parallel|former|sort|別|副|号|字$"
)
_READING = re.compile("(?i)reading|yomi|kana|roman|translit|transcr|pinyin|[読よ]み|ヨミ")
_KANA = re.compile(r"[ぁ-ヿ\s,、]+")


class Form(NamedTuple):
    text: str
    element: Element

    @property
    def kind(self) -> str:
        return self.element.get("type", "")

    @property
    def language(self) -> str:
        return language_tag(self.element.get(XML_LANG))

    def is_reading_of(self, main: "Form") -> bool:
        """Whether it is the same words in another script, and no other name or translation."""
        if _READING.search(self.kind):
            return True
        if _KANA.fullmatch(self.text):
            return not _KANA.fullmatch(main.text) and not is_latin(main.text)
        if is_latin(main.text) or not is_latin(self.text) or "-latn" not in self.language.lower():
            return False
        own, theirs = primary(self.language), primary(main.language)
        return own == theirs or (not theirs and own in EAST_ASIAN)


def main_form(forms: Sequence[Form]) -> Form:
    """The label: in the original script where there is one."""
    return min(
        forms,
        key=lambda each: (
            bool(_SECONDARY.match(each.kind) or _READING.search(each.kind)),
            is_latin(each.text),
            not _PREFERRED.match(each.kind),
            bool(_KANA.fullmatch(each.text)),
        ),
    )
