"""Runs commands with ever less room: `python -m tests.kg.storage.full_disk METHOD SITE FOLDER`.

With `tmpfs`, FOLDER is a small file system of its own. With `rlimit`, no file may pass a size.
"""

import gc
import json
import os
import resource
import shutil
import sys
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from random import Random

from kg.errors import SiteError
from tests.kg.storage import writes
from tests.kg.storage.writes import litter, state_of
from tests.support.commands import in_this_process
from tests.support.sites import OpenSite

_MOST_BYTES = 1 << 22
_PAGE = 4096


@contextmanager
def ballast(folder, room):
    path = folder / "ballast"
    with path.open("wb") as file:
        os.posix_fallocate(file.fileno(), 0, max(1, shutil.disk_usage(folder).free - room))
    yield
    path.unlink()


@contextmanager
def size_limit(_, room):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    yield
    resource.setrlimit(resource.RLIMIT_FSIZE, before)


def rooms(seed, attempt, precision):
    """Try with no room, with a little, and then ever closer to just enough, to fail ever later."""
    random, low, high = Random(seed), 0, _MOST_BYTES
    for room in (0, random.randint(1, 4) * _PAGE):
        attempt(room)
    while high - low > precision:
        room = int(low + (high - low) * random.uniform(0.3, 0.5))
        low, high = (low, room) if attempt(room) else (room, high)


class Trial:
    def __init__(self, confine, original, folder):
        self.confine, self.folder, self.numbers = confine, folder, count(2)
        self.path = shutil.copytree(original, folder / "site")
        self.state, self.outcomes = state_of(self.path), {}
        tempfile.tempdir = tempfile.mkdtemp(dir=folder)

    def confined(self, room):
        # An earlier error's traceback may still hold a revision, which would not be pruned.
        gc.collect()
        return self.confine(self.folder, room)

    def command(self, room, *arguments):
        with self.confined(room):
            result = in_this_process([*map(str, arguments), "--site", str(self.path)], ".", {})
        assert result.returncode in (0, 2)
        return self.ended(arguments[0], result.stderr if result.returncode else None)

    def ended(self, name, error):
        assert not error or "was not made. Free some space" in error, error
        assert not litter(self.path), litter(self.path)
        assert not any(Path(tempfile.gettempdir()).iterdir())
        self.outcomes.setdefault(name, []).append(not error)
        return not error

    def load(self, room):
        old, n = self.state, next(self.numbers)
        done = self.command(room, "load", "--replace", *writes.files(OpenSite(self.path), n))
        self.state = state_of(self.path)
        assert self.state == (old.after(writes.load, n) if done else old)
        return done

    def edit(self, room):
        old, n, error = self.state, next(self.numbers), None
        with self.confined(room):
            try:
                writes.edit(OpenSite(self.path), n)
            except SiteError as refusal:
                error = str(refusal)
        self.state = state_of(self.path)
        assert self.state == (old if error else old.after(writes.edit, n))
        return self.ended("edit", error)

    def release(self, room):
        name = f"r{next(self.numbers)}"
        done = self.command(room, "release", name)
        assert (name in OpenSite(self.path).releases()) == done
        if done:
            assert state_of(self.path, name) == state_of(self.path)
            writes.edit(OpenSite(self.path), next(self.numbers))
        return done

    def backup(self, room):
        if done := self.command(room, "backup", copy := self.folder / "copy"):
            assert state_of(copy) == state_of(self.path)
            shutil.rmtree(copy)
        assert not copy.exists()
        return done


if __name__ == "__main__":
    gc.freeze()
    method, original, folder = sys.argv[1:]
    trial = Trial({"tmpfs": ballast, "rlimit": size_limit}[method], original, Path(folder))
    # What is written last is small, so only a real disk can fail there.
    precision = _PAGE if method == "tmpfs" else 64 * _PAGE
    rooms("load", trial.load, precision)
    rooms("edit", trial.edit, precision)
    with writes.as_if_large():
        for room in (20 * _PAGE, 100 * _PAGE, 400 * _PAGE, 800 * _PAGE, 8 * _MOST_BYTES):
            trial.load(room)
    for room in (0, _PAGE, _MOST_BYTES):
        trial.release(room)
    for room in (0, 100 * _PAGE, 8 * _MOST_BYTES):
        trial.backup(room)
    print(json.dumps(trial.outcomes))
