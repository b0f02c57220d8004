"""Names that show only by other names: those in a list with one, and those that repeat one."""

import re
from collections.abc import Iterator, Mapping, Sequence

from loaders.notes import name_shapes, places
from loaders.notes.context import RUN
from loaders.notes.spans import Candidate, Type

_NAMES = (Type.PERSON, Type.PLACE, Type.TITLE)
_JOINS = re.compile(r"\]?(?:・| ?[,;] ?)\[?")


def candidates(
    text: str, chosen: Sequence[Candidate], senses: Mapping[str, int]
) -> Iterator[Candidate]:
    """Whole runs that lie between the `chosen`."""
    types = {text[each.start : each.end]: each.type for each in chosen if each.type in _NAMES}
    if not types or text.isascii():
        return
    given_names = {name[-2:] for name, type_ in types.items() if type_ is Type.PERSON}
    for previous, following in zip((None, *chosen), (*chosen, None), strict=True):
        first, last = previous.end if previous else 0, following.start if following else len(text)
        if last - first < 2:
            continue
        if not (runs := [run for run in RUN.finditer(text, first, last) if _is_whole(text, run)]):
            continue
        found = {}
        for run in runs:
            if type_ := types.get(run[0]) or (Type.PERSON if run[0] in given_names else None):
                found[run.span()] = type_
        runs = [run for run in runs if run[0] not in senses]
        found.update(_listed(text, previous, runs, forwards=True))
        found.update(_listed(text, following, runs[::-1], forwards=False))
        yield from (Candidate(*span, type_, 0) for span, type_ in found.items())


def _listed(
    text: str, name: Candidate | None, runs: Sequence[re.Match[str]], *, forwards: bool
) -> Iterator[tuple[tuple[int, int], Type]]:
    if not name or name.type not in (Type.PERSON, Type.PLACE):
        return
    edge = name.end if forwards else name.start
    for run in runs:
        between = (edge, run.start()) if forwards else (run.end(), edge)
        is_alias = forwards and name.type is Type.PERSON and _is_alias(text, edge, run)
        if not (is_alias or _JOINS.fullmatch(text, *between)) or text.startswith(":", run.end()):
            return
        if name.type is Type.PERSON:
            # Poets go by two characters, which tell nothing; but so do many common nouns.
            is_poet = len(run[0]) == 2 and (name.end - name.start < 4 or text[between[0]] != "・")
            fits = name_shapes.person(run[0]) > (-0.1 if is_poet or is_alias else 0.5)
        else:
            fits = len(run[0]) < 5 and text[between[0]] == "・" and places.shape(run[0], 0) > 0
        if not fits:
            return
        yield run.span(), name.type
        edge = run.end() if forwards else run.start()


def _is_alias(text: str, edge: int, run: re.Match[str]) -> bool:
    return text[edge : run.start()] == "(" and text.startswith(")", run.end())


def _is_whole(text: str, run: re.Match[str]) -> bool:
    start, end = run.span()
    return end - start > 1 and not (
        RUN.match(text, end, end + 1) or (start and RUN.match(text, start - 1, start))
    )
