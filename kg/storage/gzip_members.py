"""Gzip files of several members, which are made apart and joined as bytes.

Each member's header gives its length and the SHA-256 of its text. So the members of a file can be
listed, compared and copied without unpacking them, while any gzip reader sees one text.
"""

import hashlib
import os
import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

from kg.errors import DamageError
from kg.storage.damage import damaged

# RFC 1952: deflate, no name or time, and an extra field `Tk` of 40 bytes.
_LEAD = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x2c\0Tk\x28\0"
_HEADER = struct.Struct(f"<{len(_LEAD)}sQ32s")
_TRAILER = struct.Struct("<II")
# Of statements, this unpacks to about 128 kB.
_BLOCK_BYTES = 1 << 13


class Member(NamedTuple):
    path: Path
    start: int
    length: int
    sha256: str

    def packed(self) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            file.seek(self.start)
            for left in range(self.length, 0, -_BLOCK_BYTES):
                yield file.read(min(left, _BLOCK_BYTES))

    def unpacked(self) -> Iterator[bytes]:
        """Its text, in blocks that may end anywhere."""
        unpacker = zlib.decompressobj(wbits=31)
        with suppress(zlib.error):
            yield from map(unpacker.decompress, self.packed())
        if not unpacker.eof:
            raise _damaged(self.path, self.start)


def write_member(file: IO[bytes], blocks: Iterable[bytes]) -> None:
    """Add a member to the end of the file."""
    start, sha256, crc, size = file.seek(0, os.SEEK_END), hashlib.sha256(), 0, 0
    packer = zlib.compressobj(level=1, wbits=-zlib.MAX_WBITS)
    file.write(bytes(_HEADER.size))
    for block in blocks:
        sha256.update(block)
        crc, size = zlib.crc32(block, crc), size + len(block)
        file.write(packer.compress(block))
    file.write(packer.flush() + _TRAILER.pack(crc, size % 2**32))
    length = file.tell() - start
    file.seek(start)
    file.write(_HEADER.pack(_LEAD, length, sha256.digest()))


def members_of(path: Path) -> list[Member]:
    members = []
    with path.open("rb", buffering=0) as file:
        start = 0
        while header := file.read(_HEADER.size):
            lead, length, sha256 = _HEADER.unpack(header.ljust(_HEADER.size))
            if lead != _LEAD or length < _HEADER.size:
                raise _damaged(path, start)
            members.append(Member(path, start, length, sha256.hex()))
            start = file.seek(start + length)
    return members


def key_of(path: Path) -> str:
    """A name that owes nothing to how well the text was packed."""
    hashes = "".join(member.sha256 for member in members_of(path))
    return f"{hashlib.sha256(hashes.encode()).hexdigest()}.gz"


def _damaged(path: Path, start: int) -> DamageError:
    return damaged(path.parents[2], path, f"is damaged after byte {start}")
