"""The manual's examples, run from its Markdown."""

import csv
import re
import shutil

import click
import openpyxl
import pytest

from kg import Site
from kg.checking.quality import quality_rules
from kg.cli import main
from kg.cli.demo import SAMPLE
from kg.settings import read_settings
from loaders.catalogue.mapping import read_mapping
from tests.contract.manual.pages import DOCS, PAGES, commands, examples, prose, read, words
from tests.contract.manual.reader import Reader
from tests.support import ROOT

pytestmark = pytest.mark.slow

FOLLOWED = ("README", "tutorial-", "python.md")
IN_REFERENCES = [x for page in PAGES if not page.name.startswith(FOLLOWED) for x in examples(page)]
ONLY_READS = re.compile(
    r"(echo .*\| )?tenseki (query|search|text|quotes|chronology|deep-links|images|manifests|export"
    r"|variants|sources|log|date|extract|claims (list|holders))\b(?!.*--propose)"
)
#: Texts, manifests and graphs that the sample lacks, and placeholders.
NOT_IN_SAMPLE = re.compile(
    r"T\w*(0262|0475)|T08n0251 T33n1710|3437686|/publication|\b(IRI|SOURCE)\b"
)


def in_references(*languages):
    """Turtle with no prefixes is only a sketch."""
    whole = (x for x in IN_REFERENCES if x.language != "turtle" or "@prefix" in x.code)
    chosen = [each for each in whole if each.language in languages]
    return pytest.mark.parametrize("example", chosen, ids=lambda example: example.where)


@pytest.fixture
def reader(tmp_path):
    (tmp_path / "work").mkdir()
    with Reader(tmp_path / "work") as reader:
        yield reader


@pytest.fixture(scope="module")
def researcher(tmp_path_factory):
    """Has followed that tutorial, and so has the sample site, served."""
    with Reader(tmp_path_factory.mktemp("researcher")) as reader:
        reader.follow(DOCS / "tutorial-researcher.md")
        yield reader


def test_the_readme(reader):
    book = openpyxl.Workbook()
    for row in csv.reader(read(SAMPLE / "ichiba.csv").splitlines()[:3]):
        book.active.append(row)
    book.save(reader.folder / "catalogue.xlsx")
    (reader.folder / "editions").mkdir()
    shutil.copy(SAMPLE / "heart-sutra.xml", reader.folder / "editions")
    (reader.folder / "manifest.json").write_text(
        '{"@context": "http://iiif.io/api/presentation/3/context.json", "type": "Manifest",'
        ' "id": "https://library.example/manifest", "label": {"en": ["A book"]}, "items": []}'
    )
    reader.follow(ROOT / "README.md")
    assert "聖遊郭" in reader.type("curl http://localhost:8000/page/record/catalogue/101")


def test_the_curators_tutorial(reader):
    reader.follow(DOCS / "tutorial-curator.md")
    assert "Rare books" in reader.type("curl -H 'Accept: text/html' http://localhost:8000/")
    assert not Site(reader.folder / "site").query('ASK { ?agent rdfs:label "見本屋" }')


def test_the_python_reference(reader):
    reader.follow(DOCS / "python.md")


def test_the_tutorials_of_the_researcher_and_of_the_linking_site(researcher):
    researcher.follow(DOCS / "tutorial-linking.md")


@in_references("sparql")
def test_a_query_has_answers_in_the_sample(example, sample_site, write):
    answer = sample_site.query(example.code)
    if "# severity:" in example.code:
        assert quality_rules(write("rules/own.rq", example.code).parent, built_in=False)
    else:
        assert answer or NOT_IN_SAMPLE.search(example.code)


@in_references("csv", "xml", "turtle")
def test_a_file_loads(example, site, write):
    assert site.load(write(f"example.{example.language}", example.code)).change


@in_references("toml")
def test_a_mapping_or_settings_are_read(example, site, write):
    if example.where.startswith("images.md"):
        folder = write("scans/scans.toml", example.code).parent
        shutil.copy(SAMPLE / "heart-sutra-song" / "1.png", folder / "0001.png")
        assert site.load(folder).warnings == ()
    else:
        (read_mapping if "[columns]" in example.code else read_settings)(
            write("a.toml", example.code)
        )


def test_commands_that_only_read_and_requests_work_on_the_sample(researcher):
    researcher.type("tenseki user add aki --role curator")
    researcher.type("TOKEN=$(tenseki user token aki)")
    ran = 0
    for example in IN_REFERENCES:
        for command, shown in commands(example):
            is_request = command.startswith("curl") and "//localhost:8000/" in command
            if (is_request or ONLY_READS.match(command)) and not NOT_IN_SAMPLE.search(command):
                researcher.compare(example.where, shown, researcher.type(command, shown))
                ran += 1
    assert ran > 10


def test_every_command_that_is_shown_is_well_formed():
    shown = [(x.where, words(each)) for x in IN_REFERENCES for each, _ in commands(x)]
    for where, (program, *arguments) in shown:
        if program == "tenseki":
            end = next((n for n, x in enumerate(arguments) if x in (">", "|", "&&")), None)
            command, rest = named(arguments[:end])
            try:
                command.make_context(where, rest)
            except click.UsageError as error:
                pytest.fail(f"{where}: {error.format_message()}")


def test_every_command_option_and_make_target_that_is_mentioned_exists():
    for page in PAGES:
        for mention in re.findall(r"`tenseki\s+([a-z][^`]*)`", prose(page)):
            command, rest = named(mention.split())
            flags = {x for each in command.params for x in (*each.opts, *each.secondary_opts)}
            assert command is not main, (page.name, mention)
            assert set(re.findall(r"--[a-z-]+", " ".join(rest))) <= flags, (page.name, mention)
        for target in re.findall(r"(?m)(?:^|`)make (\w+)(?=`|$|  )", read(page)):
            assert f"\n{target}:" in read(ROOT / "Makefile"), (page.name, target)


def named(arguments):
    """The command that some arguments begin with, and the rest of them."""
    command, rest = main, list(arguments)
    while rest and rest[0] in getattr(command, "commands", ()):
        command = command.commands[rest.pop(0)]
    return command, rest
