"""The names in a MARC record: its main and added entries, and its imprint."""

from collections.abc import Iterator, Sequence

from loaders.catalogue.fields import Field, Value
from loaders.names import name_key
from loaders.records import scripts
from loaders.records.identifiers import authority
from loaders.records.isbd import trimmed
from loaders.records.marc.fields import MarcField, Parallels

# By the end of the tag: the subfields of the name, and that of the role.
_SUBFIELDS = {"00": ("abc", "e"), "10": ("ab", "e"), "11": ("aendc", "j"), "20": ("a", "e")}
# By the second indicator of 264. A producer is a manuscript's scribe, and that is the default.
_FUNCTIONS = {"2": "distributor", "3": "printer"}


def creator(entry: Parallels, byline: str, has_main_entry: bool, agency: str) -> Value | None:
    """None where an added entry names another work, or says nothing of who made this one."""
    field = entry.field
    name_codes, role_code = _SUBFIELDS[field.tag[1:]]
    name, is_added = field.text(name_codes), field.tag.startswith("7")
    if not name or (is_added and field.all("t")):
        return None
    # The romanised form of a role, such as `bian` for 編, is in no list.
    roles = field.all(role_code) or entry.all(role_code)
    roles = [trimmed(each) for each in roles or entry.all("4")]
    fallback = ""
    if is_added and not roles:
        is_named = name_key(field.text("a")) in name_key(byline)
        if field.all("5") and not is_named:
            return None
        if has_main_entry or not (is_named or field.tag == "700"):
            fallback = "contributor"
    qualifiers = [
        *scripts.readings(name, entry.readings(name_codes)),
        *(Value(Field.ROLE, each) for each in dict.fromkeys(roles)),
        *dict.fromkeys(authority(each, agency) for each in entry.all("01")),
    ]
    if field.tag.endswith("00") and (life := entry.text("d")):
        qualifiers.append(Value(Field.LIFE_DATES, life.strip("()")))
    return Value(Field.CREATOR, name, role=fallback, qualifiers=tuple(qualifiers), bare=True)


def imprint(statement: Parallels) -> Iterator[Value]:
    """The places and names of 260 or 264."""
    field = statement.field
    function = _FUNCTIONS.get(field.indicator(2), "") if field.tag == "264" else ""
    if not function:
        yield from (Value(Field.PLACE, trimmed(each)) for each in field.all("a"))
    yield from _names(statement, "a", "b", function)
    if field.tag == "260":
        yield from _names(statement, "e", "f", "printer")


def _names(statement: Parallels, place: str, name: str, role: str) -> Iterator[Value]:
    names = _placed(statement.field, place, name)
    # A reading belongs to a name only if each name has one.
    read = [found for each in statement.others if len(found := each.all(name)) == len(names)]
    for number, (text, places) in enumerate(names):
        qualifiers = (
            *(Value(Field.PLACE, each) for each in places),
            *scripts.readings(text, (_bare(each[number]) for each in read)),
        )
        yield Value(Field.IMPRINT, text, role=role, qualifiers=qualifiers)


def _placed(field: MarcField, place: str, name: str) -> list[tuple[str, Sequence[str]]]:
    """Each name, with the run of places that last came before it."""
    names: list[tuple[str, Sequence[str]]] = []
    places: list[str] = []
    last = ""
    for code, text in field.subfields:
        if code == place and text:
            places = [*(places if last == place else ()), _bare(text)]
        elif code == name and text:
            names.append((_bare(text), places))
        last = code
    return names


def _bare(text: str) -> str:
    """The place and name of a printer stand together in one pair of parentheses."""
    text = trimmed(text)
    unclosed = text.count("(") - text.count(")")
    return text.removeprefix("(") if unclosed > 0 else text.removesuffix(")") if unclosed else text
