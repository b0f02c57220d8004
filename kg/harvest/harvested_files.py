"""The file that a site keeps for a harvested source: one OAI-PMH response with all its records.

Its `responseDate` is where the next harvest begins. So a revert or a backup needs no other state.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from kg.harvest.repository import entry
from loaders.contract import InputLimits
from loaders.records.xml_stream import elements

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"


class Harvested(NamedTuple):
    url: str
    prefix: str
    set_spec: str
    #: The datestamp up to which it has every change.
    reached: str


def write_file(path: Path, harvested: Harvested, records: Iterable[bytes]) -> None:
    request = etree.Element("request", verb="ListRecords", metadataPrefix=harvested.prefix)
    request.text = harvested.url
    if harvested.set_spec:
        request.set("set", harvested.set_spec)
    head = f'<OAI-PMH xmlns="{_NAMESPACE}"><responseDate>{harvested.reached}</responseDate>'
    with path.open("wb") as file:
        file.write(head.encode() + etree.tostring(request) + b"<ListRecords>\n")
        file.writelines(record + b"\n" for record in records)
        file.write(b"</ListRecords></OAI-PMH>\n")


def read_head(path: Path, limits: InputLimits) -> Harvested:
    found = islice(elements(path, ("responseDate", "request"), limits), 2)
    (reached, _), (url, request) = ((each.text or "", dict(each.items())) for each in found)
    return Harvested(url, str(request["metadataPrefix"]), str(request.get("set", "")), reached)


def read_records(path: Path, limits: InputLimits) -> Iterator[tuple[str, bytes | None]]:
    found = elements(path, ("record",), limits)
    return (entry(each) for each in found if each.getparent() is not None)
