import pytest

from tests.support.tei import Loaded, tei


@pytest.fixture
def read(write):
    """Loads a TEI file made from the parts given."""
    return lambda *parts, **more: Loaded(write("edition.xml", tei(*parts, **more)))
