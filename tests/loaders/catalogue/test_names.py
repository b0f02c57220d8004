"""Statements of responsibility and imprints are read whole, or warned of."""

import pytest

from loaders.catalogue.dynasties import are_bylines
from loaders.catalogue.imprints import ImprintReader
from loaders.life_dates import read_life
from loaders.names import authority_links, is_heading_of, place
from tests.loaders.catalogue.test_cells import CREDITS, LEXICON, MINTER, brief

ROLES = """id,書名,著者,出版者,刊年
1,山水帖,青柳春庵/著;白雲居士/題,江戸:松屋清七,文政3年
2,手本千字,墨池堂/書,東京:松屋清七,明治20年
3,歌仙絵抄,白雲居士/筆,京都:松屋清七,元禄5年
4,名所図,[青柳春庵/著],,
"""
SHARES = "[] tk:agent/rdfs:label ?name ; tk:role ?role"


def read(cell):
    return CREDITS.read_all(cell, None, bare=False)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("十返舎一九著歌川豊国画", "十返舎一九:著; 歌川豊国:画"),
        ("長谷川貞信/画 一荷堂半水/著", "長谷川貞信:画; 一荷堂半水:著"),
        ("林羅山, 林鵞峰編", "林羅山:編; 林鵞峰:編"),
        ("服巻繁, 島宗理著", "服巻繁:著; 島宗理:著"),
        ("甲野太郎, 乙野次郎著, 丙野三郎訳", "甲野太郎:著; 乙野次郎:著; 丙野三郎:訳"),
        ("拙堂／増補", "拙堂:補"),
        ("藤健一 [ほか] 責任編集", "藤健一:編"),
        ("山田 太郎 他2名 編", "山田太郎:編"),
        ("著者:山田太郎", "山田太郎:著"),
        ("L・M・モンゴメリ著.", "L・M・モンゴメリ:著"),
        ("山田 修|英 文蔵|菅原 文 著", "山田修; 英文蔵; 菅原文:著"),
        ("金 智賢 著|編集 工房 著", "金智賢:著; 編集工房:著"),
        ("circle of Simon Bening", "circle of Simon Bening"),
        ("山田庄左衛門殿|道[厄*殳]撰", "山田庄左衛門; 道[厄*殳]:著"),
        ("長野県史編纂委員会編", "長野県史編纂委員会:編"),
        ("貝原益軒|シーボルト", "貝原益軒; シーボルト"),
        ("北京市妇女联合会编.", "北京市妇女联合会:編"),
        ("김부식 외 지음 ; 이병도 옮김", "김부식:著; 이병도:訳"),
        ("責任　編輯　鄭　慶謨，　崔　達坤．", "鄭慶謨:編; 崔達坤:編"),
        ("edited by Philip Kelley & Ronald Hudson.", "Philip Kelley:編; Ronald Hudson:編"),
        ("Jane Doe and John Roe, editors", "Jane Doe:編; John Roe:編"),
        ("translated from the Tibetan with commentary by Jane Doe", "Jane Doe:訳:注"),
        ("Hughes, Robert, 1933- editor.", "Hughes, Robert, 1933-:編"),
        ("Yoshida Hajime cho.", "Yoshida Hajime:著"),
        ("Attributed to John Doe", "John Doe?"),
        ("Ruiz de Alarcon, Jorge Luis", "Ruiz de Alarcon, Jorge Luis"),
        ("R.R. Donnelley and Sons Company", "R.R. Donnelley and Sons Company"),
    ],
)
def test_a_statement_that_is_understood_has_no_warning(cell, expected):
    credits = read(cell)
    assert brief(credits) == expected
    assert not any(each.warnings for each in credits)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("明慧甲集撰", ["明 慧甲 集撰"]),
        ("唐玄奘譯", ["唐 玄奘 訳"]),
        ("大唐三藏法師玄奘奉詔譯", ["大唐 玄奘 訳"]),
        ("宋施護等譯", ["宋 施護 訳"]),
        ("明王世貞撰", ["明 王世貞 著"]),
        ("彌勒菩薩說  唐 玄奘譯", [" 彌勒菩薩 述", "唐 玄奘 訳"]),
        ("後漢 安玄共嚴佛調譯", ["後漢 安玄 訳", "後漢 嚴佛調 訳"]),
        ("唐 法藏撰．宋 淨源述", ["唐 法藏 著", "宋 淨源 述"]),
        ("(漢)司馬遷撰(宋)裴駰集解", ["漢 司馬遷 著", "宋 裴駰 注"]),
        ("허준(朝鮮) 奉敎撰", ["朝鮮 허준 著"]),
    ],
)
def test_a_byline_gives_dynasty_name_and_role(cell, expected):
    assert [f"{each.dynasty} {each.name} {each.roles[0].label}" for each in read(cell)] == expected


@pytest.mark.parametrize(
    "name",
    [
        "清水浜臣",
        "清少納言",
        "明恵上人",
        "唐来参和",
        "元政",
        "金正喜",
        "宋応星",
        "朝鮮総督府",
        "明治書院",
    ],
)
def test_a_name_that_only_begins_like_a_dynasty_is_whole(name):
    assert [(each.name, each.dynasty) for each in read(f"{name}撰")] == [(name, "")]


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("渡辺省亭/画渡辺省亭", ["渡辺省亭"]),
        ("山田太郎(巻1-3)著", ["山田太郎"]),
        ("中路 忠厚/算", ["中路 忠厚"]),
        ("山田 太郎/口絵指導", ["山田 太郎"]),
        ("produced by Jane Doe", ["Jane Doe"]),
        ("著者は序による", []),
        ("préface de Jean Dupont", []),
        ("1234", []),
        ("唐一行撰", ["唐一行"]),
        ("宋 慧嚴等依泥洹經加之", []),
    ],
)
def test_what_is_not_understood_is_warned_of_and_is_no_name(cell, names):
    credits = read(cell)
    assert [each.name for each in credits if each.name] == names
    assert any(each.warnings for each in credits)


@pytest.mark.parametrize(
    "ditto", ["同左", "[同上]", "同右/著", "〃", "Same as above", "idem", "상동"]
)
def test_a_ditto_is_never_a_name(convert, ditto):
    books = convert(f"id,書名,著者,出版者,所蔵者\n1,甲,{ditto},{ditto},{ditto.partition('/')[0]}\n")
    assert books.select("?agent", "?agent a tk:Agent") == []
    assert any("ditto" in each for each in books.warnings)


@pytest.mark.parametrize(
    ("wording", "years"),
    [
        ("1630-1714", (1630, 1714, None)),
        ("?-1756", (None, 1756, None)),
        ("b. 1630", (1630, None, None)),
        ("32-92", (32, 92, None)),
        ("551-479 B.C.", (-550, -478, None)),
        ("approximately 4 B.C.-65 A.D.", (-3, 65, None)),
        ("active 1582", (None, None, 1582)),
    ],
)
def test_life_dates_are_read(wording, years):
    assert tuple(each and each.year for each in read_life(wording)) == years


@pytest.mark.parametrize("wording", ["1714-1630", "1400-1700", "1630", "jin shi 1601", "-"])
def test_what_is_no_life_gives_none(wording):
    assert read_life(wording) is None


def test_a_column_of_bylines_leaves_no_doubt_of_their_dynasties():
    cells = ["唐一行撰", "宋子璿集", "梁寶唱等集", "世親菩薩造"]
    assert are_bylines(cells)
    assert not are_bylines(["清水浜臣著", "金子太郎編", "明石染人著", "本居宣長著"])
    assert brief(CREDITS.read_all(";".join(cells), None, bare=False, bylines=True)) == (
        "一行:著; 子璿:編; 寶唱:編; 世親菩薩:著"
    )


def test_a_heading_gives_life_dates_and_keeps_its_uri(convert):
    books = convert(
        'id,書名,著者\n1,甲,"貝原, 益軒, 1630-1714"\n2,乙,"Kaibara, Ekiken, 1630-1714, author."\n'
    )
    assert books.select("?agent ?b ?d", "?agent tk:birth/tk:year ?b ; tk:death/tk:year ?d") == [
        ("agent/kaibara-ekiken-1630-1714", "1630", "1714"),
        ("agent/貝原益軒", "1630", "1714"),
    ]


def test_a_name_that_was_minted_with_its_dynasty_leads_to_the_person(convert):
    books = convert("id,書名,著者\n1,甲,唐玄奘譯\n")
    assert books.select(
        "?old ?new ?dynasty", "?old dcterms:isReplacedBy ?new . ?new tk:dynasty ?dynasty"
    ) == [("agent/唐玄奘", "agent/玄奘", "唐")]
    assert books.select("?name", "[] a tk:Agent ; rdfs:label ?name") == ["玄奘"]


def test_a_generation_is_stated(convert):
    books = convert("id,書名,著者\n1,甲,二代目為永春水作\n")
    assert books.select("?n", "[] tk:generation ?n") == ["2"]


def test_every_authority_id_is_linked():
    ids = "viaf:12 http://id.loc.gov/authorities/names/n81 https://example.org/1"
    assert authority_links(ids) == [
        "<http://viaf.org/viaf/12>",
        "<http://id.loc.gov/authorities/names/n81>",
    ]


def test_a_place_links_to_ndls_record_as_it_has_no_entity():
    links = [o for _, _, o in place(MINTER, "京都", "ndl:12").triples if "ndl.go.jp" in o]
    assert links == ["<http://id.ndl.go.jp/auth/ndlna/12>"]


def test_a_reading_in_the_cell_is_no_second_creator(convert):
    books = convert("id,書名,著者\n1,浜の真砂,青柳　春庵／著|あおやぎ　しゅんあん\n")
    assert books.select(
        "?name ?reading",
        "?a a tk:Agent ; rdfs:label ?name OPTIONAL { ?a dcndl:transcription ?reading }",
    ) == [("青柳春庵", "あおやぎ しゅんあん")]


def test_printed_books_have_calligraphers_and_writers_of_epigraphs(convert):
    books = convert(ROLES)
    assert [each for each in books.select("?name ?role", SHARES) if each[1] != "publisher"] == [
        ("墨池堂", "calligrapher"),
        ("白雲居士", "calligrapher"),
        ("白雲居士", "writerOfEpigraph"),
        ("青柳春庵", "author"),
        ("青柳春庵", "author"),
    ]
    assert books.select("?writer", "[] a tkt:Epigraph ; tk:creator ?writer") == ["agent/白雲居士"]
    assert books.select("?title ?name", "[] rdfs:label ?title ; tk:suppliedValue ?name") == [
        ("名所図", "agent/青柳春庵")
    ]


def test_who_wrote_out_a_manuscript_is_its_scribe(convert):
    books = convert("id,書名,著者,出版者\n1,甲,紀貫之/筆,\n2,乙,,[書写地不明]:間剛之助\n")
    assert books.select("?name ?role", SHARES) == [("紀貫之", "scribe"), ("間剛之助", "scribe")]
    assert books.select("?title", "[] tk:term tkt:manuscript ; rdfs:label ?title") == ["乙"]


def test_a_byline_gives_headings_their_roles_and_adds_its_other_names(convert):
    books = convert(
        'id,書名,著者,byline\n1,甲,"秋葉, 拓哉|Benson, Patrick",'
        '"秋葉拓哉, 岩田陽一 著 ; illustrated by Patrick Benson"\n'
    )
    assert books.select("?name ?role", SHARES) == [
        ("Benson, Patrick", "illustrator"),
        ("岩田陽一", "author"),
        ("秋葉拓哉", "author"),
    ]


@pytest.mark.parametrize(
    ("cell", "expected", "date"),
    [
        ("[室町]", "", "室町"),
        ("大坂:浪華書林", "", ""),
        ("江戸:書肆嵩山房", "嵩山房:書林@江戸", ""),
        ("大阪:洗心洞蔵", "洗心洞:蔵版@大阪", ""),
        ("大阪:加賀屋善蔵", "加賀屋善蔵@大阪", ""),
        ("甲屋/太助〈大坂〉,乙屋/平七〈同〉", "甲屋太助@大坂; 乙屋平七@大坂", ""),
        ("金陵:世德堂刊本", "世德堂@金陵", ""),
        ("London, John Day, 1563", "John Day@London", "1563"),
    ],
)
def test_an_imprint_names_only_those_who_issued_the_book(cell, expected, date):
    imprint = ImprintReader(LEXICON, CREDITS).read(cell, None)
    assert (brief(imprint.credits), imprint.date) == (expected, date)


def test_an_imprint_with_two_dates_is_warned_of(convert):
    books = convert("id,書名,出版者\n1,甲,元禄4 京:井筒屋庄兵衛 江戸:西村源六 文化5\n")
    assert any("several dates" in each for each in books.warnings)


def test_a_place_keeps_its_brackets_and_its_doubt(convert):
    books = convert('id,書名,出版地\n1,甲,[大坂]\n2,乙,"Paris?, France"\n3,丙,江戸\n')
    marked = "?book a tk:Manifestation ; rdfs:label ?title ; tk:place ?place ; {} ?place"
    assert books.select("?title", marked.format("tk:suppliedValue")) == ["甲"]
    assert books.select("?title", marked.format("tk:doubtfulValue")) == ["乙"]


def test_a_phrase_is_no_place(convert):
    books = convert('id,書名,出版地\n1,甲,"Illustrations, produced separately, from Utrecht"\n')
    assert books.select("?place", "?place a tk:Place") == []
    assert any("phrase" in each for each in books.warnings)


def test_luoyang_is_kyoto_only_in_a_japanese_book(convert):
    books = convert("id,書名,出版地,刊年\n1,甲,洛陽(らくよう),元禄12\n2,乙,洛陽,乾隆8年\n")
    assert books.select("?title ?place", "[] rdfs:label ?title ; tk:place ?place") == [
        ("乙", "place/洛陽"),
        ("甲", "place/京都"),
    ]
    assert books.select("?old", "?old dcterms:isReplacedBy []") == ["place/洛陽らくよう"]


@pytest.mark.parametrize(
    ("name", "is_his"),
    [("John Smith", True), ("Sir J. D. Smith", True), ("Jane Smith", False)],
)
def test_a_name_in_direct_order_finds_its_heading(name, is_his):
    assert is_heading_of("貝原, 益軒, 1630-1714", "貝原益軒")
    assert is_heading_of("Smith, John D., Sir, 1701-1770", name) is is_his
