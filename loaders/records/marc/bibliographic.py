"""A MARC 21 bibliographic record as the fields of a catalogue."""

import re
from collections.abc import Callable, Iterator, Sequence

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.records import Record
from loaders.contract import Report
from loaders.records import isbd, scripts
from loaders.records.errors import BadRecordError
from loaders.records.identifiers import identifier, is_url, link
from loaders.records.marc import headings
from loaders.records.marc.fields import DELIMITER, LEADER, MarcField, Parallels, parallels

_NDL = "JTNDL"
_LETTERS = "abcdefghijklmnopqrstuvwxyz"
# Types of record in the leader: authority, holdings, classification and community information.
_NOT_BIBLIOGRAPHIC, _MANUSCRIPTS = frozenset("zuvxywq"), frozenset("tdf")
_MAIN_ENTRIES, _ADDED_ENTRIES = ("100", "110", "111"), ("700", "710", "711", "720")
# A first indicator of 0 marks these as private.
_MAY_BE_PRIVATE = ("541", "542", "561", "583")
_SCHEMES = {"010": "lccn", "020": "isbn", "022": "issn"}
# By the second indicator of 246.
_TITLE_KINDS = {"4": "表紙題", "5": "扉題", "6": "巻首題", "7": "柱題", "8": "背題"}
_NO_LANGUAGE = ("und", "zxx")
_YEAR = re.compile(r"\d[\du]{3}")
_SPACES = re.compile("[ \t\r\n]+")
# MARC-8 has a ligature or a double tilde in two halves, and Unicode has each as one mark too.
_WHOLE_MARKS = {"\ufe20": "\u0361", "\ufe21": "", "\ufe22": "\u0360", "\ufe23": ""}
_HALF_MARK = re.compile("[\ufe20-\ufe23]")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1e\x98\x9c\u200e\u200f\u202a-\u202e]")


def record(fields: Sequence[MarcField], line: int | None, report: Report) -> Record | None:
    """None if it is a record of another kind. Raises `BadRecordError`."""
    fields = list(map(_normalised, fields))
    first = dict(reversed(fields))
    leader, key = first.get(LEADER, ""), first.get("001", "").strip()
    if leader[6:7] in _NOT_BIBLIOGRAPHIC:
        report.omit(line, "a record of holdings or of an authority describes no book", key)
        return None
    if "245" not in first and "200" in first:
        raise BadRecordError("it has its title in field 200, so it is UNIMARC and not MARC 21")
    if not first.keys() - {LEADER}:
        raise BadRecordError("it has no fields")
    if leader[5:6] == "d":
        report.warn(line, "a record is marked as deleted, and was loaded", key)
    for field in filter(_is_private, fields):
        report.warn(line, "a field is marked as private, and is published", f"{key} {field.tag}")
    values = [*_Description(fields, first).values(), *map(_kept, fields)]
    return Record(key, line, tuple(each for each in values if each.text))


def _normalised(field: MarcField) -> MarcField:
    """The same in every encoding of the record."""
    tag, content = field
    if DELIMITER in content and ("  " in content[2:] or "\n" in content):
        content = content[:2] + _SPACES.sub(" ", content[2:])
    if not content.isascii():
        content = scripts.composed(_HALF_MARK.sub(lambda half: _WHOLE_MARKS[half[0]], content))
    return field if content == field.content else MarcField(tag, content)


def _is_private(field: MarcField) -> bool:
    return field.tag in _MAY_BE_PRIVATE and field.indicator(1) == "0"


def _kept(field: MarcField) -> Value:
    if field.tag == LEADER:
        # Its lengths and its encoding are those of one file, and say nothing of the book.
        field = MarcField(LEADER, f"00000{field.content[5:9]}a2200000{field.content[17:]}")
    return Value(Field.KEEP, field.printed, f"MARC {field.tag}")


class _Description:
    def __init__(self, fields: Sequence[MarcField], first: dict[str, str]) -> None:
        self._leader, self._fixed = first.get(LEADER, ""), first.get("008", "")
        cataloguer = MarcField("040", first.get("040", "")).text("a")
        self._agency = _NDL if _NDL in (first.get("003"), cataloguer) else ""
        self._fields = list(parallels([_readable(each) for each in fields if _is_read(each)]))
        self._by_tag: dict[str, list[Parallels]] = {}
        for each in self._fields:
            self._by_tag.setdefault(each.field.tag, []).append(each)

    def values(self) -> Iterator[Value]:
        yield from self._titles()
        yield from self._creators()
        yield from self._publication()
        yield from self._languages()
        yield from self._holdings()
        if self._leader[6:7] in _MANUSCRIPTS:
            yield Value(Field.TERM, "写本")
        # 830 is the authorised form of what 490 transcribes.
        for each in self._tagged("440", "490") or self._tagged("830"):
            yield _numbered(Field.SERIES, each, "anp", "v")
        for each in self._fields:
            tag = each.field.tag
            if read := _READERS.get(tag, _note if tag.startswith("5") else None):
                yield from read(each)

    def _tagged(self, *tags: str) -> list[Parallels]:
        return [each for tag in tags for each in self._by_tag.get(tag, ())]

    def _titles(self) -> Iterator[Value]:
        spellings = {}
        for title in self._tagged("245")[:1]:
            statement, *readings = map(_title_statement, (title.field, *title.others))
            proper, *others = isbd.titles(Field.TITLE, statement, readings)
            spellings = {each.text.casefold(): proper for each in proper.qualifiers}
            yield from (proper, *others)
            yield Value(Field.VOLUME, title.field.text("np"))
            yield Value(Field.BYLINE, isbd.responsibility(title.field.text("c")))
        for each in self._tagged("130", "240"):
            uniform = _title(Field.UNIFORM_TITLE, each, "adkmnprs")
            # One that is only romanised may be the title proper, whose characters are known.
            yield spellings.get(uniform.text.casefold(), uniform)._replace(field=uniform.field)

    def _creators(self) -> Iterator[Value]:
        main = self._tagged(*_MAIN_ENTRIES)
        byline = " ".join(text for each in self._tagged("245") for text in each.all("c"))
        entries = main + [each for each in self._fields if each.field.tag in _ADDED_ENTRIES]
        for entry in entries:
            if value := headings.creator(entry, byline, bool(main), self._agency):
                yield value
        # With no headings, the statement of responsibility is all there is. In English it is prose.
        for title in () if entries else self._tagged("245")[:1]:
            if not scripts.is_latin(statement := title.field.text("c")):
                yield Value(Field.CREATOR, isbd.responsibility(statement), split=None)

    def _publication(self) -> Iterator[Value]:
        statements = self._tagged("260", "264")
        for each in statements:
            yield from headings.imprint(each)
        # Publication, then production, and only then distribution, printing and copyright.
        ranked = sorted(statements, key=lambda x: x.field.indicator(2).strip().replace("1", ""))
        dates = [each.text("c") for each in ranked] + [x.text("fg") for x in self._tagged("245")]
        yield Value(Field.DATE, isbd.date(next(filter(None, dates), "")))
        yield Value(Field.DATE, _coded_date(self._fixed))

    def _languages(self) -> Iterator[Value]:
        listed = [text for each in self._tagged("041") for text in each.all("ad")]
        # Old records run their codes together.
        codes = re.findall("[a-z]{3}", " ".join(listed) or self._fixed[35:38])
        yield from (Value(Field.LANGUAGE, x) for x in dict.fromkeys(codes) if x not in _NO_LANGUAGE)

    def _holdings(self) -> Iterator[Value]:
        copies: dict[str, str] = {}
        locations = [each.field for each in self._tagged("852")]
        # Exports repeat a copy's location, with and without the name of the institution.
        for field in sorted(locations, key=lambda each: not each.all("a")):
            holder, shelfmark = field.text("a"), field.text("hi") or field.text("j")
            if holder or shelfmark:
                copies.setdefault(shelfmark or holder, holder)
        held = [(holder, "" if mark == holder else mark) for mark, holder in copies.items()]
        if self._agency == _NDL and not held:
            held = [("国立国会図書館", each.text("a")) for each in self._tagged("090")]
        for holder, shelfmark in held[:1]:
            yield from (Value(Field.HOLDER, holder), Value(Field.SHELFMARK, shelfmark))
        for holder, shelfmark in held[1:]:
            if holder:
                marks = (Value(Field.SHELFMARK, shelfmark),) if shelfmark else ()
                yield Value(Field.OTHER_COPY, holder, qualifiers=marks)


def _is_read(field: MarcField) -> bool:
    return field.tag < "900" and not _is_private(field)


def _readable(field: MarcField) -> MarcField:
    """Without the marks of writing direction, and of words that are not sorted on."""
    if _CONTROLS.search(field.content):
        return MarcField(field.tag, _CONTROLS.sub("", field.content))
    return field


def _title_statement(field: MarcField) -> str:
    """With ISBD's mark before the remainder, even if the record omits it or has it elsewhere."""
    proper = field.text("a") or field.text("k")
    if not (remainder := field.text("b")):
        return proper
    before = field.content.partition("\x1fb")[0].rstrip()
    is_parallel = before.endswith(("=", "＝")) or remainder.startswith("=")
    return f"{proper} {'=' if is_parallel else ':'} {remainder.lstrip(':= ')}"


def _coded_date(fixed: str) -> str:
    """The date in 008, as EDTF."""
    kind = fixed[6:7]
    first, last = (
        each.replace("u", "X") if _YEAR.fullmatch(each) and each not in ("9999", "0000") else ""
        for each in (fixed[7:11], fixed[11:15])
    )
    if kind in ("b", "n"):
        return ""
    return f"{first}/{last}" if kind in "dikmq" and first and first < last else first


def _title(field: Field, title: Parallels, codes: str) -> Value:
    text = title.field.text(codes)
    return Value(field, text, qualifiers=scripts.readings(text, title.readings(codes)))


def _numbered(field: Field, title: Parallels, codes: str, number: str) -> Value:
    value = _title(field, title, codes)
    volume = [Value(Field.VOLUME, text)] if (text := title.field.text(number)) else []
    return value._replace(qualifiers=(*value.qualifiers, *volume))


def _variant_title(title: Parallels) -> Iterator[Value]:
    value, field = _title(Field.OTHER_TITLE, title, "abnp"), title.field
    kind = _TITLE_KINDS.get(field.indicator(2)) if field.tag == "246" else None
    if kind := kind or field.text("i"):
        value = value._replace(qualifiers=(*value.qualifiers, Value(Field.TITLE_KIND, kind)))
    yield value


def _added_title(title: Parallels) -> Iterator[Value]:
    """A second indicator of 2 marks a work that the book contains."""
    field = title.field
    if field.indicator(2) == "2":
        yield _title(Field.CONTENTS, title, "anp" if field.tag in ("730", "740") else "tnp")
    elif field.tag == "740":
        yield _title(Field.OTHER_TITLE, title, "anp")


def _identifier(number: Parallels) -> Iterator[Value]:
    field = number.field
    scheme = _SCHEMES.get(field.tag) or field.text("2")
    for text in map(isbd.trimmed, field.all("a")):
        yield identifier(text.partition(" ")[0] if scheme == "isbn" else text, scheme)


def _subject(heading: Parallels) -> Iterator[Value]:
    field = heading.field
    if field.tag == "653":
        yield from (Value(Field.SUBJECT, isbd.trimmed(each)) for each in field.all("a"))
    elif main := field.text("abcdnpqt"):
        yield Value(Field.SUBJECT, "--".join([main, *map(isbd.trimmed, field.all("vxyz"))]))


def _note(note: Parallels) -> Iterator[Value]:
    text = " ".join(note.field.all(_LETTERS.replace("u", "")))
    # These speak of the contents or of other books, so their names and dates are not this book's.
    if note.field.tag in ("505", "510", "520", "530", "533", "534", "545", "580", "581"):
        yield Value(Field.ABSTRACT, text, "abstract")
    else:
        yield Value(Field.NOTE, text, "note")


def _links(location: Parallels) -> Iterator[Value]:
    label = " ".join(location.field.all("3qyz"))
    yield from (link(each, label) for each in location.field.all("u") if is_url(each))


def _plain(field: Field, codes: str) -> Callable[[Parallels], Iterator[Value]]:
    return lambda each: iter([Value(field, each.field.text(codes))])


_READERS: dict[str, Callable[[Parallels], Iterator[Value]]] = {
    **dict.fromkeys(("010", "015", "016", "020", "022", "024", "035"), _identifier),
    **dict.fromkeys(("242", "246", "247"), _variant_title),
    "250": _plain(Field.EDITION, "ab"),
    "300": _plain(Field.EXTENT, "abcefg"),
    "540": lambda each: (Value(Field.RIGHTS, x) for x in each.field.all("au")),
    **dict.fromkeys(("600", "610", "611", "630", "648", "650", "651", "653"), _subject),
    "655": _plain(Field.GENRE, "a"),
    **dict.fromkeys(("700", "710", "711", "730", "740"), _added_title),
    "773": lambda each: iter([_numbered(Field.WHOLE, each, "t", "g")]),
    "774": lambda each: iter([_title(Field.CONTENTS, each, "t")]),
    "856": _links,
}
