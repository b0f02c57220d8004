"""`tenseki extract`."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from kg.cli.common import repeatable_option, show_json

_STDIN = "standard input"


@click.command()
@click.option(
    "--jsonl", is_flag=True, help='Read {"text": ...} objects, and keep their other keys.'
)
@repeatable_option(
    "--terms",
    "lists",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A word list of your own.",
)
def extract(jsonl: bool, lists: tuple[Path, ...]) -> None:
    """Find dates, places, people, titles and terms in notes.

    Reads one note a line from standard input, and writes a line of JSON for each. Needs no site.
    """
    from loaders.notes import Extractor
    from loaders.terms.vocabulary import Vocabulary, read_list
    from ontology.minting import Minter

    # No IRI is written, so any base will do.
    extractor = Extractor(Vocabulary(read_list(path, Minter("urn:x:")) for path in lists))
    for number, line in enumerate(_lines(), 1):
        if jsonl and not line.strip():
            continue
        note: dict[str, Any] = _object(number, line) if jsonl else {"text": line}
        note["entities"] = [
            {"start": span.start, "end": span.end, "type": span.type, "text": span.text}
            for span in extractor.spans(note["text"])
        ]
        show_json(note)


def _lines() -> Iterator[str]:
    """Without their ends. UTF-8, or the encoding that a byte-order mark shows."""
    import io

    from loaders.errors import InputError
    from loaders.text_files import marked_encoding

    stream = io.BufferedReader(sys.stdin.buffer)  # type: ignore[type-var]
    encoding = marked_encoding(stream.peek(4)) or "utf-8"
    remedy = "Convert the notes to UTF-8, as with `iconv -f cp932 -t utf-8`."
    number = 1
    try:
        for line in io.TextIOWrapper(stream, encoding, "surrogateescape"):
            line.encode()
            yield line.removesuffix("\n")
            number += 1
    except UnicodeError:
        raise InputError(_STDIN, number, "these bytes are not UTF-8", remedy) from None


def _object(number: int, line: str) -> dict[str, Any]:
    from loaders.errors import InputError

    remedy = 'With --jsonl, each line is an object such as {"text": "安政四年序"}.'
    try:
        note = json.loads(line)
    except (ValueError, RecursionError):
        raise InputError(_STDIN, number, "this line is not JSON", remedy) from None
    if not isinstance(note, dict) or not isinstance(note.get("text"), str):
        raise InputError(_STDIN, number, 'this line has no string "text"', remedy)
    return note
