import pytest

from kg.checking.checker import Checker
from kg.checking.owl.reasoner import Reasoner
from tests.kg.checking.support import turtle


@pytest.fixture(scope="session")
def reasoner():
    """One for all the tests, since to start Java costs more than most checks."""
    with Reasoner(seconds=120, memory_mb=1024) as started:
        yield started


@pytest.fixture
def check(reasoner, write):
    """Checks Turtle, which needs no prefixes and starts on line 2 of `data.ttl`."""

    def check_turtle(text, **options):
        return Checker(reasoner=reasoner, **options).check_files([write("data.ttl", turtle(text))])

    return check_turtle
