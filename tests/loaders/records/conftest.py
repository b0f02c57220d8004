import pytest

from tests.loaders.records.loaded import Loaded


@pytest.fixture
def load(write):
    """The file has no suffix, so only its content can tell its kind."""
    return lambda content, **options: Loaded(write("books", content), **options)
