"""Files as people save them, and files that mean harm."""

import pytest

from kg import InputError
from loaders import xinclude
from ontology.namespaces import tk
from tests.support.tei import NAMESPACES, Loaded, tei

BODY = tei("<p>髙野\n山</p>")


@pytest.mark.parametrize(
    "data",
    [
        BODY.encode("utf-8-sig"),
        f'<?xml version="1.0" encoding="UTF-8"?>{BODY}'.encode("utf-16"),
        f'<?xml version="1.0" encoding="Shift_JIS"?>{BODY}'.encode("cp932"),
        f'\n<?xml version="1.0"?><!-- <x> -->{BODY}'.replace("\n", "\r\n").encode(),
        ('<!DOCTYPE TEI SYSTEM "tei.dtd" [<!ENTITY k "髙">]>' + BODY.replace("髙", "&k;")).encode(),
    ],
    ids=["mark", "utf-16", "cp932", "crlf", "entity"],
)
def test_every_way_of_saving_gives_the_same_statements(write, data):
    write("tei.dtd", "this would be an error if it were read")
    assert Loaded(write("a.xml", data)).triples == Loaded(write("a.xml", BODY)).triples


def test_p4_needs_no_namespace(write):
    loaded = Loaded(write("a.xml", '<TEI.2><text><body><p id="x">one</p></body></text></TEI.2>'))
    assert loaded.all(tk.Passage)[0].endswith("/a/x>")


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (tei("\n<p>一</div>"), 4, "mismatch"),
        (BODY.encode("cp932"), 3, "not utf-8"),
        ("", 1, "cannot be read"),
        ("<html/>", 1, "not TEI"),
        ('<!DOCTYPE TEI [<!ENTITY s SYSTEM "secret.txt">]>' + tei("<p>&s;</p>"), 3, "Entity"),
        (f'<!DOCTYPE TEI [<!ENTITY e0 "ha">{LAUGHS}]>' + tei("<p>&e9;</p>"), None, "5 times"),
        (tei("<hi>" * 5000 + "</hi>" * 5000), 3, "100 deep"),
        (tei('<xi:include href="a.xml"/>'), 3, "leads back"),
    ],
    ids=["tags", "bytes", "empty", "html", "external", "laughs", "deep", "cycle"],
)
def test_a_bad_file_is_refused_with_its_line(write, content, line, cause):
    write("secret.txt", "secret")
    with pytest.raises(InputError, match=cause) as refused:
        Loaded(write("a.xml", content))
    assert line in (None, refused.value.line)


def test_faulty_ids_do_not_stop_a_load(read):
    loaded = read('<p xml:id="a">一</p><p xml:id="a">二</p><p xml:id="1 b">三</p>')
    assert len(loaded.all(tk.Passage)) == 3
    assert [each.examples for each in loaded.warnings.values()] == [((3, "a"),)]


def test_includes_stay_within_the_loaded_folder(site, write):
    write("secret.xml", f"<p {NAMESPACES}>secret</p>")
    write("in/parts/one.xml", f'<div {NAMESPACES}>\n<p corresp="#gone">一</p></div>')
    write("in/whole.xml", tei('<p xml:id="x">二</p><p>no</p>'))
    body = """<xi:include href="parts/one.xml"/><xi:include href="whole.xml" xpointer="x"/>
      <xi:include href="../secret.xml"/><xi:include href="link.xml"/>
      <xi:include href="absent.xml"><xi:fallback><p>三</p></xi:fallback></xi:include>"""
    folder = write("in/book.xml", tei(body)).parent
    (folder / "link.xml").symlink_to(folder.parent / "secret.xml")
    report = site.load(folder)
    assert [each.name for each in report.sources] == ["book"]
    assert str(site.text("book")) == "一\n二\n三"
    assert [(each.file.rpartition("/")[2], each.count) for each in report.warnings] == [
        ("book.xml", 2), ("book.xml", 1), ("one.xml", 1),
    ]  # fmt: skip


def test_includes_cannot_multiply_without_end(write, monkeypatch):
    monkeypatch.setattr(xinclude, "_FREE_INCLUDED_BYTES", 0)
    write("0.xml", f"<p {NAMESPACES}>ha</p>")
    for level in range(1, 9):
        includes = f'<xi:include href="{level - 1}.xml"/>' * 10
        path = write(f"{level}.xml", f"<div {NAMESPACES}>{includes}</div>")
    with pytest.raises(InputError, match="times over"):
        Loaded(path)
