"""A small OAI-PMH repository on loopback, which can be made to misbehave."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

PAGE = 2
_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"


class Repository:
    def __init__(self):
        self.url, self.now = "", "2020-01-01T10:00:00Z"
        self.granularity, self.deletions = "YYYY-MM-DDThh:mm:ssZ", "persistent"
        self.formats = {"oai_dc": _DC}
        #: By identifier: the datestamp, the set, and the title or None.
        self.records = {}
        self.requests, self.agents = [], set()
        #: By the number of a request for records, from 1: a function that gives its answer.
        self.faults = {}

    def put(self, day, set_spec="a", **titles):
        """A title of None deletes the record. Then the day passes."""
        self.records |= {x: (f"2020-01-{day:02}T09:00:00Z", set_spec, titles[x]) for x in titles}
        self.now = f"2020-01-{day:02}T10:00:00Z"

    @property
    def lists(self):
        return [each for each in self.requests if each["verb"] == "ListRecords"]

    def answer(self, query):
        self.requests.append(query)
        verb = query["verb"]
        if verb == "ListRecords" and (fault := self.faults.pop(len(self.lists), None)):
            return fault()
        return self.response(getattr(self, f"_{verb.lower()}")(query))

    def response(self, content):
        root = 'OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"'
        return 200, {}, f"<{root}><responseDate>{self.now}</responseDate>{content}</OAI-PMH>"

    def _identify(self, query):
        policy = f"<deletedRecord>{self.deletions}</deletedRecord>"
        return f"<Identify>{policy}<granularity>{self.granularity}</granularity></Identify>"

    def _listmetadataformats(self, query):
        formats = "".join(
            f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix>"
            f"<metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
            for prefix, namespace in self.formats.items()
        )
        return f"<ListMetadataFormats>{formats}</ListMetadataFormats>"

    def _listrecords(self, query):
        if "resumptionToken" in query:
            if len(query) > 2:
                return '<error code="badArgument"/>'
            query = dict(parse_qsl(query["resumptionToken"]))
        since, start = query.get("from", ""), int(query.get("start", 0))
        if len(since) > len(self.granularity):
            return '<error code="badArgument">from is too fine</error>'
        if query["metadataPrefix"] not in self.formats:
            return '<error code="cannotDisseminateFormat"/>'
        found = [
            _record(key, stamp, title, query["metadataPrefix"])
            for key, (stamp, set_spec, title) in self.records.items()
            if since <= stamp and stamp[:10] <= query.get("until", "9")
            if query.get("set", set_spec) == set_spec and (title or self.deletions != "no")
        ]
        if not found:
            return '<error code="noRecordsMatch"/>'
        following = "&amp;".join(f"{k}={v}" for k, v in (query | {"start": start + PAGE}).items())
        token = f'<resumptionToken completeListSize="{len(found)}">'
        token += f"{following * (start + PAGE < len(found))}</resumptionToken>"
        return f"<ListRecords>{''.join(found[start : start + PAGE])}{token}</ListRecords>"


def _record(key, stamp, title, prefix):
    header = f"<identifier>{key}</identifier><datestamp>{stamp}</datestamp></header>"
    if title is None:
        return f'<record><header status="deleted">{header}</record>'
    metadata = (
        f'<dc xmlns="{_DC}"><title xmlns="http://purl.org/dc/elements/1.1/">{title}</title></dc>'
    )
    if prefix == "mods":
        metadata = f"<mods><titleInfo><title>{title}</title></titleInfo></mods>"
    return f"<record><header>{header}<metadata>{metadata * (title != 'bad')}</metadata></record>"


@contextmanager
def serving():
    repository = Repository()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            repository.agents.add(self.headers["User-Agent"])
            status, headers, body = repository.answer(dict(parse_qsl(urlsplit(self.path).query)))
            self.send_response(status)
            for header in ({"Content-Length": len(body.encode())} | headers).items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body.encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *_: None
        repository.url = f"http://127.0.0.1:{server.server_port}/oai"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield repository
        finally:
            server.shutdown()
