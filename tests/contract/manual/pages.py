"""The manual's pages, taken apart into headings, links and examples."""

import re
import shlex
from collections import Counter
from typing import NamedTuple

from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "README.ja.md", *sorted(DOCS.glob("*.md"))]

_FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_SAVED_AS = re.compile(r"`([\w./-]+\.\w+)`[^`\n]*[:：]\n\n\Z")


class Example(NamedTuple):
    where: str
    language: str
    code: str
    #: The file that the sentence before it says to save it as.
    file: str | None
    #: The `text` block that follows it at once.
    output: str | None


def read(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return _FENCED.sub("", read(page))


def examples(page):
    text = read(page)
    for found in _FENCED.finditer(text):
        before, after = text[: found.start()], _FENCED.match(text, found.end() + 2)
        saved = _SAVED_AS.search(before[-200:])
        line = before.count("\n") + 1
        output = after[2] if after and after[1] == "text" else None
        yield Example(f"{page.name}:{line}", found[1], found[2], saved and saved[1], output)


def commands(example):
    """Each command of an `sh` or `console` example, with its output if that is shown."""
    if example.language not in ("sh", "console"):
        return
    prompt = "$ " if example.language == "console" else ""
    lines = example.code.splitlines(keepends=True)
    while lines:
        command = lines.pop(0).removeprefix(prompt)
        while _goes_on(command):
            command += lines.pop(0)
        output = "" if prompt else None
        while lines and not lines[0].startswith(prompt):
            output += lines.pop(0)
        if words(command):
            yield command.strip(), output


def words(command):
    return shlex.split(command.replace("\\\n", ""), comments=True)


def _goes_on(command):
    try:
        words(command)
    except ValueError:
        return True
    return command.endswith("\\\n")


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    names = Counter(re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings)
    return {f"{name}-{n}" if n else name for name, count in names.items() for n in range(count)}


def links(page):
    """Each link within the project, as a path and an anchor."""
    for target, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / target).resolve() if target else page, anchor
