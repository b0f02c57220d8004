"""Each benchmark runs at toy size, where it raises if its peers' answers differ. No time counts."""

import os
from importlib import import_module

import pytest

from benchmarks import NAMES
from benchmarks.bench import SIZES, Bench
from benchmarks.figures import DisagreementError, Figure, agreed, at_least, at_most
from benchmarks.measuring import MissingPeerError

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("bench"), SIZES["toy"])


@pytest.mark.parametrize("name", NAMES)
def test_the_answers_agree(bench, name):
    try:
        figures = list(import_module(f"benchmarks.{name}").run(bench))
    except MissingPeerError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))
    assert figures
    assert all(figure.work in figure.row() for figure in figures)


def test_answers_that_differ_stop_a_benchmark():
    with pytest.raises(DisagreementError, match="records: 1 against 2"):
        agreed("records", 1, 2)


@pytest.mark.parametrize(
    ("target", "verdict"),
    [(at_most(2), "≤ 2: missed"), (at_most(3), "≤ 3: met"), (at_least(4), "≥ 4: missed")],
)
def test_a_figure_says_whether_its_target_is_met(target, verdict):
    row = Figure("Load", "s", 6, "a peer", 2, target).row()
    assert row == f"| Load | 6 s | a peer: 2 s | 3 | {verdict} |  |"
