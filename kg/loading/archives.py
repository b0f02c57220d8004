"""A zip or tar file, unpacked so that it loads as a folder does."""

import lzma
import re
import shutil
import stat
import tarfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from kg.common.paths import is_hidden
from kg.errors import InputError
from kg.storage.scratch import scratch_folder
from loaders.contract import InputLimits
from loaders.errors import Message
from loaders.file_types import is_archive
from loaders.tables.encodings import of_names

MOST_MEMBERS = 100_000
_MOST_LEVELS = 32
_LONGEST_NAME_BYTES = 255

_ENCRYPTED, _NAME_IS_UTF_8 = 0x1, 0x800
_SUFFIX = re.compile(r"(?i)(\.tar)?\.\w+$")
_DRIVE = re.compile("[A-Za-z]:")
_SYSTEM_NAMES = ("__macosx", "thumbs.db", "desktop.ini")
_BY_HAND = "Unpack it yourself, and load the folder."
_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
    *(EOFError, NotImplementedError, UnicodeError),
)


class _Member(NamedTuple):
    #: Bytes where the archive does not say how they are encoded.
    name: str | bytes
    size: int
    #: None for a link or a device.
    open: Callable[[], IO[bytes] | None] | None


@dataclass
class Inputs:
    """What a load is to read, with a temporary folder in the place of each archive."""

    paths: list[Path]
    #: For each temporary file or folder: its name in messages, and the origin of its sources.
    places: dict[Path, str]
    origins: dict[Path, str]
    #: Links and devices, which are not unpacked.
    irregular: list[Path]


@contextmanager
def unpacked(
    paths: Sequence[Path], urls: Mapping[Path, str], limits: InputLimits
) -> Iterator[Inputs]:
    """`urls` says from where the paths that are downloads came."""
    inputs = Inputs([], dict(urls), dict(urls), [])
    with ExitStack() as stack:
        for path in paths:
            if not path.is_file() or not is_archive(path):
                inputs.paths.append(path)
                continue
            stem = _SUFFIX.sub("", path.name).strip(".") or "archive"
            root = stack.enter_context(scratch_folder()).resolve() / stem
            inputs.irregular += _unpack(path, root, limits)
            # An archive of one folder stands for that folder.
            entries = list(root.iterdir())
            inputs.paths.append(entries[0] if len(entries) == 1 and entries[0].is_dir() else root)
            inputs.places[root] = urls.get(path, str(path))
            inputs.origins[root] = urls.get(path, str(path.resolve()))
        yield inputs


def _unpack(archive: Path, root: Path, limits: InputLimits) -> list[Path]:
    """Fill the new folder `root`. Returns what is no regular file."""
    if archive.stat().st_size > limits.file_size_mb << 20:
        cause, remedy = (
            "the file is larger than {most} MB",
            "Split it, or raise limits.file_size_mb.",
        )
        raise InputError(archive, None, cause, remedy, most=limits.file_size_mb)
    root.mkdir()
    irregular = []
    with _opened(archive) as found:
        members = list(_within_limits(archive, found, limits))
        for member, name in zip(members, _names(archive, members), strict=True):
            if not (parts := _parts(archive, name)):
                continue
            if member.open and (content := member.open()):
                with content:
                    _write(archive, name, content, root.joinpath(*parts))
            else:
                irregular.append(root.joinpath(*parts))
    return irregular


@contextmanager
def _opened(archive: Path) -> Iterator[Iterator[_Member]]:
    try:
        with archive.open("rb") as file:
            is_zip = file.read(2) == b"PK" and not tarfile.is_tarfile(archive)
        if is_zip:
            with zipfile.ZipFile(archive) as zipped:
                yield _zip_members(archive, zipped)
        else:
            with tarfile.open(archive, encoding="utf-8") as tar:
                yield _tar_members(tar)
    except (*_DAMAGE, OSError) as error:
        # gzip and bz2 raise OSError for damage, with no number. One with a number is the disk's.
        if isinstance(error, OSError) and error.errno:
            raise
        cause = "this archive is damaged, or packed in a way that is not read ({error})"
        remedy = "Copy it again. Or unpack it yourself, and load the folder."
        raise InputError(archive, None, cause, remedy, error=str(error)[:200]) from None


def _zip_members(archive: Path, zipped: zipfile.ZipFile) -> Iterator[_Member]:
    for info in zipped.infolist():
        if info.flag_bits & _ENCRYPTED:
            raise InputError(archive, None, "this archive has a password", _BY_HAND)
        name = info.orig_filename
        is_link = stat.S_ISLNK(info.external_attr >> 16)
        yield _Member(
            name if info.flag_bits & _NAME_IS_UTF_8 else name.encode("cp437"),
            info.file_size,
            None if is_link else partial(zipped.open, info),
        )


def _tar_members(tar: tarfile.TarFile) -> Iterator[_Member]:
    for info in tar:
        name = f"{info.name}{'/' * info.isdir()}".encode(errors="surrogateescape")
        yield _Member(name, info.size, partial(tar.extractfile, info) if info.isfile() else None)


def _within_limits(
    archive: Path, members: Iterator[_Member], limits: InputLimits
) -> Iterator[_Member]:
    """Neither library gives more of a member than its stated size."""
    total = 0
    for count, member in enumerate(members, 1):
        if (total := total + member.size) > limits.unpacked_size_mb << 20:
            cause = "this archive unpacks to more than {most} MB"
            remedy = "Unpack it yourself, or raise limits.unpacked_size_mb."
            raise InputError(archive, None, cause, remedy, most=limits.unpacked_size_mb)
        if count > MOST_MEMBERS:
            cause = "this archive holds more than {most:,} files"
            raise InputError(archive, None, cause, _BY_HAND, most=MOST_MEMBERS)
        yield member


def _names(archive: Path, members: Sequence[_Member]) -> list[str]:
    """One program wrote all the names, so together they show their encoding best."""
    codec = of_names([each.name for each in members if isinstance(each.name, bytes)])
    if not codec:
        cause = "the names in this archive are in neither UTF-8 nor CP932"
        raise InputError(archive, None, cause, _BY_HAND)
    return [x.name.decode(codec) if isinstance(x.name, bytes) else x.name for x in members]


def _parts(archive: Path, name: str) -> list[str]:
    """The steps of a file's path. No steps for a folder, or for what a system adds unasked."""
    path = unicodedata.normalize("NFC", name).replace("\\", "/")
    parts = [part for part in path.split("/") if part not in ("", ".")]
    if path.endswith("/") or not parts:
        return []
    if path.startswith("/") or ".." in parts or _DRIVE.fullmatch(parts[0]):
        raise _bad_name(archive, name, Message("leads out of the archive"))
    if len(parts) > _MOST_LEVELS or max(len(part.encode()) for part in parts) > _LONGEST_NAME_BYTES:
        raise _bad_name(archive, name, Message("is too long"))
    if "\0" in path:
        raise _bad_name(archive, name, Message("has a zero byte"))
    return [] if any(is_hidden(x) or x.lower() in _SYSTEM_NAMES for x in parts) else parts


def _write(archive: Path, name: str, content: IO[bytes], path: Path) -> None:
    with suppress(FileExistsError, NotADirectoryError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            return shutil.copyfileobj(content, file)
    raise _bad_name(archive, name, Message("is in the archive twice"))


def _bad_name(archive: Path, name: str, fault: Message) -> InputError:
    remedy = "Pack the files again, with ordinary paths."
    return InputError(
        archive, None, "the path {name!r} {fault}", remedy, name=name[:200], fault=fault
    )
