"""The commands that are run most often load only what they use."""

import subprocess
import sys
from fnmatch import fnmatch

from tests.support.server import ENVIRONMENT

LISTING = """
import atexit, sys
before = set(sys.modules)
atexit.register(lambda: print(*sys.modules.keys() - before, file=sys.stderr))
from kg.cli import main
main()
"""
FOR_HELP = ("click*", "kg", "kg.cli*", "kg.errors", "loaders", "loaders.errors", "queries")
FOR_A_QUERY = (
    *(
        "kg.common",
        "kg.common.formats",
        "kg.workspace",
        "kg.common.progress",
        "kg.search",
        "kg.settings",
        "kg.site",
    ),
    *(
        "kg.sparql",
        "kg.sparql.evaluation",
        "kg.sparql.explanation",
        "kg.sparql.plain_values",
        "kg.sparql.planner*",
        "kg.cache*",
        "cachetools*",
        "kg.sparql.replaced_uris",
        "kg.sparql.results",
        "kg.sparql.services",
    ),
    *("kg.sparql.syntax", "kg.sparql.tokens", "kg.storage*"),
    *("loaders.contract", "loaders.text_files"),
    *("ontology", "ontology.minting", "ontology.namespaces", "ontology.nodes"),
    *("pyoxigraph*", "tomli_w*"),
)


def imported_beyond(needed, *arguments):
    command = [sys.executable, "-c", LISTING, *arguments]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, check=True)
    names = done.stderr.split()
    assert "kg.cli" in names
    outside = (name for name in names if name.partition(".")[0] not in sys.stdlib_module_names)
    return sorted(name for name in outside if not any(fnmatch(name, each) for each in needed))


def test_the_help_needs_only_the_command_line():
    assert imported_beyond(FOR_HELP, "--help") == []


def test_a_query_needs_only_the_store(site):
    assert imported_beyond(FOR_HELP + FOR_A_QUERY, "query", "ASK {}", "--site", site.path) == []
