"""Divides the values of a field, and remembers what they were read as."""

import re
from collections.abc import Iterable, Iterator, Sequence

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.punctuation import is_east_asian, is_nothing, split

#: How many readings of one kind are kept. Most rows share their authors, genres or holder with
#: another, and a look-up is far quicker. Forgetting costs only time, and keeps memory level.
REMEMBERED = 1 << 14

UNPAIRED = "a list of readings or roles does not match its list of names or titles"


def first(values: Sequence[Value]) -> str:
    return values[0].text if values else ""


def divided(values: Iterable[Value], east_asian: str = "") -> Iterator[str]:
    """Every item of values that may be lists. More marks may separate East Asian text."""
    for value in values:
        usual = "|;\n" + (f"｜；{east_asian}" if is_east_asian(value.text) else "")
        separators = usual if value.split is None else value.split
        yield from (each for each in split(value.text, separators) if not is_nothing(each))


def qualifying(value: Value, field: Field) -> tuple[str, ...]:
    return tuple(
        each.text for each in value.qualifiers if each.field is field and not is_nothing(each.text)
    )


def unpaired(value: Value) -> bool:
    """Whether it lists items with `|`, and a qualifier that says something lists another number."""
    bars = value.text.count("|")
    lists = (each.text for each in value.qualifiers if each.text.strip("| "))
    return bars > 0 and value.split != "" and any(text.count("|") != bars for text in lists)


def parallel(value: Value, field: Field, count: int, separators: str) -> list[tuple[str, ...]]:
    """For each of a value's `count` items, what its qualifiers of one field say of that item.

    A qualifier that lists another number of items says nothing, as they cannot be paired.
    """
    if not value.qualifiers:
        return [()] * count
    if count == 1:
        return [qualifying(value, field)]
    lists = []
    for each in value.qualifiers:
        if each.field is field:
            found = re.split(f"[{re.escape(each.split or separators or '|')}]", each.text)
            if len(found) == count:
                lists.append([item.strip() for item in found])
    return [tuple(each[n] for each in lists if not is_nothing(each[n])) for n in range(count)]
