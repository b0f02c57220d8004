"""Which encoding a table is in, where the file does not say."""

import codecs
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from loaders.errors import InputError
from loaders.text_files import marked_encoding
from loaders.variants import fold

_SAMPLE_BYTES = 256 * 1024
_CHUNK_BYTES = 1 << 20
_MOST_UTF_8_BY_CHANCE = 5

_NAMES = {"cp932": "CP932 (Shift_JIS)", "euc_jp": "EUC-JP", "cp1252": "Windows-1252"}
_REMEDY = (
    'Save the file as UTF-8 ("CSV UTF-8" in Excel). For a catalogue, you can instead name its '
    "encoding (gbk, big5, cp949, cp1251…) in a mapping: see `tenseki mapping --encoding`."
)
# Python has these beside the encodings of files, and they can give what is not text.
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7")

_KANA = re.compile("[ぁ-ゖァ-ヺ]{2}")
KANJI = re.compile("[一-鿿]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")
# What text in one encoding looks like when it is read in another.
_ODD_IN_JAPANESE = re.compile(
    "[\x80-\x9f\ue000-\uf8ff]|(?<=[A-Za-z])[一-鿿｡-ﾟ](?![^\x00-\x7f])"
    "|(?<![^\x00-\x7f])[一-鿿｡-ﾟ](?=[a-z])|(?<=[一-鿿])[｡-ﾟ]|[｡-ﾟ](?=[一-鿿])|[｡､･]{2}"
)
_ODD_IN_WESTERN = re.compile(
    "[ƒˆ˜‰‹›¤¦¨¬¯´¸‚]|[^\x00-\x7f’“”«»\xa0–—…]{3,}|[¡-¿†‡][¡-ÿ]|[À-ÿ][¡-©®-¹¼-¿]"
    "|(?<![A-Za-z])[^\x00-\x7f]{2,}(?![A-Za-z])|(?<=[a-z])[ŠŒŽŸÀ-ÖØ-Þ]"
    "|(?<=[A-Za-z])[†‡¡-¬±-³¹-¿](?=[a-z])"
)


class Encoding(NamedTuple):
    codec: str
    #: Whether nothing in the text bears the choice out, so that it must not be read unasked.
    guessed: bool = False

    @property
    def name(self) -> str:
        return _NAMES.get(self.codec, self.codec.removesuffix("-sig").upper())


def of_file(path: Path) -> Encoding:
    sample = _sample(path)
    if encoding := _marked(sample) or _unmarked(sample):
        return encoding
    cause = "the text is in none of UTF-8, UTF-16, CP932, EUC-JP and Windows-1252"
    line = _first_fault(path, _nearest(sample)) or _first_fault(path, "ascii")
    raise InputError(path, line, cause, _REMEDY)


def stated(path: Path, name: str) -> Encoding:
    try:
        "".encode(name)
        if codecs.lookup(name).name in _NOT_FOR_FILES:
            raise LookupError(name)
    except (LookupError, ValueError):
        remedy = "Give one such as utf-8, cp932, euc-jp, gb18030 or big5."
        raise InputError(path, None, f"{name} is no known encoding", remedy) from None
    # A site remembers a mapping, and the table may since have been saved as Unicode.
    if unicode := marked_encoding(sample := _sample(path)):
        return Encoding(unicode)
    text = _decode(sample, "utf-8", "replace")
    if "\ufffd" not in text and len(_NOT_ASCII.findall(text)) > _MOST_UTF_8_BY_CHANCE:
        return Encoding("utf-8")
    # What people call Shift_JIS has Windows's additions.
    codec = codecs.lookup(name).name
    return Encoding("cp932" if codec == "shift_jis" else codec)


def of_head(head: bytes) -> Encoding:
    """Near enough to read the headers."""
    return _marked(head) or _unmarked(head) or Encoding(_nearest(head))


def of_names(names: list[bytes]) -> str | None:
    """The codec of the file names in an archive. None if none is sure to be right."""
    joined = b"\n".join(names)
    with suppress(UnicodeError):
        joined.decode()
        return "utf-8"
    with suppress(UnicodeError):
        if _oddness(joined.decode("cp932"), "cp932") <= 0.2:
            return "cp932"
    # Western Windows: letters with accents, one here and there among plain ones.
    beyond = re.findall(r"[^\x00-\x7f]+", joined.decode("cp850"))
    return "cp850" if all(len(run) == 1 and run.isalpha() for run in beyond) else None


def undecodable(path: Path, encoding: Encoding) -> InputError:
    cause = f"these bytes are not {encoding.name}, as the rest of the file is"
    return InputError(path, _first_fault(path, encoding.codec), cause, _REMEDY)


def uncertain(path: Path) -> InputError:
    cause = "the text is not Unicode, and could be in more than one encoding"
    return InputError(path, _first_fault(path, "ascii"), cause, _REMEDY)


def _sample(path: Path) -> bytes:
    """The first bytes that tell anything, however far into the file they are."""
    with path.open("rb") as file:
        sample = file.read(_SAMPLE_BYTES)
        while sample and sample.isascii() and not _marked(sample):
            sample = file.read(_SAMPLE_BYTES)
        return sample + file.readline(_SAMPLE_BYTES)


def _marked(head: bytes) -> Encoding | None:
    codec = marked_encoding(head) or ("iso2022_jp_ext" if b"\x1b$B" in head else None)
    return Encoding(codec) if codec else None


def _unmarked(sample: bytes) -> Encoding | None:
    # Damaged UTF-8 is still UTF-8: other encodings seldom form its sequences by chance.
    text = _decode(sample, "utf-8", "replace")
    if 3 * text.count("\ufffd") <= len(_NOT_ASCII.findall(text)):
        return Encoding("utf-8")
    readings = []
    for codec in _NAMES:
        try:
            text = _decode(sample, codec, errors_for(codec))
        except UnicodeDecodeError:
            continue
        readings.append((_oddness(text, codec), codec, text))
    if not readings:
        return None
    oddness, codec, text = min(readings, key=lambda reading: reading[0])
    if oddness > 0.4:
        return None
    return Encoding(codec, guessed=oddness > 0.2 or (codec == "euc_jp" and not _is_japanese(text)))


def _is_japanese(text: str) -> bool:
    """GBK and CP949 read as EUC-JP too, but as kanji taken at random.

    Four in ten of those are in the extractor's word lists, against nine in ten of real text.
    """
    kanji = KANJI.findall(fold(text))
    usual = sum(map(_usual_kanji().__contains__, kanji))
    return usual - 2 * (len(kanji) - usual) >= (0 if _KANA.search(text) else 5)


@cache
def _usual_kanji() -> frozenset[str]:
    lists = Path(__file__).parents[1].glob("notes/words/*.txt")
    return frozenset("".join(path.read_text("utf-8") for path in lists))


def _oddness(text: str, codec: str) -> float:
    """The share of the characters beyond ASCII that real text would hardly have."""
    beyond = _NOT_ASCII.findall(text)
    if codec == "cp1252":
        return sum(map(len, _ODD_IN_WESTERN.findall(text))) / (len(beyond) or 1)
    rare = sum(map(_is_rare, beyond))
    return (len(_ODD_IN_JAPANESE.findall(text)) + rare / 4) / (len(beyond) or 1)


@cache
def _is_rare(character: str) -> bool:
    """Whether it lies outside the kana, symbols and first level of kanji of JIS X 0208."""
    code = character.encode("cp932", "ignore")
    return len(code) != 2 or code > b"\x98\x72"


def _nearest(sample: bytes) -> str:
    codecs_ = ("utf-8", "cp932", "euc_jp")
    return min(codecs_, key=lambda codec: _decode(sample, codec, "replace").count("\ufffd"))


def _decode(sample: bytes, codec: str, errors: str) -> str:
    """A sample may end within a character."""
    return codecs.getincrementaldecoder(codec)(errors).decode(sample)


def _first_fault(path: Path, codec: str) -> int | None:
    decoder = codecs.getincrementaldecoder(codec)("replace")
    line = 1
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            before, fault, _ = decoder.decode(chunk).partition("\ufffd")
            line += before.count("\n")
            if fault:
                return line
    return line if decoder.decode(b"", final=True) else None


def errors_for(codec: str) -> str:
    """The error handler to decode with."""
    return "tenseki-cp51932" if codec == "euc_jp" else "strict"


def _windows_extension(error: UnicodeError) -> tuple[str, int]:
    """EUC-JP as Windows writes it has CP932's extra rows (Ⅲ, ①, 髙), which Python's lacks."""
    assert isinstance(error, UnicodeDecodeError)
    code = error.object[error.start : error.start + 2]
    if len(code) < 2 or code[0] not in b"\xad\xf9\xfa\xfb\xfc" or not 0xA1 <= code[1] <= 0xFE:
        raise error
    lead, trail = divmod((code[0] - 0xA1) * 94 + code[1] - 0xA1, 188)
    shifted = bytes((lead + (0x81 if lead < 31 else 0xC1), trail + (0x40 if trail < 63 else 0x41)))
    return shifted.decode("cp932"), error.start + 2


codecs.register_error("tenseki-cp51932", _windows_extension)
