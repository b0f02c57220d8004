"""A name looked up in a Virtuoso with records shaped as NDL's, beside a scan of its labels."""

import random
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import TypeVar

import psutil

from benchmarks.bench import Bench
from benchmarks.figures import Figure, agreed, at_most
from benchmarks.querying.virtuoso import virtuoso
from kg.authorities.cache import Cache
from kg.authorities.client import Client, RequestPolicy
from kg.authorities.services import SERVICES
from loaders.authorities.entries import Kind

T = TypeVar("T")

_NDL = "http://id.ndl.go.jp/auth"
_XL, _FOAF = "http://www.w3.org/2008/05/skos-xl#", "http://xmlns.com/foaf/0.1/"
_RECORDS_PER_ROW = 1.3
_NAMES = 30
_SCAN = f"""SELECT ?id {{ ?id <{_XL}prefLabel>/<{_XL}literalForm> ?name
    FILTER (STRSTARTS(?name, "%s, %s,")) }}"""


def run(bench: Bench) -> Iterator[Figure]:
    dice, count = random.Random(0), int(bench.size.rows * _RECORDS_PER_ROW)
    names = ["".join(chr(dice.randint(0x4E00, 0x62FF)) for _ in range(4)) for _ in range(count)]
    sought = dice.sample(range(count), _NAMES)
    service = SERVICES["ndl"]
    with bench.scratch() as folder:
        folder.mkdir(exist_ok=True)
        with (path := folder / "records.nt").open("w", encoding="utf-8") as file:
            file.writelines(line for each in enumerate(names) for line in _record(*each))
        with virtuoso(folder, memory_mb=512) as server, closing(Cache(folder)) as cache:
            server.load(path, _NDL)
            client = Client(server.url, RequestPolicy("benchmark", delay_seconds=0), cache)
            ours = 0.0
            for start in range(0, _NAMES, service.names_per_request):
                numbers = sought[start : start + service.names_per_request]
                asked = [names[each] for each in numbers]
                answers, seconds = _cpu(server.pid, service.ask, client, Kind.AGENT, asked)
                found = [{x.uris[0] for x in answers[each]} for each in asked]
                agreed("entities", found, [{f"<{_NDL}/entity/{each:08}>"} for each in numbers])
                ours += seconds
            name = names[sought[0]]
            answer, scan = _cpu(server.pid, client.select, _SCAN % (name[:2], name[2:]))
            agreed("records scanned", len(answer["results"]["bindings"]), 1)
    work, notes = "NDL: the server's CPU time for a name", f"{count:,} records, {_NAMES} names."
    yield Figure(work, "ms", 1000 * ours / _NAMES, "one scan", 1000 * scan, at_most(1), notes)


def _cpu(pid: int, call: Callable[..., T], *arguments: object) -> tuple[T, float]:
    server = psutil.Process(pid)
    before = sum(server.cpu_times()[:2])
    return call(*arguments), sum(server.cpu_times()[:2]) - before


def _record(number: int, name: str) -> Iterator[str]:
    record, entity = f"<{_NDL}/ndlna/{number:08}>", f"<{_NDL}/entity/{number:08}>"
    heading = f'"{name[:2]}, {name[2:]}, {1600 + number % 300}-{1660 + number % 300}"'
    for triple in (
        (record, "<http://www.w3.org/2004/02/skos/core#inScheme>", f"<{_NDL}#personalNames>"),
        (record, "<http://www.w3.org/2000/01/rdf-schema#label>", heading),
        (record, f"<{_FOAF}primaryTopic>", entity),
        (entity, f"<{_FOAF}name>", f'"{name}"'),
        (record, f"<{_XL}prefLabel>", f"_:p{number}"),
        (f"_:p{number}", f"<{_XL}literalForm>", heading),
        (f"_:p{number}", "<http://ndl.go.jp/dcndl/terms/transcription>", f'"ヨミ{number}"@ja-Kana'),
        (record, f"<{_XL}altLabel>", f"_:a{number}"),
        (f"_:a{number}", f"<{_XL}literalForm>", f'"{name[:2]}, {name[:1:-1]}斎"'),
    ):
        yield f"{' '.join(triple)} .\n"
