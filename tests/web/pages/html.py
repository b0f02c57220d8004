"""Reading a parsed page."""

import csv
import io
from urllib.parse import parse_qs, urlsplit


def texts(page, path):
    return [" ".join(each.text_content().split()) for each in page.xpath(path)]


def link(page, words):
    """The address of the first link with these words."""
    return page.xpath("//a[normalize-space() = $words]/@href", words=words)[0]


def query_at(url):
    return parse_qs(urlsplit(url).query)["query"][0]


def cells(reply):
    assert reply.data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(reply.data.decode("utf-8-sig"), newline="")))
