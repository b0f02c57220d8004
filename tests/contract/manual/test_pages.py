"""The manual names all that is public, and its links lead somewhere."""

import inspect
import re

import pytest

import kg
from ontology.namespaces import PREFIXES
from tests.contract.manual.pages import (
    DOCS,
    PAGES,
    anchors,
    commands,
    examples,
    links,
    prose,
    read,
    words,
)
from tools.commands_page import commands_page

README, JAPANESE_README = PAGES[:2]


def test_every_page_is_listed_in_the_readme():
    listed = {target for target, _ in links(README)}
    assert [page.name for page in PAGES[1:] if page not in listed] == []


def test_links_lead_to_a_file_and_a_heading():
    broken = [
        (page.name, target.name, anchor)
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_reference_of_commands_is_their_help():
    assert read(DOCS / "commands.md") == commands_page(), "Run `python -m tools.commands_page`."


@pytest.mark.parametrize("name", kg.__all__)
def test_every_exported_name_is_given(name):
    assert f"`{name}`" in prose(DOCS / "python.md")


def test_every_method_is_given_with_its_parameters():
    for name, method in inspect.getmembers(kg.Site, inspect.isfunction):
        if not name.startswith("_"):
            given = re.search(rf"`{name}\((.*?)\)`", prose(DOCS / "python.md"))
            assert given, name
            assert ["self", *re.findall(r"\w+", given[1])] == [
                *inspect.signature(method).parameters
            ]


def test_every_prefix_is_given():
    assert [prefix for prefix in PREFIXES if f"`{prefix}`" not in read(DOCS / "http.md")] == []


def test_the_readmes_figures_are_those_of_the_pages_that_measure_them():
    section = prose(README).split("## Figures")[1].split("##")[0]
    rows = re.findall(r"\]\((docs/[^#)]+).*?\|(.*)\|", section)
    assert rows
    for page, said in rows:
        for figure in re.findall(r"\d[\d.,]*\d", said):
            assert figure in read(README.parent / page), page


def test_the_japanese_readme_has_the_commands_of_the_english():
    def typed(page):
        return {tuple(words(each)) for example in examples(page) for each, _ in commands(example)}

    assert typed(JAPANESE_README) == typed(README) - {("make", "test")}
