"""What a site keeps for ever, by content hash: loaded files, statements, versions of texts."""

import hashlib
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from kg.storage.disk import sync
from kg.storage.gzip_members import key_of, write_member


class Files:
    """The kept files. A draft's new ones wait in `staging` until it is published."""

    def __init__(self, folder: Path, staging: Path | None = None) -> None:
        self._folder = folder
        self._staging = staging

    def path(self, key: str) -> Path:
        if self._staging and (self._staging / key).exists():
            return self._staging / key
        return self._folder / key[:2] / key

    def keep(self, original: Path, key: str | None = None) -> str:
        """Keep a copy of a file, under its SHA-256."""
        key = key or sha256_of(original)
        if not self.path(key).exists():
            shutil.copyfile(original, self._staged(key))
        return key

    def keep_bytes(self, content: bytes) -> str:
        key = hashlib.sha256(content).hexdigest()
        if not self.path(key).exists():
            self._staged(key).write_bytes(content)
        return key

    def keep_zipped(self, pieces: Iterable[str], key: str | None = None) -> str:
        """Keep text, gzipped, under a hash of its plain form unless given a key."""
        partial = self._staged(f".{secrets.token_hex(8)}")
        with partial.open("wb") as file:
            write_member(file, map(str.encode, pieces))
        return self.take(partial, key or key_of(partial))

    def take(self, path: Path, key: str) -> str:
        """Keep a file that was written in the draft's folder, by moving it."""
        if self.path(key).exists():
            path.unlink()
        else:
            path.rename(self._staged(key))
        return key

    def staged(self) -> list[Path]:
        """The new files, each named by its key."""
        return sorted(self._staging.glob("*")) if self._staging else []

    def publish(self) -> None:
        """Move the staged files in among the kept ones."""
        if not self._staging or not self._staging.exists():
            return
        folders = {self._folder}
        for staged in list(self._staging.iterdir()):
            folder = self._folder / staged.name[:2]
            folder.mkdir(exist_ok=True)
            sync(staged)
            staged.rename(folder / staged.name)
            folders.add(folder)
        for folder in folders:
            sync(folder)
        self._staging.rmdir()

    def _staged(self, name: str) -> Path:
        assert self._staging, "only a draft keeps new files"
        self._staging.mkdir(exist_ok=True)
        return self._staging / name


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
