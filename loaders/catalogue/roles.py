"""The words of a statement of responsibility that are roles: `著`, `編并画`, `joint author`."""

import re

from loaders.catalogue.lexicon import Lexicon
from loaders.terms import Entry, Kind, Level
from loaders.variants import fold

LONGEST_ROLE = 5

#: "And others", before or after a role or after a name.
OTHERS = re.compile(
    r"(?:(?:ほか|[他外](?=\d))(?:\d+[名人])?|(?<=[\s/])[等他외]|(?<=..)等|(?<=[一-鿿]{3})他"
    r"|[,. ]* \[?et al\.?\]?| and others)$|^(?:ほか|[等他]|외$)"
)

_RELATOR = re.compile(r"https?://id\.loc\.gov/vocabulary/relators/|marcrelator:")
_VOLUMES = re.compile(r"[巻卷冊上中下続0-9]|[初一二三四五六七八九十][編篇]")
# The roles of one character that seldom end a name, as 吟 ends 北村季吟 and 伝 山東京伝.
_RUN_ON = "著作編撰訳画校註注述輯纂写筆書刊板版梓序跋評閲補選詠编译辑绘"
# These end a name more often, except in a byline that gives a dynasty.
_RUN_ON_IN_BYLINE = _RUN_ON + "集録記造説釈解疏叙緝箋製糅"
# 伝作 and 文撰 are roles, but not in 山東京伝作.
_ENDS_NAMES = "伝傳文章吟元重新正"
# These are roles in a byline, but 広重編 and 義同註 are names and a role.
_REPEATED = ("重訳", "重編", "重集", "続集", "共集", "同註", "同訳")
# What may go before a role and leave it much the same: 増補, 再譯, 責任編集.
_MODIFIED = re.compile("(?:[増再合代共]|責任|奉[勅詔敕教敎命旨制])(.+)")


class RoleReader:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._vocabulary = lexicon.vocabulary

    def read(self, text: str) -> tuple[tuple[Entry, ...], list[str]]:
        """The roles among words that follow a name, and the words that are none.

        If no list has any of the words, the first is taken as it is.
        """
        if text.isascii() and (roles := self.known(_RELATOR.sub("", text))):
            return roles, []
        words = [OTHERS.sub("", word.rstrip("?")) for word in re.split(r"[\s/]+", text)]
        words = [word for word in words if word and word != "伝"]
        known = tuple(dict.fromkeys(role for word in words for role in self.known(word)))
        rest = [word for word in words if not self.known(word)]
        unlisted = [w for w in rest if 1 < len(w) <= LONGEST_ROLE and not _VOLUMES.search(w)]
        if known or not unlisted:
            return known, rest
        rest.remove(unlisted[0])
        return (self._lexicon.entry(Kind.ROLE, unlisted[0]),), rest

    def known(self, word: str) -> tuple[Entry, ...]:
        if word.isascii():
            # In Latin script, words do not run together.
            found = [self._vocabulary.find(Kind.ROLE, each) for each in re.split(", | and ", word)]
            return tuple(filter(None, found)) if all(found) else ()
        if roles := self._vocabulary.find_all(Kind.ROLE, word):
            return roles
        # An unlisted role is a contributor's, and an expression's URI rests on its contributors.
        modified = self._modified(word)
        is_safe = len(word) > 2 or all(each.level is Level.EXPRESSION for each in modified)
        return modified if is_safe else ()

    def is_role(self, word: str) -> bool:
        """Whether a word that stands apart is one, with or without "and others"."""
        word = OTHERS.sub("", word)
        return bool(self.known(word) or self._modified(word))

    def is_label(self, word: str) -> bool:
        """Whether a word that stands before a name is one. 文蔵 is not, though 文 and 蔵 are."""
        return bool(self._vocabulary.find(Kind.ROLE, word) or self._modified(word))

    def is_given_name(self, family: str, word: str) -> bool:
        """Whether a word that could be a role is rather the rest of a name: 山田 修, 英 文蔵."""
        if len(word) > 2 or all(each in _RUN_ON for each in fold(word)):
            return False
        if len(word) == 2 and not self.is_label(word):
            return word[0] in _ENDS_NAMES or word[1] in "蔵藏造"
        return len(word) == 1 and (len(family) == 1 or self._lexicon.family_name(family) == family)

    def run_on(self, word: str, *, in_byline: bool = False) -> str:
        """The last characters of a word, if they are surely a role, or a pair such as 編画."""
        characters = _RUN_ON_IN_BYLINE if in_byline else _RUN_ON
        for length in range(min(LONGEST_ROLE, len(word) - 2), 0, -1):
            end = word[-length:]
            if not end.isalpha():
                continue
            if in_byline and length == 2 and fold(end) in _REPEATED:
                return end
            if all(each in characters for each in fold(end)):
                if self.known(end):
                    return end
            elif (length > 1 and end[0] not in _ENDS_NAMES) and (
                self._vocabulary.find(Kind.ROLE, end) or self._modified(end, runs_on=True)
            ):
                return end
        return ""

    def _modified(self, word: str, *, runs_on: bool = False) -> tuple[Entry, ...]:
        match = _MODIFIED.fullmatch(fold(word))
        # 落合著 and 千代作 have no modifier.
        if not match or (runs_on and word[0] in "合代"):
            return ()
        role = self._vocabulary.find(Kind.ROLE, match[1])
        return (role,) if role else ()
