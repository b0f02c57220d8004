import gzip
import random

import pytest

from kg.errors import DamageError
from kg.storage import difference, gzip_members, statements
from loaders.contract import Statements

GRAPH = "<x:g>"


def quad(number):
    return f"<x:s{number}>", "<x:p>", f'"法華 {number}"', GRAPH


def written(path, *parts):
    with path.open("wb") as file:
        for part in parts:
            groups = [Statements(line, [quad(each)[:3]]) for line, each in enumerate(part, 1)]
            gzip_members.write_member(file, map(str.encode, statements.serialise(groups, GRAPH)))
    return path


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(gzip_members, "_BLOCK_BYTES", 100)


def test_members_are_one_text_to_any_gzip_reader(tmp_path):
    path = written(tmp_path / "a", range(300), [], range(300, 400))
    assert gzip.decompress(path.read_bytes()) == b"".join(statements.read_chunks(path))
    assert list(statements.read_quads(path)) == list(map(quad, range(400)))
    origin, last = list(statements.read_with_origins(path))[-1]
    assert (origin.line, last) == (100, quad(399))


@pytest.mark.parametrize(
    "damage", [lambda x: x[:-9], lambda x: x[:70] + b"?" + x[71:], bytes.upper]
)
def test_a_damaged_file_is_never_read_as_a_shorter_one(tmp_path, damage):
    path = written(tmp_path / "a", range(300))
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(DamageError, match="damaged"):
        list(statements.read_quads(path))


@pytest.mark.parametrize("seed", range(30))
def test_the_difference_of_two_files_is_that_of_their_sets(tmp_path, seed):
    chance = random.Random(seed)
    parts = [chance.choices(range(150), k=chance.randrange(60)) for _ in range(5)]
    old, new = (chance.sample(parts, chance.randrange(1, 5)) for _ in "ab")
    new[0] = [each for each in new[0] if chance.random() < 0.9]
    before, after = ({quad(each) for part in side for each in part} for side in (old, new))
    paths = written(tmp_path / "old", *old), written(tmp_path / "new", *new)
    removed, added = difference.compare(*paths, len(before - after))
    assert (sorted(removed), set(added)) == (sorted(before - after), after - before)
    assert not removed or difference.compare(*paths, len(removed) - 1) is None


def test_a_line_put_in_at_the_top_of_a_long_file_costs_little_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(difference, "_MOST_HELD", 200)
    old = written(tmp_path / "old", range(1, 3000))
    removed, added = difference.compare(old, written(tmp_path / "new", range(2999)), 10)
    assert (removed, list(added)) == ([quad(2999)], [quad(0)])
    assert difference.compare(old, written(tmp_path / "turned", range(2999, 0, -1)), 10) is None
