import pytest

from loaders.notes import Extractor
from loaders.terms import Vocabulary


@pytest.fixture(scope="session")
def extractor():
    return Extractor(Vocabulary())
