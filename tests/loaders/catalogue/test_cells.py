"""Names, roles, places and dates that share a cell."""

import pytest

from loaders.catalogue.credits import CreditReader
from loaders.catalogue.imprints import ImprintReader
from loaders.catalogue.lexicon import Lexicon
from loaders.names import agent, display_name, place
from loaders.terms import Vocabulary
from ontology.minting import Minter
from tests.support import BASE

MINTER = Minter(BASE)
LEXICON = Lexicon(Vocabulary(), MINTER)
CREDITS = CreditReader(LEXICON)


def brief(credits):
    return "; ".join(
        display_name(each.name)
        + "".join(f":{role.label}" for role in each.roles)
        + "".join(f"@{place}" for place in each.places)
        + "?" * each.doubtful
        for each in credits
    )


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("本居 宣長/著，本居 春庭/校", "本居宣長:著; 本居春庭:校"),
        ("[上田 秋成/作];桂 宗信/[ほか]画", "上田秋成:著; 桂宗信:画"),
        ("曲亭馬琴作・葛飾北斎画", "曲亭馬琴:著; 葛飾北斎:画"),
        ("向井去来, 野沢凡兆編 ; 其角校, 序", "向井去来:編; 野沢凡兆:編; 其角:校:序"),
        ("山東京伝作", "山東京伝:著"),
        ("契沖 著 本居宣長 校", "契沖:著; 本居宣長:校"),
        ("山東/京伝（Santou Kyouden） 等 作・画", "山東京伝:著:画"),
        ("曲亭, 馬琴, 1767-1848", "曲亭馬琴"),
        ("北村季吟、山東京伝、高杉晋作", "北村季吟; 山東京伝; 高杉晋作"),
        ("伝 紀貫之筆|近松門左衛門作カ", "紀貫之:書?; 近松門左衛門:著?"),
        ("山田 太郎/口絵指導", "山田太郎:口絵指導"),
        ("清・王先謙撰;〔唐〕李白撰;姚秦 鳩摩羅什譯", "王先謙:著; 李白:著; 鳩摩羅什:訳"),
        ("(南宋) 朱熹撰;宋 応星撰", "朱熹:著; 宋応星:著"),
        ("[著者不明]", ""),
        ("Bede, the Venerable, 673-735|Smith, Art", "Bede, the Venerable, 673-735; Smith, Art"),
        ("Pope, Alexander, translator; edited by Jane Doe", "Pope, Alexander:訳; Jane Doe:編"),
    ],
)
def test_names_are_parted_from_their_roles(cell, expected):
    assert brief(CREDITS.read(cell, None, bare=False)) == expected


@pytest.mark.parametrize(
    ("cell", "expected", "date"),
    [
        ("[大坂]:塩屋長兵衛，:塩屋平助", "塩屋長兵衛@大坂; 塩屋平助@大坂", ""),
        (
            "鶴屋/金助(つるや/きんすけ)〈江戸〉,丁子屋/平兵衛〈京〉[ほか2] 文化5",
            "鶴屋金助@江戸; 丁子屋平兵衛@京",
            "文化5",
        ),
        (
            "京 ; 江戸 : 井筒屋庄兵衛 , 元禄4 [1691] (奥) 刊",
            "井筒屋庄兵衛@京@江戸",
            "元禄4 [1691] (奥) 刊",
        ),
        ("江戸 須原屋市兵衛板", "須原屋市兵衛:刊@江戸", ""),
        ("大坂秋田屋市兵衛、江戸屋金蔵", "秋田屋市兵衛@大坂; 江戸屋金蔵", ""),
        ("[書写地不明]:田中某(手写)", "田中某:写", ""),
        ("東京:見本出版社", "見本出版社@東京", ""),
        ("London : Printed by John Day, 1563.", "John Day:印刷@London", "1563"),
        ("[江戸後期]", "", "[江戸後期]"),
    ],
)
def test_an_imprint_gives_each_publisher_its_place(cell, expected, date):
    imprint = ImprintReader(LEXICON, CREDITS).read(cell, None)
    assert (brief(imprint.credits), imprint.date) == (expected, date)


@pytest.mark.parametrize(
    "spellings",
    [
        ["河内屋/喜兵衞", "河内屋　喜兵衛", "河内屋喜兵衛"],
        ["(二世) 蓬萊山人", "二代目蓬莱山人", "蓬莱山人 2世", "蓬萊山人（二世）"],
        ["Alberti, Leon Battista", "ALBERTI Leon  Battista."],
    ],
)
def test_spellings_of_a_name_meet(spellings):
    assert len({agent(MINTER, each).node for each in spellings}) == 1


@pytest.mark.parametrize(
    ("name", "authority", "path"),
    [
        ("爲永/春水", None, "為永春水"),
        ("初代為永春水", None, "為永春水一世"),
        ("Bede, the Venerable", "#bede", "bede-the-venerable"),
        ("玄奘", "A000294", "dila/A000294"),
        ("Anyone", "https://viaf.org/viaf/12/", "viaf/12"),
        ("Anyone", "http://id.ndl.go.jp/auth/ndlna/00000012", "ndl/00000012"),
        ("Anyone", "https://www.wikidata.org/wiki/Q12", "wikidata/Q12"),
        ("Anyone", "Q12", "anyone"),
    ],
)
def test_the_uri_of_an_agent_never_changes(name, authority, path):
    assert agent(MINTER, name, authority).node == f"<{BASE}id/agent/{path}>"
    assert place(MINTER, "江戸").node == f"<{BASE}id/place/江戸>"
