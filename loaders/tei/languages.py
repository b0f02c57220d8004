"""Language tags, and the scripts of names and titles."""

import re

from ontology.nodes import is_language_tag

# The tag, the language's name for itself, and the three-letter codes that files use in its place.
_LANGUAGES = (
    ("ar", "العربية", "ara"),
    ("bo", "བོད་ཡིག", "bod tib"),
    ("de", "Deutsch", "deu ger"),
    ("el", "Ελληνικά", "ell gre"),
    ("en", "English", "eng"),
    ("es", "español", "spa"),
    ("fa", "فارسی", "fas per"),
    ("fr", "français", "fra fre"),
    ("he", "עברית", "heb"),
    ("hi", "हिन्दी", "hin"),
    ("id", "Indonesia", "ind"),
    ("it", "italiano", "ita"),
    ("ja", "日本語", "jpn"),
    ("km", "ខ្មែរ", "khm"),
    ("ko", "한국어", "kor"),
    ("la", "Latina", "lat"),
    ("lzh", "漢文", ""),
    ("mn", "монгол", "mon"),
    ("nl", "Nederlands", "nld dut"),
    ("pi", "Pāli", "pli"),
    ("pt", "português", "por"),
    ("ru", "русский", "rus"),
    ("sa", "Saṃskṛtam", "san"),
    ("ta", "தமிழ்", "tam"),
    ("th", "ไทย", "tha"),
    ("tr", "Türkçe", "tur"),
    ("vi", "Tiếng Việt", "vie"),
    ("zh", "中文", "zho chi"),
)
_SHORT = {code: tag for tag, _, codes in _LANGUAGES for code in codes.split()}
_NAMES = {tag: name for tag, name, _ in _LANGUAGES}
_REGION = re.compile("^([a-z]+(?:-[A-Za-z]{4})?)-[A-Za-z]{2}$")
_NOT_LATIN = re.compile("(?=\\w)[^\x00-\u036f\u1d00-\u1eff\u2000-\u2bff\uff00-\uff5e]")

#: Those that are written in Chinese characters.
EAST_ASIAN = ("zh", "lzh", "ja", "ojp", "ko")


def language_tag(code: str | None) -> str:
    """`ja` for `jpn` or `ja-JP`. Empty if the code is none, or means no language."""
    first, hyphen, rest = (code or "").strip().replace("_", "-").partition("-")
    tag = _REGION.sub(r"\1", _SHORT.get(first.lower(), first.lower()) + hyphen + rest)
    return tag if tag != "und" and is_language_tag(tag) else ""


def primary(tag: str) -> str:
    """`ja` for `ja-Latn`."""
    return tag.partition("-")[0]


def is_listed(tag: str) -> bool:
    return tag in _NAMES


def language_name(tag: str) -> str:
    return _NAMES.get(primary(tag), tag)


def is_latin(text: str) -> bool:
    return not _NOT_LATIN.search(text)
