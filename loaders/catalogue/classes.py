"""Sorts the words that class a book into genres of the work, terms about the copy, and the rest."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from loaders.catalogue.cells import divided
from loaders.catalogue.fields import Value
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import is_east_asian, is_nothing, plain
from loaders.terms import Entry, Kind, Vocabulary
from loaders.terms.references import key
from loaders.terms.vocabulary import shipped
from ontology.minting import Minter
from ontology.namespaces import tkt
from ontology.nodes import Node

_LONGEST_COMPOUND = 24
_LATER_LIST = "genres-added.csv"

_LEADING_CODE = re.compile(
    r"^[0-9A-Za-z０-９.]{1,5} ?[:：] ?|^[0-9０-９.]{1,7}[ 　.．]+(?=[^\W\d])"
)
_CLASS_NUMBER = re.compile(r"[A-Z]{0,3} ?\d[\d.\-/:]*")
_QUALIFIER = re.compile(r" ?\(.*\)$|\.?--.*|, .*")
_LEVELS = re.compile("(?<=[部類类屬属])[-—－·・>＞_]+| ?[>＞] ?")
_COLLECTION = re.compile(
    r"..(?:文庫|旧蔵書|旧蔵資料|コレクション|関係文書|家文書|문고| Collection)$"
)
_SIZE = re.compile(r"\d.*(?:cm|mm|㎝|[冊丁枚巻])", re.IGNORECASE)
_MISCELLANEOUS = ("その他", "其他", "기타", "other", "others", "miscellaneous")
_AND = re.compile(r", ?| and ")
# What libraries list beside genres, though it is true of one copy or of its images.
_OF_COPIES = re.compile(
    r"\b(?:bind(?:ing|er)s?'?|rebacking|sewing|boards|edges?|flaps|clasps|catches|onlays|slipcases"
    r"|chemises|cornerpieces|lettering pieces|tooled|waste|provenance|bookplates|stamps|shelf marks"
    r"|accession numbers|annotations|marginalia|manicules|markings|monograms|scraping|copies"
    r"|presentation leaves|illumina\w+|miniatures?|initials?|headpieces|borders|decorat\w+"
    r"|illustrations|catchwords|scripts?|hands|minuscule|bastarda|protogothic|textura|nasta.?l[iī]q"
    r"|naskh[iī]?|watermarks|(?:brocade|marbled|wove|laid) papers?|palm.leaf|detached leaves"
    r"|manuscripts?|codex|codices|fragments|still ?image|digiti[sz]ed|microf\w+)\b"
    r"|^(?:paper|image)$|画像|デジタル|マイクロ|^(?:カラー|モノクロ|白黒|貴重書|準貴重書|善本|귀중본)$",
    re.IGNORECASE,
)


class Classes(NamedTuple):
    terms: tuple[Entry, ...]
    genres: tuple[Entry, ...]
    #: Class numbers, and kinds of document that are no known genre.
    subjects: tuple[str, ...]
    collections: tuple[str, ...]
    extents: tuple[str, ...]
    #: The URI that version 0.1 gave a genre, and the one that it has now.
    moved: tuple[tuple[Node, Node], ...]

    @property
    def is_manuscript(self) -> bool:
        return any(term.is_a(tkt.manuscript) for term in self.terms)


class Classifier:
    def __init__(self, lexicon: Lexicon, minter: Minter) -> None:
        self._lexicon = lexicon
        self._vocabulary = lexicon.vocabulary
        self._minter = minter

    def classify(
        self,
        terms: Sequence[Value],
        genres: Sequence[Value],
        types: Sequence[Value],
        editions: Sequence[Value],
    ) -> Classes:
        found = _Found()
        for word in _term_words(terms):
            if _SIZE.search(plain(word)):
                found.extents.append(word)
            elif not _CLASS_NUMBER.fullmatch(word):
                found.terms.append(self._term(word))
        for word in _class_words(genres):
            self._sort(word, found, is_genre=True)
        for word in _class_words(types):
            self._sort(word, found, is_genre=False)
        for value in editions:
            found.terms += filter(None, [self._last_term(value.text)])
        return Classes(
            tuple(found.terms),
            tuple(found.genres),
            tuple(found.subjects),
            tuple(found.collections),
            tuple(found.extents),
            tuple(found.moved),
        )

    def _sort(self, written: str, found: "_Found", *, is_genre: bool) -> None:
        """`is_genre` says whether a word that no list has is one."""
        word = _LEADING_CODE.sub("", written) or written
        inner = re.search(r"\((.+)\)$", plain(word))
        if inner and _COLLECTION.search(inner[1]):
            found.collections.append(inner[1])
            word = word[: inner.start()]
        if is_nothing(word) or word.casefold() in _MISCELLANEOUS:
            return
        if genres := listed_genres(self._vocabulary, word):
            found.genres += genres
            if is_genre and len(genres) == 1:
                found.moved += self._move(written, genres[0])
        elif listed_term(self._vocabulary, word) or _OF_COPIES.search(word):
            found.terms.append(term := self._term(word))
            if is_genre:
                found.moved += self._move(written, term)
        elif _COLLECTION.search(word):
            found.collections.append(word)
        elif is_genre and not _CLASS_NUMBER.fullmatch(word):
            found.genres.append(genre := self._lexicon.entry(Kind.GENRE, word))
            if word != written:
                found.moved.append((self._lexicon.entry(Kind.GENRE, written).node, genre.node))
        else:
            found.subjects.append(word)

    def _move(self, word: str, entry: Entry) -> list[tuple[Node, Node]]:
        """Version 0.1 made a genre of any word in a column of genres that it did not list."""
        if key(word) not in _later_words() and self._vocabulary.find(Kind.GENRE, word):
            return []
        return [(self._minter.shared("term", Kind.GENRE.value, key(word)), entry.node)]

    def _term(self, word: str) -> Entry:
        return listed_term(self._vocabulary, word) or self._lexicon.entry(Kind.TERM, word)

    def _last_term(self, statement: str) -> Entry | None:
        """The 刻本 of 明萬曆二十年刻本."""
        if not is_east_asian(statement):
            return None
        ends = (statement[-length:] for length in range(min(len(statement), 5), 1, -1))
        return next(filter(None, (listed_term(self._vocabulary, end) for end in ends)), None)


class _Found:
    def __init__(self) -> None:
        self.terms: list[Entry] = []
        self.genres: list[Entry] = []
        self.subjects: list[str] = []
        self.collections: list[str] = []
        self.extents: list[str] = []
        self.moved: list[tuple[Node, Node]] = []


def listed_genres(vocabulary: Vocabulary, word: str) -> tuple[Entry, ...]:
    """The genre that the word is, or the broad fields that it runs together, as 歴史習俗 does."""
    for form in _forms(word):
        if genre := vocabulary.find(Kind.GENRE, form):
            return (genre,)
    if len(word) > _LONGEST_COMPOUND or word.isascii():
        return ()
    parts = vocabulary.find_all(Kind.GENRE, word)
    # 仏教説話 is a genre of its own, and 経律 no pair of fields.
    is_pair = len(word) >= 2 * len(parts) and all(len(part.broader) < 2 for part in parts)
    are_apart = not any(one.is_a(x.node) for one in parts for x in parts if x is not one)
    return parts if is_pair and are_apart else ()


def listed_term(vocabulary: Vocabulary, word: str) -> Entry | None:
    # Columns cut 写本, 刊本 and 中本 to their first character.
    forms = (f"{word}本", *(_OTHER_WORDS.get(key(form), form) for form in _forms(word)))
    return next(filter(None, (vocabulary.find(Kind.TERM, form) for form in forms)), None)


_OTHER_WORDS = {
    key(word): usual
    for usual, words in {
        "半紙本": "半",
        "写本": "필사본 사본 钞本 写",
        "木版": "목판본 木板本",
        "活字": "활자본 铅印本",
        "木活字": "목활자본",
        "銅活字": "금속활자본 金屬活字本",
        "石版": "석판본 석인본",
        "袋綴": "선장 선장본 线装",
        "折本": "절첩장 經折裝 经折装",
        "巻子": "권자본 卷軸裝 卷轴装",
        "冊子": "codices",
        "絵入": "ill. illustrations",
    }.items()
    for word in words.split()
}


def _forms(word: str) -> Iterator[str]:
    """The word, then without a heading's qualifier, and in the singular: Psalters (books)."""
    yield word
    if not is_east_asian(word):
        yield (head := _QUALIFIER.sub("", word))
        yield re.sub("s$", "", re.sub("ies$", "y", head))


def _term_words(values: Sequence[Value]) -> Iterator[str]:
    for word in divided(values, "、，,・　 "):
        yield from [word] if is_east_asian(word) else filter(None, _AND.split(word))


def _class_words(values: Sequence[Value]) -> Iterator[str]:
    for value in values:
        # A code is taken off before a space can separate it from its word.
        uncoded = value._replace(
            text=re.sub(r"^[0-9０-９.]{1,7}[ 　]+(?=[^\x00-\x7f])", "", value.text)
        )
        for word in divided([uncoded], "、，,/／　 "):
            yield from filter(None, _LEVELS.split(word))


@cache
def _later_words() -> frozenset[str]:
    rows = (each.row for each in shipped() if each.row.file.name == _LATER_LIST)
    return frozenset(key(word) for row in rows for word in (*row.words, *row.english))
