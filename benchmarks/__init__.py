"""Tenseki measured beside its peers: `python -m benchmarks --help`."""

#: Modules with `run(bench)`, which yields figures and raises if the peers' answers differ.
NAMES = (
    "loading",
    "records",
    "growth",
    "joining",
    "reloading",
    "small_source",
    "editing",
    "checking",
    "pages",
    "search",
    "querying",
    "questions",
    "authorities",
)
