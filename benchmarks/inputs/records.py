"""The invented catalogue again, with the same cells, as libraries' systems would export it."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import escape

import pymarc

Row = dict[str, str]

_CREDIT = re.compile(r"([^|（]+)（([^）]*)） *([^|]*)")
_SHOP = re.compile(r"([^,〈(]+)(?:\([^)]*\))?(?:〈([^〉]*)〉)?,?")
_LOCAL = ("d.bshubetsu", "d.bshubetsuh", "d.callno", "d.filmkeitai", "d.serviceclass", "d.chosyear")


def write_records(catalogue: Path, folder: Path) -> dict[str, Path]:
    """The files, by the name of their format."""
    names = {"MARC 21": "mrc", "MARCXML": "xml", "MODS": "mods.xml", "OAI-PMH": "oai.xml"}
    paths = {name: folder / f"books.{suffix}" for name, suffix in names.items()}
    for name, writer in (("MARC 21", pymarc.MARCWriter), ("MARCXML", pymarc.XMLWriter)):
        records = writer(paths[name].open("wb"))
        for row in _rows(catalogue):
            records.write(_marc(row))
        records.close()
    mods = '<modsCollection xmlns="http://www.loc.gov/mods/v3">', "</modsCollection>"
    oai = (
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/"><ListRecords>',
        "</ListRecords></OAI-PMH>",
    )
    for name, (start, end), record in (("MODS", mods, _mods), ("OAI-PMH", oai, _oai_dc)):
        with paths[name].open("w", encoding="utf-8") as file:
            file.write(start)
            file.writelines(f"{record(row)}\n" for row in _rows(catalogue))
            file.write(end)
    return paths


def _rows(catalogue: Path) -> Iterator[Row]:
    with catalogue.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            shops, _, date = row["d.kanshahoka"].rpartition(" ")
            if not shops and "/" in date:
                shops, date = date, ""
            yield row | {
                "title": row["d.hshomeih"] or row["d.mshomeihoka"] or row["d.tshomeih"],
                "shops": shops,
                "date": date,
                "extent": " ; ".join(filter(None, (row["d.satsusu"], row["d.keitai"]))),
            }


def _marc(row: Row) -> pymarc.Record:
    record = pymarc.Record(force_utf8=True)
    record.leader.type_of_record = "a" if row["d.kansha"] == "刊" else "t"
    year = f"s{row['d.shosyear']}    " if row["d.shosyear"] else "nuuuuuuuu"
    record.add_field(pymarc.Field("001", data=row["d.bid"]))
    record.add_field(pymarc.Field("008", data=f"000101{year}ja {' ' * 17}jpn d"))

    def add(tag: str, *pairs: tuple[str, str], romanised: str = "") -> None:
        subfields = [pymarc.Subfield(code, text) for code, text in pairs if text]
        if subfields and romanised:
            number = len(record.fields)
            add("880", ("6", f"{tag}-{number:02}"), *pairs)
            subfields = [pymarc.Subfield("6", f"880-{number:02}"), pymarc.Subfield("a", romanised)]
        if subfields:
            record.add_field(pymarc.Field(tag, pymarc.Indicators(" ", " "), subfields))

    for number, (name, reading, role) in enumerate(_CREDIT.findall(row["d.chosha"])):
        heading = name.replace("/", ", ")
        add("700" if number else "100", ("a", heading), ("e", role), romanised=reading)
    add("240", ("a", row["d.tshomeih"]), romanised=row["d.tshomeir"])
    add("245", ("a", f"{row['title']}."), romanised=row["d.hshomeir"])
    add("246", ("a", row["d.mshomeihoka"]))
    shops = (pair for x, y in _SHOP.findall(row["shops"]) for pair in (("a", y), ("b", x)))
    add("260", *shops, ("c", row["date"]))
    add("300", ("a", row["extent"]))
    add("500", ("a", row["注記"]))
    add("590", ("a", row["d.zanketsu"]))
    add("655", ("a", row["d.wkeyword"]))
    add("852", ("a", row["d.cryakushohh"]), ("j", row["d.callnoh"]))
    add("856", ("u", row["d.doi"] and f"https://doi.org/{row['d.doi']}"))
    for number, column in enumerate(_LOCAL):
        add(f"90{number}", ("a", row[column]))
    return record


def _element(name: str, *contents: str, **attributes: str) -> str:
    """Nothing if it would be empty. A content is an element or a text."""
    inner = "".join(each if each.startswith("<") else escape(each) for each in contents)
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return inner and f"<{name}{written}>{inner}</{name}>"


def _mods(row: Row) -> str:
    e = _element
    titles = (
        ("t", {}, row["title"], row["d.hshomeir"]),
        ("u", {"type": "uniform"}, row["d.tshomeih"], row["d.tshomeir"]),
        ("a", {"type": "alternative"}, row["d.mshomeihoka"]),
    )
    shops = _SHOP.findall(row["shops"])
    return e(
        "mods",
        *(
            e("titleInfo", e("title", form), altRepGroup=group, **kind)
            for group, kind, *forms in titles
            for form in forms
        ),
        *(
            e("name", e("namePart", form), e("role", e("roleTerm", role)), altRepGroup=f"n{number}")
            for number, (*forms, role) in enumerate(_CREDIT.findall(row["d.chosha"]))
            for form in forms
        ),
        e("typeOfResource", "text", **({} if row["d.kansha"] == "刊" else {"manuscript": "yes"})),
        e("genre", row["d.wkeyword"]),
        *(e("originInfo", e("place", e("placeTerm", y)), e("publisher", x)) for x, y in shops),
        e(
            "originInfo",
            e("dateIssued", row["date"]),
            e("dateIssued", row["d.shosyear"], encoding="marc"),
        ),
        e("physicalDescription", e("extent", row["extent"])),
        e("note", row["注記"]),
        e("note", row["d.zanketsu"]),
        e("identifier", row["d.doi"], type="doi"),
        e(
            "location",
            e("physicalLocation", row["d.cryakushohh"]),
            e("shelfLocator", row["d.callnoh"]),
        ),
        *(e("extension", row[column], displayLabel=column) for column in _LOCAL),
        e("recordInfo", e("recordIdentifier", row["d.bid"])),
    )


def _oai_dc(row: Row) -> str:
    columns = {
        "title": ("title", "d.tshomeih", "d.mshomeihoka"),
        "creator": ("d.chosha",),
        "date": ("date", "d.shosyear"),
        "format": ("extent",),
        "description": ("注記", "d.zanketsu"),
        "type": ("d.wkeyword",),
        "identifier": ("d.doi", "d.callnoh"),
        "source": ("d.cryakushohh", *_LOCAL),
    }
    cells = [_element(f"dc:{name}", row[x]) for name, names in columns.items() for x in names]
    cells += (
        _element("dc:publisher", each[0].rstrip(",")) for each in _SHOP.finditer(row["shops"])
    )
    header = _element("identifier", row["d.bid"]), _element("datestamp", "2020-01-01")
    metadata = _element("metadata", _element("dc", *cells))
    return _element("record", _element("header", *header), metadata)
