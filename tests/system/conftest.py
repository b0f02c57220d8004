import pytest

from kg.cli.demo import SAMPLE
from tests.support.sites import OpenSite
from tests.support.visits import served
from tests.system.neighbours import neighbour

STRICT = """
proxies = ["127.0.0.1", "10.0.0.0/8"]

[limits]
file_size_mb = 5
document_size_mb = 1
unpacked_size_mb = 7
xml_depth = 20
json_depth = 20
rdf_depth = 5
scan_megapixels = 3
image_megapixels = 1
images_at_once = 1
lists_at_once = 1
write_size_mb = 1
upload_size_mb = 6
wait_seconds = 0.2
client_seconds = 3
sign_in_attempts = 2
query_seconds = 120
query_memory_mb = 200
query_size_kb = 32
query_depth = 10
result_size_mb = 30
search_hits = 2
queries_at_once = 1
queries_waiting = 0
"""


@pytest.fixture(scope="package")
def allowed():
    """The one host that `strict` may call."""
    with neighbour() as server:
        yield server


@pytest.fixture(scope="package")
def strict(make_site, allowed):
    """Behind a proxy on loopback, whose part the tests play."""
    site = make_site(SAMPLE / "heart-sutra.xml", SAMPLE / "heart-sutra-song")
    with served(site, f'service_hosts = ["{allowed.host}"]{STRICT}') as running:
        yield running


@pytest.fixture(scope="package")
def sample(sample_site, tmp_path_factory):
    """A copy of the sample site, behind a proxy on loopback."""
    copy = tmp_path_factory.mktemp("sample") / "site"
    sample_site.backup(copy)
    with served(OpenSite(copy), 'proxies = ["127.0.0.1"]') as running:
        yield running
