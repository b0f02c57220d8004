"""Reads from one clause who made the book or a part of it, when and where."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from loaders.dates import read_date
from loaders.notes.clauses import Clause
from loaders.notes.lexicon import KANJI
from loaders.notes.makers import makers_in
from loaders.notes.note import Event, Maker, Part
from loaders.notes.spans import Span, Type
from loaders.terms import Entry, Kind, Level, Vocabulary
from ontology.namespaces import tkt

_WRITINGS = (tkt.Preface, tkt.Postscript, tkt.Colophon, tkt.Inscription, tkt.Epigraph)
_PICTURES = (tkt.Illustration, tkt.Frontispiece, tkt.TitlePagePicture, tkt.PictorialCover)
_ANNEXES = (tkt.Appendix, tkt.AppendedPlate)
_ROLES_OF_MARKERS = {"版": tkt.publisher, "写": tkt.scribe, "伝": tkt.formerOwner}
_ISSUING = (tkt.PrintersColophon, tkt.publishersSeal, tkt.edition, tkt.laterImpression)
# Beside these, a date or a publisher is that of the book from which this one was made.
_OF_ANOTHER_BOOK = (tkt.exemplar, tkt.original, tkt.originalEdition, tkt.facsimile, tkt.transcript)
_OF_BOOKS = (tkt.binding, tkt.inACase, tkt.inABinder, tkt.manuscript, tkt.printedBook)

_IS_CITED = re.compile(r"\)|等?(?:によ|に拠|より|から)").match
# 某誌第30号附録 is what this book is, and no part that it has.
_NAMES_ITS_HOST = re.compile(f"(?:号|(?<![{KANJI}])[{KANJI}]{{4,20}}(?<![冊紙巻末]))$").search
_SPEAKS_OF_ANOTHER = re.compile("の(?:[「『]|[^、]{1,8}より)").match
_IS_OF_A_LIFE = re.compile("に?(?:生|没|歿|死去)").match
_LIVED = re.compile(r"\([0-9]{3,4} ?[-~]").match
_RANGE = re.compile(" ?(?:[-~]|から) ?").fullmatch


class Production:
    """In the terse style of catalogues, all that a clause names belongs together."""

    def __init__(
        self, text: str, clause: Clause, spans: Sequence[Span], vocabulary: Vocabulary
    ) -> None:
        self._text = text
        self._clause = clause
        self._spans = spans
        self._vocabulary = vocabulary
        self._of: defaultdict[Type, list[Span]] = defaultdict(list)
        for span in spans:
            self._of[span.type].append(span)
        self._terms = [span.term for span in self._of[Type.TERM] if span.term]
        self._places = tuple(self._of[Type.PLACE])
        self._date = self._find_date()
        self._parts = self._find_parts()
        self._role = self._find_role()

    def facts(self) -> Iterator[Event | Part | Entry]:
        clause, role = self._clause, self._role
        makers = makers_in(self._text, self._spans)
        if clause.is_prose and not (makers or self._date):
            return
        # A publisher named on a cover issued the whole book, though a painter made only the cover.
        is_issued = role is not None and role.level in (Level.MANIFESTATION, Level.ITEM)
        written = [part for part in self._parts if part.is_a(*_WRITINGS)]
        made = written or ([] if is_issued else self._parts[:1])
        of_book = [maker for maker in makers if not made or self._made_book(maker)]
        of_part = [maker for maker in makers if maker not in of_book]
        if written and not of_part and not clause.is_imprint:
            # In 某編, 序 the compiler also wrote the preface.
            of_part = [maker._replace(roles=()) for maker in of_book if not _publishes(maker)]
        # Prose speaks of other books too, and a term in it may describe any of them.
        terms = () if clause.is_prose else tuple(self._terms)
        is_about_part = len(self._parts) == 1 and not is_issued
        is_about_part = is_about_part and not any(term.is_a(*_OF_BOOKS) for term in terms)
        for kind in self._parts:
            part = Part(kind, terms=terms if is_about_part else ())
            yield self._made(part, of_part) if kind in made else self._dated(part)
        yield from () if is_about_part else terms
        if not any(term.is_a(*_OF_ANOTHER_BOOK) for term in self._terms):
            yield from self._events(of_book, beside_part=bool(made))

    def _made(self, part: Part, makers: Sequence[Maker]) -> Part:
        if not part.kind.is_a(*_WRITINGS, *_PICTURES):
            # A name on a cover or a wrapper may be anybody's.
            makers = [maker for maker in makers if maker.roles]
        has_place = self._places and not (self._clause.is_imprint or self._clause.is_prose)
        place = self._places[0] if has_place and part.kind.is_a(*_WRITINGS) else None
        return part._replace(makers=tuple(makers), date=self._date, place=place)

    def _dated(self, part: Part) -> Part:
        return part._replace(date=self._date) if part.kind.is_a(tkt.PrintersColophon) else part

    def _events(self, makers: Sequence[Maker], *, beside_part: bool) -> Iterator[Event]:
        role, date, places = self._role, self._date, self._places
        roles = self._of[Type.ROLE]
        if any(_SPEAKS_OF_ANOTHER(self._text, span.end) for span in roles):
            return
        # In 明和7 (序) 刊 the date is the book's too. Beside 著者 it is of the author's life.
        is_issued = role is not None and role.level is Level.MANIFESTATION
        last = self._spans[-1]
        is_shared = is_issued and last.type is Type.ROLE and "」" not in self._text[last.end :][:3]
        if date and role and role.level is Level.ITEM and not self._is_beside_name(date):
            date = None
        if (beside_part and not is_shared) or (not is_issued and _are_people(roles)):
            date = None
        if not (is_issued and (makers or date)) or (beside_part and not self._clause.is_imprint):
            places = ()
        groups: dict[Entry, list[Maker]] = {role: []} if role and (date or places) else {}
        for maker in makers:
            for group, own in self._shares(maker):
                groups.setdefault(group, []).append(maker._replace(roles=own))
        for each, members in groups.items():
            is_main = each == role
            yield Event(each, tuple(members), places if is_main else (), date if is_main else None)

    def _is_beside_name(self, date: Span) -> bool:
        words = (*self._of[Type.PERSON], *self._of[Type.ROLE])
        return any(max(each.start - date.end, date.start - each.end) < 4 for each in words)

    def _shares(self, maker: Maker) -> Iterator[tuple[Entry, tuple[Entry, ...]]]:
        """For each level at which a maker had a share: its event's role, and the maker's own."""
        role = self._role
        # A role of the text that stands later, as in 某関係資料(観測記録類), is not this name's.
        is_later = any(span.start > maker.name.start for span in self._of[Type.ROLE][:1])
        is_own = role and not (is_later and role.level in (Level.WORK, Level.EXPRESSION))
        implied = (role,) if role and is_own and not self._clause.is_prose else ()
        roles = maker.roles or implied
        for level in Level:
            if own := tuple(each for each in roles if each.level is level):
                together = role and role.is_a(tkt.publisher) and own[0].is_a(tkt.publisher)
                yield role if role and together else own[0], own

    def _made_book(self, maker: Maker) -> bool:
        """Whether someone named beside a part had a share in the book itself."""
        is_before = all(maker.name.end < part.start for part in self._of[Type.PART])
        return self._clause.is_imprint or _publishes(maker) or (is_before and bool(maker.roles))

    def _find_date(self) -> Span | None:
        """The first, or the range that it opens."""
        text = self._text
        dates = [span for span in self._of[Type.DATE] if not _IS_OF_A_LIFE(text, span.end)]
        if dates and any(_LIVED(text, name.end) for name in self._of[Type.PERSON]):
            return None
        if len(dates) > 1 and _RANGE(text, dates[0].end, dates[1].start):
            first, last = dates[:2]
            wording = first.text + text[first.end : last.start] + last.text
            if (date := read_date(wording)).resolved:
                return Span(first.start, last.end, Type.DATE, wording, date=date)
        return next(iter(dates), None)

    def _find_parts(self) -> list[Entry]:
        """Without those that are only cited, as in 書名は序による. 明和7 (序) dates the preface."""
        kinds = [
            span.term
            for span in self._of[Type.PART]
            if span.term and span.term.kind is Kind.PART
            if not (span.term.is_a(*_ANNEXES) and self._names_host(span))
            if not _IS_CITED(self._text, span.end) or (self._date and self._text[span.end] == ")")
        ]
        if not kinds and self._clause.marker == "奥":
            return [self._vocabulary[tkt.Colophon]]
        return list(dict.fromkeys(kinds))

    def _names_host(self, annex: Span) -> bool:
        return bool(_NAMES_ITS_HOST(self._text, max(0, annex.start - 21), annex.start))

    def _find_role(self) -> Entry | None:
        """That of the clause's date and places, and of those who have none of their own."""
        if roles := [span.term for span in self._of[Type.ROLE] if span.term]:
            issuing = [role for role in roles if role.level is Level.MANIFESTATION]
            return min(issuing, key=lambda role: role.node != tkt.publisher, default=roles[0])
        words = (*self._parts, *self._terms)
        names = self._of[Type.PERSON]
        is_quoted = bool(names) and self._text.endswith("「", 0, names[0].start)
        if self._clause.is_imprint or any(word.is_a(*_ISSUING) for word in words):
            return self._vocabulary[tkt.publisher]
        if is_quoted and any(word.is_a(tkt.seal, tkt.bookplate) for word in words):
            return self._vocabulary[tkt.formerOwner]
        if any(word.is_a(tkt.autograph) for word in words):
            return self._vocabulary[tkt.scribe]
        node = _ROLES_OF_MARKERS.get(self._clause.marker)
        return self._vocabulary[node] if node else None


def _publishes(maker: Maker) -> bool:
    return any(role.is_a(tkt.publisher) for role in maker.roles)


def _are_people(roles: Sequence[Span]) -> bool:
    """Whether the words name the doer and not the deed."""
    return bool(roles) and all(role.text[-1] in "者人" for role in roles)
