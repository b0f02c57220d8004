import pytest

from kg.cli.demo import SAMPLE
from tests.support.claims import COMMENTARY, SUTRA


@pytest.fixture
def texts(make_site, write):
    """A site with a short sutra and its commentary, as the sources `sutra` and `commentary`."""
    return make_site(write("sutra.xml", SUTRA), write("commentary.xml", COMMENTARY))


@pytest.fixture(scope="session")
def claims_sample(make_site):
    """Only the part of the sample that its claims need. Never to be changed."""
    return make_site(*SAMPLE.glob("heart-sutra*.xml"), SAMPLE / "canon.csv", SAMPLE / "claims.csv")
