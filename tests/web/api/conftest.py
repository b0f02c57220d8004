import pytest

from tests.support.claims import COMMENTARY, SUTRA, table
from tests.support.writers import staffed


@pytest.fixture(scope="module")
def desk(make_site, tmp_path_factory):
    """A served site with two texts, a file of claims, two editors and a curator."""
    folder = tmp_path_factory.mktemp("files")
    (folder / "sutra.xml").write_text(SUTRA)
    (folder / "commentary.xml").write_text(COMMENTARY)
    (folder / "filed.csv").write_text(table("one,T1710,refers to,T0251,A"))
    with staffed(make_site(*folder.iterdir())) as served:
        yield served
