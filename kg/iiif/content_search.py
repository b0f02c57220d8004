"""IIIF Content Search, versions 1 and 2, in the words on a manifest's pages."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.deep_links.canvases import canvas_of, sequence_of
from kg.iiif.manifests import Json, words_annotation
from kg.iiif.page_text import Piece, in_lines, pieces_on
from kg.iiif.urls import View
from kg.judgements.filter import JudgementFilter
from kg.storage.revision import Snapshot
from kg.texts.folding import SKIPPED, SPACE, installed_folding, with_marks
from ontology.nodes import Node

PAGE_SIZE = 100

_CONTEXT_CHARACTERS = 20


class Match(NamedTuple):
    #: One for each line that the words run over.
    annotations: list[Json]
    before: str
    words: str
    after: str


@dataclass(frozen=True)
class Results:
    """One page of the matches of a phrase."""

    view: View
    manifest: Node
    phrase: str
    page: int
    total: int
    matches: list[Match]

    @property
    def last_page(self) -> int:
        return max(1, -(-self.total // PAGE_SIZE))

    def url(self, version: int, page: int | None) -> str:
        paging = {"page": page} if page else {}
        return self.view.url(f"search/{version}", self.manifest, q=self.phrase, **paging)

    def neighbours(self, version: int) -> dict[str, str]:
        pages = {"prev": self.page - 1, "next": self.page + 1}
        return {key: self.url(version, n) for key, n in pages.items() if 1 <= n <= self.last_page}

    @property
    def annotations(self) -> list[Json]:
        return list({x["id"]: x for each in self.matches for x in each.annotations}.values())


class _Book:
    """The words of every page, run together, so that a phrase may cross lines and pages."""

    def __init__(self, pieces: list[tuple[Node, Piece]]) -> None:
        self.pieces = pieces
        self.text = "".join(piece.words for _, piece in pieces)
        self._starts = [0, *accumulate(len(piece.words) for _, piece in pieces)]
        self._letters, self._places = _letters(self.text)

    def find(self, phrase: str) -> Iterator[tuple[int, int]]:
        wanted, at = _letters(phrase)[0], 0
        while wanted and (at := self._letters.find(wanted, at)) >= 0:
            yield self._places[at], with_marks(self.text, self._places[at + len(wanted) - 1] + 1)
            at += len(wanted)

    def lines(self, start: int, end: int) -> Iterator[tuple[Node, Piece]]:
        held = self.pieces[
            bisect_right(self._starts, start) - 1 : bisect_right(self._starts, end - 1)
        ]
        for canvas, pieces in groupby(held, key=lambda each: each[0]):
            yield from ((canvas, line) for line in in_lines(piece for _, piece in pieces))


def search(view: View, manifest: Node, phrase: str, page: int) -> Results:
    """As the concordance does, it passes over punctuation and folds variant characters."""
    book = _book(view.snapshot, (manifest, view.selection))
    spans = list(book.find(phrase))
    matches = [
        Match(
            [words_annotation(view, manifest, *line) for line in book.lines(start, end)],
            book.text[max(0, start - _CONTEXT_CHARACTERS) : start],
            book.text[start:end],
            book.text[end : end + _CONTEXT_CHARACTERS],
        )
        for start, end in spans[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
    ]
    return Results(view, manifest, phrase, page, len(spans), matches)


def in_version_1(results: Results) -> Json:
    contexts = ("presentation/2", "search/1")
    return {
        "@context": [f"http://iiif.io/api/{each}/context.json" for each in contexts],
        "@id": results.url(1, results.page),
        "@type": "sc:AnnotationList",
        "within": {
            "@type": "sc:Layer",
            "total": results.total,
            "first": results.url(1, 1),
            "last": results.url(1, results.last_page),
        },
        **results.neighbours(1),
        "startIndex": (results.page - 1) * PAGE_SIZE,
        "resources": [
            {
                "@id": each["id"],
                "@type": "oa:Annotation",
                "motivation": "sc:painting",
                "resource": {"@type": "cnt:ContentAsText", "chars": each["body"]["value"]},
                "on": each["target"],
            }
            for each in results.annotations
        ],
        "hits": [
            {
                "@type": "search:Hit",
                "annotations": [annotation["id"] for annotation in each.annotations],
                "match": each.words,
                "before": each.before,
                "after": each.after,
            }
            for each in results.matches
        ],
    }


def in_version_2(results: Results) -> Json:
    def page(url: str) -> Json:
        return {"id": url, "type": "AnnotationPage"}

    url, first = results.url(2, results.page), (results.page - 1) * PAGE_SIZE
    contexts = [
        {
            "id": f"{url}#match-{number}",
            "type": "Annotation",
            "motivation": "contextualizing",
            "target": _quoted(each),
        }
        for number, each in enumerate(results.matches, first + 1)
    ]
    return {
        "@context": "http://iiif.io/api/search/2/context.json",
        **page(url),
        "partOf": {
            "id": results.url(2, None),
            "type": "AnnotationCollection",
            "total": results.total,
            "first": page(results.url(2, 1)),
            "last": page(results.url(2, results.last_page)),
        },
        **{key: page(each) for key, each in results.neighbours(2).items()},
        "startIndex": first,
        "items": results.annotations,
        "annotations": [{"type": "AnnotationPage", "items": contexts}],
    }


def _quoted(match: Match) -> Json:
    quote = {"prefix": match.before, "exact": match.words, "suffix": match.after}
    return {
        "type": "SpecificResource",
        "source": match.annotations[0]["id"],
        "selector": [{"type": "TextQuoteSelector", **quote}],
    }


@remembered(8)
def _book(snapshot: Snapshot, key: tuple[Node, JudgementFilter]) -> _Book:
    canvases = (canvas_of(snapshot, each).node for each, _ in sequence_of(snapshot, key[0]))
    return _Book([(x, piece) for x in canvases for piece in pieces_on(snapshot, x, key[1])])


def _letters(text: str) -> tuple[str, list[int]]:
    """Folded, and where each stood. Spaces go too, as the end of a line may stand for one."""
    folded = installed_folding().aligned(text)
    places = [place for place, each in enumerate(folded) if each not in (SKIPPED, SPACE)]
    return "".join(folded[place] for place in places), places
