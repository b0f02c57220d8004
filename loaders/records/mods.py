"""MODS, the Metadata Object Description Schema."""

import re
from collections.abc import Iterator

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.records import Record
from loaders.records import isbd, properties, scripts
from loaders.records.identifiers import authority, identifier, is_url, link
from loaders.records.properties import Property

#: An element in the original script, and then its parallel forms.
_Parallels = list[Property]

_READING_SCRIPTS = ("kana", "hira", "hrkt")
_FUNCTIONS = {"distribution": "distributor", "manufacture": "printer"}
_RELATIONS = {"series": Field.SERIES, "host": Field.WHOLE, "constituent": Field.CONTENTS}
_CARRIERS = ("rdacontent", "rdacarrier", "rdamedia", "dct", "marcgt")
_DIGITISATION = re.compile("(?i)digiti[sz]|capture|electronic")


def record(book: Property, line: int | None) -> Record:
    stated = [each.first("recordIdentifier") for each in book.all("recordInfo")]
    key = next(filter(None, stated), "") or book.first("identifier")
    return properties.record(key, line, _values(book), book)


def _values(book: Property) -> Iterator[Value]:
    yield from _titles(_parallels(book, "titleInfo"))
    yield from map(_name, _parallels(book, "name"))
    yield from _origins(_parallels(book, "originInfo"))
    for note, *_ in _parallels(book, "note"):
        if note["type"] == "statement of responsibility":
            yield Value(Field.BYLINE, isbd.trimmed(note.text))
        else:
            yield Value(Field.NOTE, note.text, "note")
    for prose, *_ in _parallels(book, "abstract") + _parallels(book, "tableOfContents"):
        yield Value(Field.ABSTRACT, prose.text, "abstract")
    yield from _classes(book)
    yield from _physical(book)
    yield from _locations(book.all("location"))
    yield from (value for each in _parallels(book, "relatedItem") for value in _related(each[0]))
    for each in book.all("identifier"):
        if each["invalid"] != "yes":
            yield identifier(each.text, each["type"])
    for each in book.all("accessCondition"):
        if "restriction" not in each["type"].lower():
            yield Value(Field.RIGHTS, each["href"] or each.text)


def _parallels(parent: Property, name: str) -> list[_Parallels]:
    """Those of one `altRepGroup`; and one that is marked as a reading, with the one before it."""
    groups: dict[object, _Parallels] = {}
    key: object = None
    for number, each in enumerate(parent.all(name)):
        is_reading = each["transliteration"] or each["script"].lower() in _READING_SCRIPTS
        # As in MARC's 880, the number 00 pairs nothing.
        if group := each["altRepGroup"].lstrip("0"):
            key = group
        elif not (is_reading and groups and not scripts.is_latin(_content(groups[key][0]))):
            key = number
        groups.setdefault(key, []).append(each)
    for forms in groups.values():
        if len(forms) > 1:
            forms.insert(0, forms.pop(scripts.original(list(map(_content, forms)))))
    return list(groups.values())


def _content(element: Property) -> str:
    return element.text + "".join(map(_content, element.children))


def _titles(titles: list[_Parallels]) -> Iterator[Value]:
    plain = [each for each in titles if not any(form["type"] for form in each)] or titles[:1]
    proper = plain[scripts.original([_content(each[0]) for each in plain])] if plain else None
    for forms in titles:
        statement, *readings = map(_title_statement, forms)
        if forms is proper:
            yield from isbd.titles(Field.TITLE, *_divided(statement, readings))
            yield Value(Field.VOLUME, " ".join(map(isbd.trimmed, _parts(forms[0]))))
        else:
            is_uniform = any(each["type"] == "uniform" for each in forms)
            field = Field.UNIFORM_TITLE if is_uniform else Field.OTHER_TITLE
            yield _title(field, forms)


def _title_statement(title: Property) -> str:
    article = title.first("nonSort")
    start = article + " " * article[-1:].isalpha() if article.isascii() else article
    texts = (start + title.first("title"), *title.texts("subTitle"))
    return " : ".join(filter(None, map(isbd.trimmed, texts)))


def _parts(title: Property) -> list[str]:
    return title.texts("partNumber", "partName")


def _title(field: Field, forms: _Parallels, *qualifiers: Value) -> Value:
    whole = [". ".join([_title_statement(x), *map(isbd.trimmed, _parts(x))]) for x in forms]
    text, readings = _divided(whole[0], whole[1:])
    if label := isbd.trimmed(forms[0]["displayLabel"]):
        qualifiers += (Value(Field.TITLE_KIND, label),)
    return Value(field, text, qualifiers=(*scripts.readings(text, readings), *qualifiers))


def _divided(title: str, readings: list[str]) -> tuple[str, list[str]]:
    """Some catalogues give both scripts in one title: `呂宋島附近 -- Rusontō fukin`."""
    forms = title.split(" -- ")
    if len(forms) == 2 and scripts.is_latin(forms[0]) != scripts.is_latin(forms[1]):
        return forms.pop(scripts.original(forms)), forms + readings
    return title, readings


def _name(forms: _Parallels) -> Value:
    text, *readings = map(_name_text, forms)
    qualifiers = [*scripts.readings(text, readings), *_roles(forms)]
    for each in forms:
        ids = [(each["valueURI"] or each["href"], "")]
        ids += ((x.text, x["type"]) for x in each.all("nameIdentifier"))
        qualifiers += (authority(*stated) for stated in ids if stated[0])
        others = map(_name_text, each.all("alternativeName"))
        qualifiers += (Value(Field.ALIAS, other) for other in others)
    life = [x.text for each in forms for x in each.all("namePart") if x["type"] == "date"]
    qualifiers += (Value(Field.LIFE_DATES, isbd.trimmed(each)) for each in life[:1])
    return Value(Field.CREATOR, text, qualifiers=tuple(dict.fromkeys(qualifiers)), bare=True)


def _name_text(name: Property) -> str:
    parts = [each for each in name.all("namePart") if each["type"] != "date" and each.text]
    parts.sort(key=lambda each: (each["type"] != "family", each["type"] == "termsOfAddress"))
    between = ". " if name["type"] == "corporate" else ", "
    return between.join(isbd.trimmed(each.text) for each in parts) or name.first("displayForm")


def _roles(forms: _Parallels) -> list[Value]:
    """The book's own word, else the code, else the cataloguer's word."""
    terms = [x for each in forms for role in each.all("role") for x in role.all("roleTerm")]
    words = [isbd.trimmed(each.text) for each in terms if each["type"] != "code" and each.text]
    codes = [each.text for each in terms if each["type"] == "code" and each.text]
    exact = [each for each in codes if each not in ("cre", "ctb")]
    own = [each for each in words if not scripts.is_latin(each)]
    return [Value(Field.ROLE, each) for each in own or exact or words or codes]


def _origins(origins: list[_Parallels]) -> Iterator[Value]:
    events = [
        forms
        for forms in origins
        if not _DIGITISATION.search(forms[0]["eventType"] + " ".join(forms[0].texts("edition")))
    ]
    for origin, *others in events:
        role = _FUNCTIONS.get(origin["eventType"], "")
        terms = [x for each in origin.all("place") for x in each.all("placeTerm")]
        places = [isbd.trimmed(each.text) for each in terms if each["type"] != "code"]
        yield from (Value(Field.PLACE, each) for each in places if not role)
        names = _publishers(origin)
        read = [found for each in others if len(found := _publishers(each)) == len(names)]
        for number, name in enumerate(names):
            readings = scripts.readings(name, (each[number] for each in read))
            yield Value(Field.IMPRINT, name, role=role, qualifiers=readings)
        yield from (Value(Field.EDITION, isbd.trimmed(each)) for each in origin.texts("edition"))
    yield from _dates([form for forms in events for form in forms])


def _publishers(origin: Property) -> list[str]:
    """MODS 3.8 has `agent` in place of `publisher`."""
    return [*map(isbd.trimmed, origin.texts("publisher")), *map(_name_text, origin.all("agent"))]


def _dates(origins: list[Property]) -> Iterator[Value]:
    """The date as it is worded, and then as it is coded: one date, or a start and an end."""
    names = ("dateIssued", "dateCreated", "copyrightDate", "dateOther")
    found = ([x for each in origins for x in each.all(name) if x.text] for name in names)
    dates = next(filter(None, found), [])
    worded = [each.text for each in dates if not (each["encoding"] or each["point"])]
    worded = [text for each in origins for text in each.texts("displayDate")] + worded
    yield from (Value(Field.DATE, isbd.date(each)) for each in worded[:1])
    coded = {x["point"]: x for x in reversed(dates) if x["encoding"] or x["point"]}
    texts = [coded[each].text for each in ("start", "end") if each in coded]
    if texts := [each for each in texts if each != "9999"] or [x.text for x in coded.values()]:
        doubt = {"approximate": "~", "questionable": "?"}.get(dates[0]["qualifier"], "")
        text = "/".join(texts) if len(texts) > 1 else texts[0] + doubt
        yield Value(Field.DATE, re.sub(r"(?<=\d)u+", lambda x: "X" * len(x[0]), text))


def _classes(book: Property) -> Iterator[Value]:
    for genre, *_ in _parallels(book, "genre"):
        if genre["authority"] not in _CARRIERS:
            yield Value(Field.GENRE, isbd.trimmed(genre.text))
    for subject, *_ in _parallels(book, "subject"):
        words = (
            _name_text(x) if x.name == "name" else x.first("title") or x.text
            for x in subject.all("topic", "geographic", "temporal", "name", "titleInfo", "genre")
        )
        yield Value(Field.SUBJECT, "--".join(filter(None, map(isbd.trimmed, words))))
    for language in book.all("language"):
        terms = sorted(language.all("languageTerm"), key=lambda each: each["type"] != "code")
        if terms and terms[0].text not in ("und", "zxx") and not language["objectPart"]:
            yield Value(Field.LANGUAGE, terms[0].text)


def _physical(book: Property) -> Iterator[Value]:
    if any(each["manuscript"] == "yes" for each in book.all("typeOfResource")):
        yield Value(Field.TERM, "写本")
    for description, *_ in _parallels(book, "physicalDescription"):
        for each in description.all("extent"):
            yield Value(Field.EXTENT, isbd.trimmed(f"{each.text} {each['unit']}"))
        yield from (Value(Field.NOTE, each, "note") for each in description.texts("note"))


def _locations(locations: list[Property]) -> Iterator[Value]:
    copies = []
    for location in locations:
        for url in location.all("url"):
            if is_url(url.text):
                yield link(url.text, f"{url['access']} {url['displayLabel']} {url['note']}")
        # Its name is better than its code.
        places = sorted(location.all("physicalLocation"), key=lambda each: bool(each["authority"]))
        held = [x for each in location.all("holdingSimple") for x in each.all("copyInformation")]
        marks = [mark for each in (location, *held) for mark in each.texts("shelfLocator")]
        copies += [(places[0].text if places else "", mark) for mark in marks or [""]]
    holders = {holder for holder, _ in copies if holder}
    # One holder may stand in a `location` apart from the shelfmark.
    if len(holders) == 1 and any(mark for _, mark in copies):
        copies = [(min(holders), mark) for _, mark in copies if mark]
    yield from properties.holdings(copies)


def _related(item: Property) -> Iterator[Value]:
    if not (field := _RELATIONS.get(item["type"])):
        return
    is_collection = any(each["collection"] == "yes" for each in item.all("typeOfResource"))
    details = [x for part in item.all("part") for x in part.all("detail")]
    number = " ".join(text for each in details for text in each.texts("number"))
    volume = [Value(Field.VOLUME, number)] if number else []
    for forms in _parallels(item, "titleInfo")[:1]:
        is_held_in = is_collection and field is Field.WHOLE
        yield _title(Field.COLLECTION if is_held_in else field, forms, *volume)
