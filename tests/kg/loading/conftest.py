from itertools import cycle

import pytest
import tomli_w

from loaders.catalogue import batches
from tests.support.tei import NAMESPACES, tei


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """A folder that needs all that a worker is sent: includes, a mapping and aids."""
    folder = tmp_path_factory.mktemp("library")
    dates = cycle(("文政八年", "文政八年甲子"))
    rows = (f"{n % 23},本{n},著者{n % 5},{next(dates)},序:蓬萊山人\n" for n in range(24))
    columns = {"番": "id", "名": "title", "人": "creator", "時": "date", "注": "note"}
    files = {
        "books.csv": f"{','.join(columns)}\n{''.join(rows)}",
        "books.mapping.toml": tomli_w.dumps({"columns": columns}),
        "mine.csv": "source,record,column,text,type,identity\n"
        "books,21,,著者1,Person,二世\nbooks,99,,誰か,Person,\n",
        "gaiji.json": '{"CB00003": {"unicode": "2E5FF", "normal": "辯"}}',
        "facts.ttl": "<x:g> { <x:a> <x:b> [ <x:c> 1 ] }",
        "parts/shared.part": f'<p {NAMESPACES}>共通<ref target="#none">文</ref></p>',
        "texts/near.xml": tei('<xi:include href="../parts/shared.part"/><xi:include href="no"/>'),
        "texts/absolute.xml": tei(f'<xi:include href="{folder}/parts/shared.part"/>'),
        **{f"texts/{n}.xml": tei(f'<lb n="{n}"/><p>如是<g ref="#CB00003"/></p>') for n in range(6)},
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(content)
    return folder


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(batches, "ROWS_IN_BATCH", 5)
