"""The dynasty that begins a Chinese byline: `(唐)李白撰`, `唐 玄奘譯`, `明王世貞撰`.

Most dynasties of one character are family names too, or begin Japanese ones, as in 宋応星 and
清水浜臣. So one that is not in brackets counts only where the name or the role bears it out.
"""

import re
from collections.abc import Collection

from loaders.catalogue.lexicon import Lexicon
from loaders.names import DYNASTY
from loaders.variants import fold

_MARKED = re.compile(
    rf"[(\[【]({DYNASTY})代?[)\]】]|(?<![^\s;,|、．・\[])(?!日本・)({DYNASTY})[・·•](?=[一-鿿]{{2}})"
)
_LEADING = re.compile(rf"({DYNASTY})( ?)(?=[一-鿿].)")
_IS_DYNASTY = re.compile(DYNASTY).fullmatch
# These also begin the names of bodies, such as 朝鮮総督府.
_COUNTRIES = ("日本", "朝鮮", "高麗", "新羅", "百済", "五代", "民国", "戦国", "大明")
_SELDOM_FAMILIES = "唐宋元明清隋遼辽漢汉晋晉蜀"
_JAPANESE = re.compile("日本|朝鮮|[清明元唐金][水原田石子木沢澤井治山]").match
_FEWEST_BYLINES = 3
_OF_A_BYLINE = re.compile(
    rf"\((?:{DYNASTY})\)[一-鿿]|菩薩[造集撰說説釋釈]|尊者.*造"
    rf"|(?:^| )(?!{'|'.join(_COUNTRIES)}|民國|戰國)(?:{DYNASTY})(?<=[一-鿿]{{2}}) ?[一-鿿]{{3}}"
    rf"|(?:^| )[{_SELDOM_FAMILIES}] [一-鿿]{{2}}(?![著作画筆]$)[一-鿿．、][^/]*$"
    rf"|(?<=[一-鿿]{{3}}) +(?:{DYNASTY})(?: [一-鿿]{{3}}|[一-鿿]{{2,}}譯)"
)
# Chinese family names, without those that are common in Japanese names.
_FAMILY = re.compile(
    "[王李張张劉刘陳陈楊杨黄趙赵周呉徐孫孙朱馬马胡郭何羅罗鄭郑梁謝谢宋唐許许韓韩馮冯鄧曹彭曾曽蕭蘇苏"
    "潘袁蔡蒋余杜葉叶程魏呂吕丁沈姚盧姜崔鍾譚陸陆汪范廖賈夏韋傅鄒孟熊秦邱尹薛閻段雷侯陶賀顧顾毛郝龔"
    "邵銭钱厳戴孔湯凌屠施洪倪兪荀鮑褚班虞焦茅阮恵紀]|欧陽|司馬|諸葛|皇甫"
)
# How the names of monks begin.
_MONK = re.compile("[釈释僧竺曇慧法支]|[智道宝仏](?!.*[郎衛])|沙門|三蔵|比丘")
_INDIAN = re.compile("^金剛|(?:菩薩|論師|尊者)$")
_TITLE = re.compile(
    "(?:[中西南北]?(?:天竺|印度)|西天|[罽于]..|月[氏支])?国?"
    "(?:三蔵(?:法師|沙門)?|沙門|比丘) ?(?=..)"
)
# Authors whose family name is that of a dynasty.
_NAMESAKES = frozenset(
    """宋応星 宋之問 宋敏求 宋若昭 宋翔鳳 宋時烈 宋浚吉 宋希璟 宋紫石 宋紫山 唐順之 唐汝詢 唐慎微
    唐伯虎 唐仲友 唐彦謙 元好問""".split()  # noqa: SIM905
)


def in_parentheses(text: str) -> str:
    """With each dynasty that brackets or a dot mark written as `(唐)`."""
    return _MARKED.sub(lambda match: f"({match[1] or match[2]})", text)


def is_dynasty(word: str) -> bool:
    return bool(_IS_DYNASTY(word))


def may_begin(text: str) -> bool:
    return bool(_LEADING.match(text))


def are_bylines(cells: Collection[str]) -> bool:
    """Whether so many of a column's cells begin like a dynasty that they must be bylines."""
    leads = [_LEADING.match(cell) for cell in cells if not _JAPANESE(cell)]
    # Many a Chinese or Korean author is called 金 or 陳, but few have these names.
    found = [each[1] for each in leads if each]
    telling = [each for each in found if len(each) > 1 or each in _SELDOM_FAMILIES]
    return len(found) >= max(_FEWEST_BYLINES, len(cells) / 2) and len(set(telling)) > 1


def is_byline(text: str) -> bool:
    """Whether a statement is in the Chinese manner, whatever its names are."""
    return bool(_OF_A_BYLINE.search(text))


def divide(name: str, role: str, lexicon: Lexicon, *, in_byline: bool) -> tuple[str, str] | None:
    """The dynasty and the name. `role` is the one that the name runs on into, if any."""
    match = _LEADING.match(name + role)
    if not match:
        return None
    dynasty, is_spaced, rest = fold(match[1]), bool(match[2]), name[match.end() :]
    is_whole = _is_chinese(fold(rest), lexicon)
    if len(rest) < 2 or dynasty + fold(rest) in _NAMESAKES:
        return None
    if len(dynasty) > 1:
        fits = in_byline or dynasty not in _COUNTRIES or (is_whole and dynasty != "日本")
        fits = fits or (is_spaced and (bool(role) or dynasty == "朝鮮"))
    elif is_spaced:
        # 金 智賢 著 is a modern author, though a monk might have that name.
        is_old = dynasty in _SELDOM_FAMILIES or role not in ("", "著")
        fits = in_byline or role.endswith("譯") or lexicon.is_person(rest) or (is_whole and is_old)
    elif _is_other_name(name, lexicon):
        fits = False
    else:
        is_likely = dynasty in _SELDOM_FAMILIES and is_whole
        translates = role.endswith("譯") and dynasty in "唐宋晋"
        fits = in_byline or dynasty == "隋" or is_likely or translates or lexicon.is_person(rest)
        fits = fits and (in_byline or bool(role))
    return (match[1], rest) if fits else None


def may_have_one(name: str, role: str, lexicon: Lexicon) -> bool:
    """Whether a name that was left whole is as likely a dynasty and a name: 唐一行撰."""
    return (
        2 < len(name) < 5
        and name[0] in _SELDOM_FAMILIES
        and role[-1:] in ("撰", "述", "譯", "輯", "註", "注", "編", "校")
        and not (fold(name) in _NAMESAKES or _is_other_name(name, lexicon))
    )


def without_title(name: str) -> str:
    """`玄奘`, for `三藏法師玄奘`."""
    title = _TITLE.match(fold(name))
    return name[title.end() :] if title else name


def _is_other_name(name: str, lexicon: Lexicon) -> bool:
    """Whether it is a Japanese or Indian name that only begins like a dynasty."""
    if lexicon.family_name(name) or _INDIAN.search(fold(name)):
        return True
    return any(lexicon.is_person(name[:length]) for length in (2, 3, len(name)))


def _is_chinese(name: str, lexicon: Lexicon) -> bool:
    """Whether it is a whole name, and so needs no family name before it."""
    family = _FAMILY.match(name)
    has_family = family is not None and 0 < len(name) - family.end() < 3
    return has_family or bool(_MONK.match(name) or _TITLE.match(name)) or lexicon.is_person(name)
