"""Dublin Core, simple or qualified, with the terms that Japanese libraries add to it.

DC-NDL, CiNii Books, JPCOAR and Omeka are all built on it. Their readers take out what is peculiar
to them, and leave the rest to this one.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.records import Record
from loaders.records import isbd, properties, scripts
from loaders.records.identifiers import authority, identifier, is_url, link
from loaders.records.properties import Property

_READING = re.compile(r"(?i)-(?:kana|hira|hrkt|latn)\b")
_TIME_OF_DAY = re.compile(r"(?<=\d{4}-\d\d-\d\d)T\d\d:.*")
# A media type, the size of a file, or words that count nothing.
_NO_EXTENT = re.compile(
    r"[\w.+-]+/[\w.+-]+(?:;.*)?|[\d.,]+(?: ?(?:bytes|[KMG]?B))?"
    r"|\D*(?<![一二三四五六七八九十][冊巻卷帖軸枚丁])"
)
_CLASS_NUMBER = re.compile(r"(?i)(?:ndc|ndlc|ddc|udc|lcc)\d*(?::|$)")
# These say only what a book is made of, or nothing.
_NO_GENRE = re.compile(
    r"(?i)text|(?:still ?|moving ?)?image|sound|physical ?object|collection|dataset|book|others?"
    r"|図書|その他|https?://.*|info:.*"
)
_MANUSCRIPT = ("manuscript", "写本")
_NO_LANGUAGE = ("und", "zxx", "other")


class Wording(NamedTuple):
    """A value, with its readings and romanisations."""

    text: str
    readings: list[str]
    source: Property

    def value(self, field: Field, *qualifiers: Value) -> Value:
        read = scripts.readings(self.text, self.readings)
        return Value(field, self.text, qualifiers=(*read, *qualifiers))


def record(book: Property, line: int | None) -> Record:
    addresses = [each for each in book.texts("identifier") if is_url(each)]
    key = book.first("guid") or next(iter(addresses), "") or book.first("identifier")
    return properties.record(key, line, values(book), book)


def values(book: Property, without: Sequence[str] = ()) -> Iterator[Value]:
    """Of all the properties but those named."""
    named: dict[str, list[Property]] = {}
    for each in book.children:
        # NDL's feeds repeat their Dublin Core in RSS, with a summary in HTML.
        if each.name not in without and (each.prefix or book.name != "item" or each.name == "link"):
            named.setdefault(each.name, []).append(each)
    yield from _titles(_transcribed(named, "title"), book.first("language"))
    yield from _dates(named)
    for name, read in _READERS.items():
        if name in named:
            yield from read(_transcribed(named, name))
    yield from properties.holdings(_holdings(named))


def wordings(found: Iterable[Property]) -> list[Wording]:
    """One that is tagged as a reading belongs to the last before it that can have a reading."""
    result: list[Wording] = []
    early: list[Wording] = []
    for each in found:
        wording = _wording(each)
        if not _READING.search(each["lang"]):
            result.append(wording)
        elif result:
            read = (x for x in reversed(result) if not scripts.is_latin(x.text))
            next(read, result[-1]).readings.append(wording.text)
        else:
            early.append(wording)
    if result:
        result[0].readings.extend(each.text for each in early)
    return [each for each in result or early if each.text or each.source["resource"]]


def agent(field: Field, name: Wording, *qualifiers: Value, role: str = "") -> Value:
    """A heading, which names one agent and may end in life dates."""
    found = [Value(Field.ROLE, each) for each in name.source.texts("role")]
    found += (Value(Field.PLACE, each) for each in name.source.texts("location"))
    if is_url(uri := name.source["resource"]):
        found.append(authority(uri.partition("#")[0]))
    return name.value(field, *found, *qualifiers)._replace(role=role, bare=True)


def creators(headings: Sequence[Wording], statements: Sequence[str]) -> Iterator[Value]:
    """The statements of responsibility give the roles of the headings, or stand in for them."""
    if any(each.text for each in headings):
        yield from (agent(Field.CREATOR, each) for each in headings)
        yield Value(Field.BYLINE, " ; ".join(map(isbd.responsibility, statements)))
    else:
        yield from (Value(Field.CREATOR, each, split=None) for each in statements)


def numbered(field: Field, title: Wording) -> Value:
    """A series, with the number that follows its title."""
    text, _, number = title.text.partition(" ; ")
    readings = [each.partition(" ; ")[0] for each in title.readings]
    volume = [Value(Field.VOLUME, number)] if number else []
    return Wording(text, readings, title.source).value(field, *volume)


def _wording(source: Property) -> Wording:
    if source.text or not source.children:
        return Wording(source.text, [], source)
    inner = wordings(source.all("value", "name") or source.all("title", "label"))
    text, readings, _ = inner[0] if inner else ("", [], None)
    return Wording(text, readings + source.texts("transcription"), source)


def _transcribed(named: dict[str, list[Property]], name: str) -> list[Wording]:
    """Simple DC-NDL gives the readings of `title` in `titleTranscription`, and so on."""
    found = wordings(named.get(name, ()))
    readings = named.get(f"{name}Transcription", ())
    if len(found) in (1, len(readings)):
        for number, reading in enumerate(readings):
            found[number % len(found)].readings.append(reading.text)
    return found


def _titles(found: list[Wording], language: str) -> Iterator[Value]:
    # The same title may be given twice, once with its reading.
    titles = {each.text: each for each in sorted(found, key=lambda x: bool(x.readings))}
    texts = [text for text in dict.fromkeys(each.text for each in found) if text]
    if texts and not language.lower().startswith("en"):
        texts.insert(0, texts.pop(scripts.original(texts)))
    for number, text in enumerate(texts):
        field = Field.OTHER_TITLE if number else Field.TITLE
        yield from isbd.titles(field, text.partition(" / ")[0], titles[text].readings)


def _dates(named: dict[str, list[Property]]) -> Iterator[Value]:
    def texts(*names: str) -> list[str]:
        return [each.text for name in names for each in named.get(name, ()) if each.text]

    # A repository adds the moment of deposit. The wording that says most comes first.
    dates = texts("publicationDate", "dateofissued", "date", "issued")
    days = [each for each in dates if not _TIME_OF_DAY.search(each)]
    created = texts("created")
    if days and created:
        yield Value(Field.WORK_DATE, created[0])
    for text in dict.fromkeys(days or created or dates):
        yield Value(Field.DATE, isbd.date(_TIME_OF_DAY.sub("", text)))


def _holdings(named: dict[str, list[Property]]) -> list[tuple[str, str]]:
    holders = [each.text for each in _untranslated(wordings(named.get("holdingAgent", ())))]
    marks = [each.text for each in named.get("callNumber", ())]
    # Of several holders, none is known to have any one shelfmark unless each has one.
    if len(holders) > 1 and len(holders) != len(marks):
        marks = []
    return list(zip_longest(holders, marks[: len(holders) or 1], fillvalue=""))


def _untranslated(names: list[Wording]) -> list[Wording]:
    """Names that are each given once in every language are the same names."""
    by_language: dict[str, list[Wording]] = {}
    for each in names:
        by_language.setdefault(each.source["lang"], []).append(each)
    lists = list(by_language.values())
    if len(lists) < 2 or "" in by_language or len(set(map(len, lists))) > 1:
        return names
    originals = lists.pop(scripts.original([each[0].text for each in lists]))
    for original, *others in zip(originals, *lists, strict=True):
        original.readings.extend(each.text for each in others)
    return originals


def _agents(field: Field, role: str = "") -> Callable[[list[Wording]], Iterator[Value]]:
    def read(names: list[Wording]) -> Iterator[Value]:
        for name in _untranslated(names):
            value = agent(field, name, role=role)
            if name.source.children or name.source["resource"]:
                yield value
            elif not is_url(name.text):
                # A plain value is what a cataloguer typed, and may hold roles or several names.
                is_list = field is Field.CREATOR and not scripts.is_latin(name.text)
                yield value._replace(bare=False, split=None if is_list else "")

    return read


def _plain(field: Field, column: str = "") -> Callable[[list[Wording]], Iterator[Value]]:
    return lambda found: (each.value(field)._replace(column=column) for each in found)


def _related(field: Field) -> Callable[[list[Wording]], Iterator[Value]]:
    return lambda found: (numbered(field, each) for each in found if not is_url(each.text))


def _descriptions(found: list[Wording]) -> Iterator[Value]:
    for text, _, source in found:
        is_note = source["descriptionType"] in ("", "Other")
        yield (
            Value(Field.NOTE, text, "note") if is_note else Value(Field.ABSTRACT, text, "abstract")
        )


def _contents(found: list[Wording]) -> Iterator[Value]:
    for each in found:
        if each.source.text:
            yield Value(Field.ABSTRACT, each.text, "abstract")
        else:
            yield each.value(Field.CONTENTS)


def _subjects(found: list[Wording]) -> Iterator[Value]:
    for text, _, source in found:
        if not (_CLASS_NUMBER.match(text) or _CLASS_NUMBER.match(_scheme(source))):
            yield Value(Field.SUBJECT, text)


def _types(found: list[Wording]) -> Iterator[Value]:
    for text, _, source in found:
        if text.lower() in _MANUSCRIPT:
            yield Value(Field.TERM, "写本")
        elif source.prefix != "rdf" and not _NO_GENRE.fullmatch(text):
            yield Value(Field.GENRE, text)


def _languages(found: list[Wording]) -> Iterator[Value]:
    return (Value(Field.LANGUAGE, each.text) for each in found if each.text not in _NO_LANGUAGE)


def _formats(found: list[Wording]) -> Iterator[Value]:
    for text, _, _ in found:
        if not _NO_EXTENT.fullmatch(text):
            yield Value(Field.EXTENT, text)
        elif not text.isascii():
            yield Value(Field.TERM, text, split=None)


def _identifiers(found: list[Wording]) -> Iterator[Value]:
    return (identifier(x.source["resource"] or x.text, _scheme(x.source)) for x in found)


def _links(label: str = "") -> Callable[[list[Wording]], Iterator[Value]]:
    def read(found: list[Wording]) -> Iterator[Value]:
        for text, _, source in found:
            if is_url(url := source["resource"] or text):
                yield link(url, label or (text if text != url else ""))

    return read


def _manifests(found: list[Wording]) -> Iterator[Value]:
    """Any other address here is that of another thing."""
    return (each for each in _links()(found) if each.field is Field.MANIFEST)


def _rights(found: list[Wording]) -> Iterator[Value]:
    for text, _, source in found:
        yield Value(Field.RIGHTS, source["resource"] if is_url(source["resource"]) else text)


def _scheme(source: Property) -> str:
    named = source["datatype"] or source["type"] or source["identifierType"]
    return re.split("[/#:]", named or source["subjectScheme"])[-1]


_READERS: dict[str, Callable[[list[Wording]], Iterator[Value]]] = {
    "alternative": _plain(Field.OTHER_TITLE),
    "uniformTitle": _plain(Field.UNIFORM_TITLE),
    **dict.fromkeys(("volume", "volumeTitle"), _plain(Field.VOLUME)),
    "edition": _plain(Field.EDITION),
    "seriesTitle": _related(Field.SERIES),
    "isPartOf": _related(Field.WHOLE),
    **dict.fromkeys(("tableOfContents", "partInformation"), _contents),
    "creator": _agents(Field.CREATOR),
    "contributor": _agents(Field.CREATOR, "contributor"),
    **{role: _agents(Field.CREATOR, role) for role in ("editor", "translator")},
    "publisher": _agents(Field.IMPRINT),
    "location": _plain(Field.PLACE),
    **dict.fromkeys(("description", "note", "provenance"), _descriptions),
    "abstract": _plain(Field.ABSTRACT, "abstract"),
    **dict.fromkeys(("subject", "topic"), _subjects),
    **dict.fromkeys(("type", "genre"), _types),
    "language": _languages,
    "extent": _plain(Field.EXTENT),
    **dict.fromkeys(("format", "medium"), _formats),
    "identifier": _identifiers,
    **dict.fromkeys(("seeAlso", "sameAs", "link", "URI"), _links()),
    "thumbnail": _links("thumbnail"),
    **dict.fromkeys(("relation", "hasFormat", "source"), _manifests),
    **dict.fromkeys(("rights", "license"), _rights),
}
