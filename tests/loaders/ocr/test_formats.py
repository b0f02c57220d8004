import pytest

from kg import InputError
from loaders import registry
from ontology.namespaces import rdfs, tk
from tests.loaders.encoded import Encoded
from tests.loaders.ocr import formats as f
from tests.loaders.ocr.formats import LINES, WITH_BOXES
from tests.support import real
from tests.support.tei import Loaded

TEXTS = [each[0] for each in LINES]


@pytest.fixture
def lines_of(write):
    return lambda content, name="0007.xml": list(Encoded(write(name, content)).lines.values())


@pytest.mark.parametrize(("name", "make"), WITH_BOXES.values(), ids=WITH_BOXES)
def test_every_format_gives_the_same_lines_and_links(write, name, make):
    loaded = Encoded(write(name, make()))
    assert loaded.lines == {"7.1": "春の夜の", "7.2": "夢の浮橋", "7.3": "とだえして"}
    boxes = [target.partition("#xywh=")[2] for target in loaded.links.values()]
    assert boxes == ["300,20,40,160", "200,20,40,160", "100,20,40,200"]
    assert loaded.value(loaded.all(tk.Text)[0], tk.recognisedBy)
    assert not loaded.warnings
    again = Loaded(write("again.tei", loaded.tei()))
    assert (again.text, len(again.all(tk.DeepLink))) == (loaded.text, 3)


@pytest.mark.parametrize("make", [f.page, f.alto, f.hocr])
def test_columns_listed_from_the_left_are_read_from_the_right(lines_of, make):
    assert lines_of(make(LINES[::-1])) == TEXTS
    mongolian = [("ᠮᠣᠩ", 100, 20, 40, 150), ("ᠭᠣᠯ", 200, 20, 40, 150)]
    assert [x.replace(" ", "") for x in lines_of(make(mongolian))] == ["ᠮᠣᠩ", "ᠭᠣᠯ"]


def test_page_follows_its_reading_order_and_puts_margins_last(lines_of):
    def region(id_, *lines, kind="paragraph"):
        return f'<TextRegion id="{id_}" type="{kind}">{"".join(lines)}</TextRegion>'

    a, b, c = (f.page_line(*each) for each in LINES)
    folio = region("f", f.page_line("十二", 380, 250, 10, 20), kind="page-number")
    assert lines_of(f.page_of(folio + region("r", a, b, c))) == [*TEXTS, "十二"]
    order = """<ReadingOrder><OrderedGroup><RegionRefIndexed index="10" regionRef="a"/>
        <UnorderedGroupIndexed index="2"><RegionRef regionRef="c"/></UnorderedGroupIndexed>
        </OrderedGroup></ReadingOrder>"""
    numbered = (f.page_line(*LINES[n], f'custom="readingOrder {{index:{1 - n};}}"') for n in (0, 1))
    content = order + folio + region("a", *numbered) + region("c", c)
    assert lines_of(f.page_of(content)) == [*TEXTS[::-1], "十二"]


def test_page_takes_the_main_reading_or_the_words(lines_of):
    readings = """<TextLine><TextEquiv index="2"><Unicode>舂</Unicode></TextEquiv>
        <TextEquiv index="1"><Unicode>春</Unicode></TextEquiv></TextLine>"""
    words = "".join(
        f"<Word><TextEquiv><Unicode>{x}</Unicode></TextEquiv></Word>" for x in ("a", "b")
    )
    alone = "<TextRegion><TextEquiv><Unicode>夜\n夢</Unicode></TextEquiv></TextRegion>"
    content = f"<TextRegion>{readings}<TextLine>{words}</TextLine></TextRegion>{alone}"
    assert lines_of(f.page_of(content)) == ["春", "a b", "夜", "夢"]


def test_a_line_with_only_a_baseline_is_linked_around_it(write):
    line = f.page_line("二十", 0, 0, 0, 0).replace(
        '"0,0 0,0 0,0 0,0"/>', '""/><Baseline points="100,20 100,100"/>'
    )
    loaded = Encoded(write("1.xml", f.page_of(f"<TextRegion>{line}</TextRegion>")))
    assert loaded.links["1.1"].endswith("#xywh=80,20,40,80")


def test_alto_joins_a_divided_word_and_knows_its_margins(write):
    first = f.alto_line("Lo", 10, 50, 90, 9).replace("</TextLine>", '<HYP CONTENT="-"/></TextLine>')
    body = first + f.alto_line("tus", 10, 60, 90, 9) + f.alto_line("Sutra", 10, 70, 90, 9)
    content = f"""<TopMargin><TextBlock>{f.alto_line("Head", 10, 1, 90, 9)}</TextBlock></TopMargin>
        <TextBlock TAGREFS="n">{f.alto_line("12", 10, 9, 9, 9)}</TextBlock>
        <TextBlock>{body}</TextBlock>"""
    tags = '<Tags><OtherTag ID="n" LABEL="NumberingZone"/></Tags>'
    loaded = Encoded(write("a.xml", f.alto_of(content, before=tags)))
    assert loaded.text == "Lotus Sutra\nHead\n12"
    assert {each for (each,) in loaded.table(tk.Line, tk.confidence)} == {"0.90"}


def test_alto_follows_its_order(lines_of):
    a, b, c = (f.alto_line(*each) for each in LINES)
    blocks = '<TextBlock ID="a" {}>{}</TextBlock><TextBlock ID="b" {}>{}</TextBlock>'
    assert lines_of(f.alto_of(blocks.format("", a, 'IDNEXT="a"', b))) == [TEXTS[1], TEXTS[0]]
    references = '<ElementRef REF="b"/><ElementRef REF="a"/>'
    order = f"<ReadingOrder><OrderedGroup>{references}</OrderedGroup></ReadingOrder>"
    assert lines_of(f.alto_of(blocks.format("", a, "", c), before=order)) == [TEXTS[2], TEXTS[0]]


def test_the_pages_of_one_tiff_are_told_apart(write):
    content = f.html(f.hocr_page(LINES[:1], "book.tif"), f.hocr_page(LINES[1:], "book.tif"))
    loaded = Encoded(write("book.hocr", content), name="book-ocr")
    assert list(loaded.lines) == ["1.1", "2.1", "2.2"]
    keys = [x.split() for (x,) in loaded.table(tk.Canvas, tk.canvasKey)]
    assert "file:book/book" in keys[0]
    assert "file:book/book#2" in keys[1]


def test_a_folder_is_one_book_with_each_page_once(write):
    write("ocr/p10.xml", f.ndl_xml(LINES[2:], "p10.jpg"))
    write("ocr/p10.json", f.lite_json(LINES[2:], "p10.jpg"))
    write("ocr/p10.txt", TEXTS[2])
    write("ocr/p2_main.txt", TEXTS[1])
    loaded = Encoded(write("ocr/p1.json", f.bare_json(LINES[:1])).parent, name="夢/ocr")
    assert loaded.lines == {"1.1": TEXTS[0], "2.1": TEXTS[1], "10.1": TEXTS[2]}
    assert set(loaded.links) == {"2", "1.1", "10.1"}
    assert loaded.table(tk.Text, rdfs.label) == [("夢",)]
    assert loaded.warnings["its pages are read from another file"].count == 2


def test_files_that_all_name_one_image_are_still_their_own_pages(write):
    write("b/1.hocr", f.hocr(LINES[:1], "input.png"))
    loaded = Encoded(write("b/2.hocr", f.hocr(LINES[1:2], "input.png")).parent)
    assert [x.partition("#")[0][-3:] for x in loaded.links.values()] == ["b/1", "b/2"]


def test_plain_text_is_known_only_beside_its_scan(write):
    path = write("book/txt/0001_main.txt", "春の\n夜の\n\n夢\f次".encode("cp932"))
    assert registry.recognise(path) is None
    plain = Encoded(path, "plain-text")
    assert plain.lines == {"1.1": "春の", "1.2": "夜の", "1.3": "夢", "2.1": "次"}
    assert not plain.links
    assert not plain.value(plain.all(tk.Text)[0], tk.recognisedBy)
    write("book/img/0001.JPG", b"")
    assert registry.recognise(path).kind == "ocr"


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.xml", f.page().replace("300,20", "300,x"), "a.xml:1: .*not a list of x,y points"),
        ("a.xml", f.ndl_xml().replace('X="100"', 'X="-"'), "not x,y,w,h"),
        ("a.json", f.lite_json().replace('"boundingBox"', '"box"', 1), "not a line with its box"),
        ("a.hocr", f.hocr()[:400], "cut short"),
        ("a.xml", "<OCRDATASET/>", "no page"),
    ],
    ids=range(5),
)
def test_a_damaged_file_is_refused(write, name, content, said):
    with pytest.raises(InputError, match=said):
        Encoded(write(name, content))


@pytest.mark.slow
def test_the_real_files_have_their_counts():
    def counts(pattern):
        books = map(Encoded, sorted(real("transcriptions").glob(pattern)))
        return [(len(each.lines), len(each.links)) for each in books]

    assert counts("ndlocr/*.xml") == [(53, 53), (26, 26), (144, 144)]
    assert counts("ndlocr/*.json") == [(53, 53)] * 2
    assert counts("hocr/*") == [(18, 18), (50, 50)]
    assert [sum(each) for each in zip(*counts("page/*"), strict=True)] == [1445, 1445]
    plain = sorted(real("transcriptions/ndlocr").glob("*.txt"))
    assert [len(Encoded(each, "ocr").lines) for each in plain] == [54, 16, 16]
