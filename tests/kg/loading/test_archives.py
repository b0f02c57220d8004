import io
import tarfile
import unicodedata
import zipfile
from dataclasses import replace

import pytest

from kg import InputError
from kg.loading import archives
from loaders.contract import InputLimits
from tests.support.drafts import converted
from tests.support.tei import tei

FILES = {
    "蔵書/表紙の目録.csv": "id,書名,刊年\n1,句集,安致4年\n",
    "蔵書/本文/だいいち.xml": tei("<p>如是</p>"),
    "蔵書/説明.pdf": "%PDF-1.7",
}


class Unmarked(zipfile.ZipInfo):
    """As Windows and macOS write a name: in their own encoding, which the archive does not tell."""

    def _encodeFilenameFlags(self):  # noqa: N802
        return self.filename.encode(self.comment.decode()), self.flag_bits


def zipped(files, encoding=None):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            info = Unmarked(name) if encoding else zipfile.ZipInfo(name)
            info.comment = (encoding or "").encode()
            archive.writestr(info, text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def tarred(files, mode="w:gz", encoding="utf-8"):
    content = io.BytesIO()
    with tarfile.open(
        fileobj=content, mode=mode, encoding=encoding, format=tarfile.GNU_FORMAT
    ) as tar:
        for name, text in files.items():
            info = tarfile.TarInfo(name)
            if text is None:
                info.type, info.linkname = tarfile.SYMTYPE, "../elsewhere.csv"
            else:
                info.size = len(text.encode())
            tar.addfile(info, io.BytesIO((text or "").encode()))
    return content.getvalue()


FROM_A_MAC = {
    **{unicodedata.normalize("NFD", name): text for name, text in FILES.items()},
    "__MACOSX/蔵書/._表紙の目録.csv": "\0\5\26\7",
    "蔵書/.DS_Store": "\0",
}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("plain.zip", zipped(FILES)),
        ("windows.zip", zipped({**FILES, "蔵書/Thumbs.db": "\0"}, "cp932")),
        ("backslashes.zip", zipped({k.replace("/", "\\"): v for k, v in FILES.items()}, "cp932")),
        ("mac.zip", zipped(FROM_A_MAC, "utf-8")),
        ("plain.tar", tarred(FILES, "w")),
        ("packed.tgz", tarred({f"./{name}": text for name, text in FILES.items()})),
        ("old.tar.xz", tarred(FILES, "w:xz", "cp932")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_archive_loads_as_its_folder_does(site, write, tmp_path, name, content):
    for each in FILES.items():
        write(*each)
    expected, _, _ = converted(site, tmp_path / "蔵書")
    sources, warnings, _ = converted(site, archive := write(name, content))
    assert {x.name for x in sources} == {"表紙の目録", "本文/だいいち"}
    assert [replace(x, origin="") for x in sources] == [replace(x, origin="") for x in expected]
    assert f"{archive}/蔵書/表紙の目録.csv" in {each.file for each in warnings}


def test_a_changed_archive_replaces_its_sources_and_lists_what_it_skips(site, write):
    site.load(write("a.tgz", tarred(FILES)))
    changed = {**FILES, "蔵書/表紙の目録.csv": "id,書名\n1,歌集\n", "蔵書/link.csv": None}
    report = site.load(archive := write("a.tgz", tarred(changed)))
    assert report.change.summary == "load 表紙の目録"
    assert dict(report.skipped) == {
        archive / "蔵書/説明.pdf": "of no known kind: it seems to be a PDF",
        archive / "蔵書/link.csv": "not a regular file",
    }


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"../a.csv": "x"}), "leads out of the archive"),
        (zipped({"C:\\a.csv": "x"}), "leads out of the archive"),
        (tarred({"/a.csv": "x"}), "leads out of the archive"),
        (zipped({"a/" * 40 + "a.csv": "x"}), "too long"),
        (zipped({"a": "x", "a/b.csv": "x"}), "twice"),
        (zipped({"a.csv": " " * (2 << 20)}), "unpacks to more than 1 MB"),
        (tarred({"a.csv": " " * (2 << 20)}), "unpacks to more than 1 MB"),
        (zipped({f"{n}.csv": "" for n in range(11)}), "more than 10 files"),
        (zipped(FILES)[:-30], "damaged"),
        (zipped({"藏书目录/古籍善本.csv": "x"}, "gbk"), "neither UTF-8 nor CP932"),
        (zipped({"a.xml": "<TEI><text>"}), r"a\.zip/a\.xml:1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_archive_is_refused_by_its_own_name(site, write, monkeypatch, content, cause):
    monkeypatch.setattr(archives, "MOST_MEMBERS", 10)
    with pytest.raises(InputError, match=cause) as refusal:
        converted(site, archive := write("a.zip", content), limits=InputLimits(unpacked_size_mb=1))
    assert refusal.value.file.startswith(str(archive))


@pytest.mark.parametrize(
    ("name", "content", "told"),
    [
        ("a.pdf", "%PDF-1.4", "a PDF. Save its pages"),
        ("a.csv", "%PDF-1.4", "a PDF"),
        ("a.xls", "<html><table><tr><td>書名", "a web page"),
        ("a.docx", zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "word processor"),
        (
            "a.ods",
            zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}),
            "as xlsx",
        ),
        ("a.xml", '<ead xmlns="urn:isbn:1-931666-22-9"/>', "an EAD finding aid"),
        ("a.xml", "<inventory><book/></inventory>", "XML whose root is <inventory>"),
        ("a.json", '[{"shelf": 1}]', "JSON in a format that is not read"),
        ("a.json", '{"shelf": 1,}', "not JSON"),
        ("a.csv.gz", b"\x1f\x8b\x08\0", "a compressed file. Unpack it"),
        ("a.bib", "@book{basho1702,\n title={x}}", "BibTeX"),
        ("a.txt", "春はあけぼの", "plain text.*--kind"),
        ("a.7z", b"7z\xbc\xaf\x27\x1c", "7-Zip"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("a.") else "",
)
def test_a_file_that_is_not_read_is_told_what_it_seems_to_be(site, write, name, content, told):
    with pytest.raises(InputError, match=told):
        converted(site, write(name, content))
