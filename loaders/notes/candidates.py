"""Gathers every reading of a sentence's words, and chooses among them."""

import re

from loaders.dates import find_dates
from loaders.notes import bibliographic, english, people, places, slots, titles
from loaders.notes.clauses import MARKER
from loaders.notes.context import RUN, Context
from loaders.notes.lattice import heaviest
from loaders.notes.lexicon import Lexicon, Sense
from loaders.notes.spans import Candidate, Type

_BIBLIOGRAPHIC = Sense.PART | Sense.ROLE | Sense.TERM
_NAME = Sense.PERSON | Sense.PLACE
_ORDINARY = Sense.ORDINARY | Sense.OFFICE
_PER_CHARACTER_OF_DATE = 2.2
# After one or two characters, these kana make a verb or an adjective of them.
_INFLECTED = re.compile("[いうえきくけげさしじすずせたちっつてなびぶべまみむめりるれわん]").match


def choose(lexicon: Lexicon, text: str) -> list[Candidate]:
    """`text` is one sentence, in the form that `plain` gives."""
    found = [Candidate(*mark.span(), None, 20) for mark in MARKER.finditer(text)]
    for start, end in find_dates(text):
        if not text.startswith("屋", end):  # 丁子屋
            found.append(Candidate(start, end, Type.DATE, _PER_CHARACTER_OF_DATE * (end - start)))
    if text.isascii():
        return heaviest([*found, *english.candidates(text, lexicon.senses)])
    names, candidates = [], []
    for start, end, senses in lexicon.find(text):
        length = end - start
        if senses & _ORDINARY:
            found.append(Candidate(start, end, None, 0.5 * length + 0.25 * length**2))
        elif senses & _BIBLIOGRAPHIC:
            found += bibliographic.candidates(text, start, end, senses)
        if senses & Sense.WORK:
            candidates.append(Candidate(start, end, Type.TITLE, 0.7 * length))
        if senses & _NAME:
            names.append((start, end, senses))
    setting = Context(text, lexicon.senses, found, names)
    for run in RUN.finditer(text):
        first, last = run.span()
        if _may_hold_name(setting, first, last):
            place_ends = places.ends_in(setting, first, last)
            candidates += places.candidates(setting, first, last, place_ends)
            candidates += people.candidates(setting, first, last, place_ends)
    candidates += places.crossings(setting)
    candidates += people.beyond_runs(setting)
    candidates += slots.candidates(setting)
    candidates += titles.candidates(setting)
    candidates += english.candidates(text, lexicon.senses)
    return heaviest(found + candidates)


def _may_hold_name(setting: Context, first: int, last: int) -> bool:
    """Most runs plainly hold none, and weighing them would take half the time."""
    if senses := setting.senses.get(setting.text[first:last], 0):
        return bool(senses & _NAME)
    if last - first < 3:
        return last - first == 2 and not _INFLECTED(setting.text, last)
    dates = (each for each in setting.starting.get(first, ()) if each.type is Type.DATE)
    return not any(date.end >= last for date in dates)
