"""Things, the reader and a new link, through the server, beside a site a tenth the size.

Both sites are served at once and asked in turn, so that the machine's other work slows both alike.
No thing or text is asked for twice. The first view of a text costs more the longer it is, so the
texts of a turn are of like length.
"""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path
from statistics import median
from urllib.parse import quote

import lxml.html

from benchmarks.bench import BASE, Bench
from benchmarks.figures import Figure, Target, agreed, at_most
from benchmarks.measuring import TENSEKI, free_port, listening
from kg.accounts import Accounts, Role
from kg.workspace import Workspace
from ontology.nodes import Node, value_of

_CLASSES = ("tk:Record", "tk:Work", "tk:Item", "tk:Agent", "tk:Line")
# The store's order is that of its hashes, so its first things are a fair sample.
_THINGS = """SELECT ?thing (MIN(?name) AS ?words) {{
  {{ SELECT ?thing {{ ?thing a {class_} }} LIMIT {count} }}
  LATERAL {{ ?thing rdfs:label|tk:content ?name }}
}} GROUP BY ?thing"""
_LINE = """SELECT ?text ?thing ?words {
  ?thing tk:inText ?text LATERAL { ?thing a tk:Line ; tk:content ?words }
  FILTER REGEX(?words, "^[一-鿿、。，]{8,}$")
} LIMIT 1"""
_LISTS = {
    "the front page": "/",
    "the list of works": "/browse/works",
    "the list of texts": "/read/",
}
_HTML = "text/html"

Sample = tuple[Node, Node]


class _Visitor:
    def __init__(self, site: Path, connection: HTTPConnection, count: int) -> None:
        accounts = Accounts(site)
        accounts.add("editor", Role.EDITOR)
        self._token = accounts.issue_token("editor")
        self._connection = connection
        self._revision = Workspace.open(site).revision()
        select = self._revision.store.select
        kinds = [select(_THINGS.format(class_=each, count=count)) for each in _CLASSES]
        in_turn = zip(*filter(None, kinds), strict=False)
        self.things = [(x["thing"], x["words"]) for row in in_turn for x in row]
        sources = self._revision.sources.values()
        #: By its number of statements.
        self.texts = {each.name: each.statements for each in sources if each.kind == "tei"}
        self.lines: list[Sample] = []

    def choose_text(self, statements: int) -> None:
        """Note a line of the text that is nearest to this length, and has not been chosen."""
        for name in sorted(self.texts, key=lambda each: abs(self.texts[each] - statements)):
            text = self._revision.minter.local("text", name)
            # The shortest may have no line of plain characters.
            if rows := self._revision.store.select(_LINE, text=text):
                del self.texts[name]
                self.lines.append((rows[0]["thing"], rows[0]["words"]))
                return

    def ask(
        self, path: str, status: int, body: object = None, accept: str = _HTML
    ) -> tuple[HTTPResponse, str]:
        headers, sent = {"Accept": accept}, json.dumps(body) if body else None
        if body:
            headers |= {"Authorization": f"Bearer {self._token}"}
            headers |= {"Content-Type": "application/ld+json"}
        self._connection.request("POST" if body else "GET", quote(path, "/%:"), sent, headers)
        response = self._connection.getresponse()
        text = response.read().decode()
        agreed(f"{path} answers {text[:200]!r}", response.status, status)
        return response, text

    def follow(self, thing: Node, accept: str) -> str:
        redirect, _ = self.ask(f"/{value_of(thing).removeprefix(BASE)}", 303, accept=accept)
        return self.ask(redirect.headers["Location"], 200, accept=accept)[1]

    def dereference(self, sample: Sample) -> None:
        thing, words = sample
        lines = self.follow(thing, "application/n-triples").splitlines()
        is_named = any(x.startswith(thing) and x.endswith(f"{words} .") for x in lines)
        agreed(f"the data of {thing} names it", is_named, True)

    def open_page(self, sample: Sample) -> None:
        page = self.follow(sample[0], _HTML)
        agreed(f"the page of {sample[0]} cites it", f">{value_of(sample[0])}<" in page, True)

    def read(self, sample: Sample) -> None:
        line, words = map(value_of, sample)
        _, page = self.ask(f"/read/{line.removeprefix(f'{BASE}id/text/')}", 200)
        marked = lxml.html.fromstring(page).xpath("//mark[@data-at]")
        agreed(f"the marked words of {line}", "".join(each.text or "" for each in marked), words)

    def link(self, sample: Sample) -> None:
        line, words = map(value_of, sample)
        canvas = f"https://images.example.org/{quote(line.removeprefix(BASE))}"
        sent = {"type": "Annotation", "body": line, "target": f"{canvas}#xywh=10,20,30,400"}
        saved = json.loads(self.ask("/annotations/", 201, sent)[1])
        agreed(f"the words linked in {line}", saved["body"][0]["selector"][1]["exact"], words)

    def wait_for_lists(self) -> None:
        while "ETag" not in self.ask("/browse/works", 200)[0].headers:
            time.sleep(0.5)
        # The server would drop it while the other site's lists are waited for. It opens again.
        self._connection.close()

    def after_an_edit(self) -> dict[str, str]:
        """The pages whose counts an edit outdates. A canon alone has no places."""
        listed = json.loads(self.ask("/browse/works.json", 200)[1])
        if not (places := listed["facets"].get("place")):
            return _LISTS
        commonest = places[0]["uri"].removeprefix(f"{BASE}id/")
        return _LISTS | {"the page of the commonest place": f"/page/{commonest}"}


@contextmanager
def _serving(bench: Bench, original: Path, count: int) -> Iterator[_Visitor]:
    port = free_port()
    with bench.copy(original) as site:
        command = [*TENSEKI, "serve", "--site", site, "--port", str(port), "--workers", "1"]
        with listening(command, port), closing(HTTPConnection("127.0.0.1", port)) as connection:
            yield _Visitor(site, connection, count)


def _milliseconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return (time.perf_counter() - started) * 1000


def _figure(work: str, times: list[list[float]], target: Target | None = None) -> Figure:
    """`times` has a pair for each turn. The first, which compiles templates, does not count."""
    ours, theirs = zip(*(times[1:] or times), strict=True)
    notes = f"median of {len(ours)}; the slowest {max(ours):,.0f} ms"
    return Figure(work, "ms", median(ours), "a tenth the size", median(theirs), target, notes)


def _in_turn(
    act: Callable[[_Visitor, Sample], None], *sides: tuple[_Visitor, list[Sample]]
) -> list[list[float]]:
    turns = zip(*(samples for _, samples in sides), strict=False)
    return [
        [_milliseconds(partial(act, x, sample)) for (x, _), sample in zip(sides, turn, strict=True)]
        for turn in turns
    ]


def run(bench: Bench) -> Iterator[Figure]:
    count, edits = (2, 1) if bench.is_toy else (60, 20)
    sites = [bench.site(size) for size in (bench.size, bench.size.tenth)]
    with ExitStack() as stack:
        visitors, waits = [], []
        for site in sites:
            visitors.append(stack.enter_context(_serving(bench, site, count)))
            waits.append(_milliseconds(visitors[-1].wait_for_lists) / 1000)
        yield Figure("Make the lists, in the background", "s", waits[0], "a tenth", waits[1])
        for statements in list(visitors[1].texts.values())[:count]:
            for each in visitors:
                each.choose_text(statements)

        for work, act, samples in (
            ("Dereference a thing", _Visitor.dereference, lambda x: x.things[::2]),
            ("Open a thing's page", _Visitor.open_page, lambda x: x.things[1::2]),
            ("Open a text in the reader", _Visitor.read, lambda x: x.lines),
            ("Save a link", _Visitor.link, lambda x: x.lines[:edits]),
        ):
            times = _in_turn(act, *((each, samples(each)) for each in visitors))
            yield _figure(work, times, at_most(1.5))
        yield from _after_edits(visitors, max(1, edits // 4))


def _after_edits(visitors: list[_Visitor], edits: int) -> Iterator[Figure]:
    paths = {each: each.after_an_edit() for each in visitors}
    times: dict[str, list[list[float]]] = {name: [] for name in paths[visitors[-1]]}
    for number in range(edits):
        for each in visitors:
            each.link(each.lines[number % len(each.lines)])
        for name, taken in times.items():
            asks = (partial(each.ask, paths[each][name], 200) for each in visitors)
            taken.append(list(map(_milliseconds, asks)))
    for name, taken in times.items():
        yield _figure(f"Open {name} after an edit", taken)
