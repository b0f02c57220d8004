"""People, shops and institutions, weighed by the shapes of their names and by their setting."""

import re
from collections.abc import Iterator

from loaders.names import DYNASTY
from loaders.notes import name_shapes, places
from loaders.notes.bibliographic import TELLING_ROLES
from loaders.notes.context import LONGEST_NAME, RUN, Context, Cues, is_seal
from loaders.notes.lexicon import HIRAGANA, KANJI, KATAKANA, LETTER, Sense, listed
from loaders.notes.spans import Candidate, Type

_BEFORE = Cues(
    ("(?:本名|通称|別号|俳号|(?<![一-鿿0-9])[号字諱名]) ?: ?", 4.8),
    ("(?:本名|通称|別号|俳号|(?<![一-鿿0-9])[号字諱名])[はを]、?「?", 3.2),
    (rf"[(\[](?:{DYNASTY})[)\]] ?|(?<![一-鿿])(?:{DYNASTY})・", 3.5),
    (r"(?:の子|の父|の弟|の兄|の妻|の師)(?:である|の|、)", 2.4),
    before=True,
)
_AFTER = Cues(
    (rf"\]?(?:\([{HIRAGANA}/ー]+\))?(?:\[ほか\])?(?:〈[^〈〉]{{2,}}〉|〈[京堺津]〉)", 4),
    (r" ?\[ほか|\((?:1?[0-9]{3}|\?)[~-]|, 1[0-9]{3}-|\((?:本名|通称|号)", 3.2),
    (rf"\([{HIRAGANA}ー]+[/ ][{HIRAGANA}/ー]+\)|\([A-Z][a-z]+ [A-Z][a-z]+\)", 3),
    (
        "と号|が(?:書い|著し|著わ|編ん|記し|描い|写し|詠ん|寄せ)|により著"
        "|の(?:門人|門下|弟子|高弟|[長次]男)",
        2.6,
    ),
    (
        "の?『|と称|宛|あて|[へに][宛あ]て|殿|様|ら[がはのにと]|の(?:子|句|書状|自筆|墓)"
        "|に(?:学|師事)",
        1.4,
    ),
    ("が|は|によ[るりっ]", 0.4),
)
# What may stand between a name and its role, and between a role and its name.
_TO_ROLE = re.compile(
    r"[\]?」]*(?: ?\[?(?:ほか|他|等)\]?|ら)?(?: ?\([^()]{1,12}\))?[ /(\[]{0,2}"
).match
_FROM_ROLE = re.compile(r"[\])]?(?: ?: ?|・|は、?|[ ,] ?)\[?").fullmatch
_PARTICLE = re.compile("[のが]|によ(?:る|り|って)").match
_IMPRINT_PLACE = re.compile(r"([^|;\n, \[\]?]+)\??\]? ?: ?\[?$").search
_PLACE_BEFORE = re.compile(f"(?<=[,:「 ])([{KANJI}]+?)住?[・ ]$").search
_TO_DATE = re.compile(rf"(?:\([{HIRAGANA}/]+\))?\??\]?(?: ?[,;] ?| )\[?").match
_OPENS_ITEM = re.compile(r"(?:^|[,;|\n:、。(] ?)\[?$").search
_ENDS_ITEM = re.compile(r"\??\]? ?(?:[,;|\n(.、。・ 」\[)]|ほか|$)").match
_IS_SUBJECT = re.compile("[がはのと]|[でに]、|であ").match
_IS_HIRAGANA = re.compile(f"[{HIRAGANA}]").match

_OWNERSHIP = re.compile(
    "(?:[之の]?(?:[所珍家架秘旧収]?蔵[書本板]?|図書|書籍|挿架)(?:[之の]?[印記章]|印記)?"
    "|[之の]?印[章信記]?|之?[章記])(?=」)"
)
_MAY_END = re.compile(
    f"{name_shapes.COMMON_NAME}|{name_shapes.HONORIFIC}|{name_shapes.BODY}|.(?=[宛殿様等他丈家/]|自身|[御之蔵]?本)"
)
_KATAKANA_START = re.compile(f"(?<![{KATAKANA}・=])[{KATAKANA}]{{3}}")
_KANA_NAME = re.compile(
    f"(?<![{LETTER}])[{KANJI}]{{0,4}}[{HIRAGANA}]{{1,6}}[{KANJI}]{{1,5}}(?![{HIRAGANA}])"
)
_NO_KANA_NAME = re.compile(
    "[のにはをがとでもてたるりしきいくな]$|[こそあ]の|ほか|まず|など"
    f"|[{KANJI}][のにはをがとでもりるきしいたくび]+[{KANJI}]|^の"
)
_SPACED = re.compile(f"(?<![{LETTER}])([{KANJI}]{{1,5}}) ([{KANJI}]{{1,5}})")


def candidates(setting: Context, first: int, last: int, after_places: set[int]) -> list[Candidate]:
    """Those within one run."""
    text = setting.text
    found: list[Candidate] = []
    if last - first < 2:
        return found
    starts, ends = _edges(setting, first, last)
    starts.update(end for end in after_places if end < last - 1 and text[end] != "/")
    afters = [
        (end, _weigh_after(setting, end, whole=end == last))
        for end in sorted(ends)
        if end > first + 1 and text[end - 1] != "/"
    ]
    for start in sorted(starts):
        before = None
        for end, after in afters:
            if 2 <= end - start <= LONGEST_NAME:
                if before is None:
                    before = max(_weigh_before(setting, start), _after_place(setting, first, start))
                weight = _weigh(setting, start, end, before, after, whole=end == last)
                found += setting.name(start, end, Type.PERSON, weight, first)
    return found


def beyond_runs(setting: Context) -> Iterator[Candidate]:
    """Names with kana or a space in them, and the words with which a seal claims a book."""
    text = setting.text
    for start, end in setting.people.items():
        if end - start > 2:
            yield from setting.name(start, end, Type.PERSON, 3.9, start)
    for match in _KANA_NAME.finditer(text) if setting.starting else ():
        start = match.start()
        for end in range(start + 2, match.end()):
            name = text[start:end]
            if end in setting.starting and _role_after(setting, end) > 3.3:
                is_name = not (_NO_KANA_NAME.search(name) or name in setting.senses)
                yield from setting.name(start, end, Type.PERSON, 4.5 * is_name, start)
    for match in _SPACED.finditer(text) if " " in text else ():
        yield from _spaced(setting, match)
    for match in _OWNERSHIP.finditer(text) if "」" in text else ():
        opening = text.rfind("「", max(0, match.start() - LONGEST_NAME), match.start()) + 1
        if opening and is_seal(text, opening, match.end()):
            yield Candidate(*match.span(), None, 1.9 * len(match[0]))


def _spaced(setting: Context, match: re.Match[str]) -> Iterator[Candidate]:
    """中村 中倧/序."""
    text, start, family = setting.text, match.start(), match[1]
    if setting.senses.get(family, 0) & ~(Sense.PLACE | Sense.PERSON):
        return
    listed_family = family in listed("surnames") and not places.is_place(setting, family)
    for end in range(match.start(2) + 1, match.end() + 1):
        name = family + text[match.start(2) : end]
        role = _role_after(setting, end)
        if end < match.end() and not role:
            continue
        if text.startswith("/", end) and role:
            yield from setting.name(start, end, Type.PERSON, 13, start)
        elif listed_family and name[len(family) :] not in setting.senses:
            yield from setting.name(start, end, Type.PERSON, name_shapes.person(name) + role, start)
        elif len(name) == 2 and is_seal(text, start, end):
            yield from setting.name(start, end, Type.PERSON, 4, start)


def _edges(setting: Context, first: int, last: int) -> tuple[set[int], set[int]]:
    text, surnames = setting.text, listed("surnames")
    starts, ends = {first}, {last}
    if last - first == 2:
        return starts, ends
    for i in range(first + 1, last):
        if i in setting.starting:
            ends.add(i)
        if (
            i in setting.ending
            or text[i - 1] in "/・"
            or text[i : i + 2] in surnames
            or (i == first + 1 and text[first] in "男孫臣故")
        ):
            starts.add(i)
    for match in _KATAKANA_START.finditer(text, first, last):
        starts.add(match.start())
    for match in _MAY_END.finditer(text, first + 1, last):
        if not text.startswith(("右衛", "左衛", "兵衛", "郎", "本店"), match.end()):
            ends.add(match.end())
    if text.startswith("」", last) and (owned := _OWNERSHIP.search(text, first + 2, last + 1)):
        ends.add(owned.start())
    return {start for start in starts if text[start] not in "/・"}, ends


def _weigh(
    setting: Context, start: int, end: int, before: float, after: float, *, whole: bool
) -> float:
    text = setting.text
    name = text[start:end]
    weight = _weigh_name(setting, name, setting.places.get(start, start) - start)
    if not whole:
        # In 東条耕校訂, the role is 校訂 and not 訂.
        if name[-1] in TELLING_ROLES:
            words = setting.starting.get(end - 1, ())
            weight -= 2 * any(each.type is Type.ROLE and each.end > end for each in words)
        if text[end] in "蔵作" and name_shapes.lacks_given_name(name):
            return 0
        if not after:
            before, weight = before * 0.7, weight - (0.4 if len(name) > 2 else 1.6)
    elif before and not _ENDS_ITEM(text, end):
        before *= 1 if _IS_SUBJECT(text, end) and len(name) < 6 else 0.6
    if start and text[start - 1] == "「" and is_seal(text, start, end):
        after = max(after, 5 if _OWNERSHIP.match(text, end) else 3.1 if len(name) < 4 else 1.6)
    elif after > 3.3 and _OPENS_ITEM(text, max(0, start - 3), start):
        # A statement of responsibility: all of it before the role is the name, however odd.
        before = max(before, 3)
    elif whole and text[:start] in ("", "["):
        gap = _TO_DATE(text, end)
        after = max(after, 3.3 * bool(gap and setting.is_followed_by(gap.end(), Type.DATE)))
    if name[-1] in "寺院庵坊舎軒亭" and "於" in text[max(0, start - 4) : start]:
        return 0
    if whole and _is_signature(text, start, end):
        after = max(after, 3.1)
    if "/" in name:
        weight += _weigh_slash(setting, start, name)
    return weight + max(before, after) + 0.3 * min(before, after)


def _is_signature(text: str, start: int, end: int) -> bool:
    """Whether it stands alone at the end of a quoted colophon."""
    if not (text.startswith("」", end) and text[start - 1] in " /" and end - start < 6):
        return False
    return bool(re.search("「[^「」]*[年月日][^「」]*$", text[max(0, start - 100) : start]))


def _weigh_name(setting: Context, name: str, place: int) -> float:
    """`place` is the length of a listed place with which it begins."""
    senses = setting.senses.get(name.replace("/", ""), 0)
    if senses & ~(Sense.PERSON | Sense.PLACE | Sense.WORK):
        return -9
    weight = name_shapes.person(name)
    if senses & Sense.PERSON:
        return max(weight + 1, 4.5)
    if senses & Sense.PLACE:
        return weight - 2
    if 3 < len(name) < 7 and setting.senses.get(name[-2:], 0) & Sense.PERSON:
        weight = max(weight + 1.2, 3.3)
    if name[0] in "男孫臣故" and name[0] not in listed("surnames"):
        weight -= 2.5
    rest = name[place:]
    if place > 1 and name_shapes.is_public_body(name):
        return weight + 2
    if place > 1 and len(rest) > 2 and rest[0] not in "屋や寺/" and not name_shapes.is_body(name):
        # 江戸須原屋 is a place and a name, but 長野主膳 one name.
        is_family = name[:place] in listed("surnames") and not re.search("屋|[堂軒閣]$", rest)
        weight -= 0 if is_family else 2
    return weight


def _weigh_slash(setting: Context, start: int, name: str) -> float:
    """NIJL divides a name with it, but in a quotation it ends a line."""
    text = setting.text
    quoted = text.rfind("「", 0, start) > text.rfind("」", 0, start)
    family, *_, last = name.split("/")
    if not quoted:
        if setting.is_followed_by(start + len(name) - len(last), Type.ROLE) and len(last) < 2:
            return -4
        if len(family) > 5:
            return 0
        return max(1, 4.5 - name_shapes.person(name)) + 0.5 * (name.count("/") - 1)
    return 1 if family in listed("surnames") or family.endswith("屋") else -4


def _weigh_before(setting: Context, start: int) -> float:
    text = setting.text
    weight = _BEFORE.weigh(text, start)
    for end in range(start - 4, start + 1):
        if end in setting.ending:
            for other in setting.ending[end]:
                weight = max(weight, _leads_to_name(setting, other, text[end:start]))
    if ":" in text[max(0, start - 3) : start]:
        place = _IMPRINT_PLACE(text, max(0, start - 16), start)
        if place and (place[1].endswith("地不明") or places.is_place(setting, place[1])):
            return 4.6
    return weight


def _after_place(setting: Context, first: int, start: int) -> float:
    """An imprint or a signature gives the town or the address, then the name."""
    text = setting.text
    if start > first:
        return 1.0 * places.is_place(setting, text[first:start].rstrip("/住"))
    before = text[start - 1] in "・ " and _PLACE_BEFORE(text, max(0, start - LONGEST_NAME), start)
    return 2.0 if before and places.is_place(setting, before[1]) else 0


def _leads_to_name(setting: Context, other: Candidate, between: str) -> float:
    word = setting.text[other.start : other.end]
    if other.type is Type.DATE:
        return {",": 2.2, ", ": 2.8, " ": 1.5, "": 0.8}.get(between, 0)
    if other.type is Type.ROLE or (other.type is Type.PART and word[-1] in "序跋文"):
        if ":" in between and _FROM_ROLE(between):
            return 4.2
        if len(word) > 1 and word[-1] in "元者人林肆所師工屋":
            return 3.1 if between in ("", "の", "である") or _FROM_ROLE(between) else 0
        return 2.2 if between in ("は", "は、") else 0
    if setting.senses.get(word, 0) & Sense.OFFICE:
        return {"": 3.1, ":": 4.2, "の": 2.7, "・": 1.5, " ": 2}.get(between, 0)
    return 0


def _weigh_after(setting: Context, end: int, *, whole: bool) -> float:
    return max(_role_after(setting, end), _AFTER.weigh(setting.text, end) if whole else 0)


def _role_after(setting: Context, end: int) -> float:
    text = setting.text
    weight = 0.0
    if end > setting.last_start:
        return weight
    for other in setting.starting.get(end, ()):
        weight = max(weight, _follows_name(setting, other, ""))
    gap = _PARTICLE(text, end) or _TO_ROLE(text, end)
    if gap and gap[0]:
        for other in setting.starting.get(gap.end(), ()):
            weight = max(weight, _follows_name(setting, other, gap[0]))
    return weight


def _follows_name(setting: Context, other: Candidate, between: str) -> float:
    text = setting.text
    word = text[other.start : other.end]
    if other.type is Type.ROLE:
        signs = (
            word in "書誌記題" and text.startswith(("之", "」", " ;"), other.end) and " " in text
        )
        weight = 3.6 if len(word) > 1 or word in TELLING_ROLES or "/" in between or signs else 1.3
    elif other.type is Type.PART and word.lstrip("自後")[:1] in ("序", "跋", "叙", "識"):
        weight = 3.4
    elif other.type is Type.TERM and word[0] in "自改再新求刊" and not between:
        weight = 3.2 if word[0] == "自" else 2
    else:
        return 0
    if text.startswith((":", "〈"), other.end) or word[-1] in "者人":
        return 0
    if _PARTICLE(between):
        return weight * (0.75 if between == "が" else 0.55)
    runs_on = RUN.match(text, other.end) and other.end not in setting.starting
    if _IS_HIRAGANA(text, other.end) or (runs_on and text[other.end] not in "之也并並"):
        return weight * 0.45
    return weight * (0.7 if between == " " and len(word) > 1 else 1)
