import ast
import re
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

import queries
import web
from tests.support import BASE
from tests.web.pages.html import texts
from web.core.i18n import CATALOGUES, japanese, japanese_errors

WEB = Path(web.__file__).parent
STRING = r"""(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
CALL = re.compile(rf"(?<![\w.])(?:N?_\(|_n\(\s*{STRING},)((?:\s*{STRING})+)")
# Names that are the same in both languages.
NAMES = re.compile(r"SPARQL|VoID|IIIF|OCR|TEI|JSON(-LD)?|[CT]SV|UR[IL]|UTC|RDF|XML|Turtle|English")


def files(*suffixes):
    found = (path for path in WEB.rglob("*") if path.suffix in suffixes)
    return sorted(path for path in found if WEB / "static" / "lib" not in path.parents)


def messages():
    return {each.title: each.name for each in queries.examples().values()} | {
        ast.literal_eval(f"({written})"): path.relative_to(WEB).as_posix()
        for path in files(".py", ".html", ".js")
        for written in CALL.findall(path.read_text(encoding="utf-8"))
    }


def test_every_string_has_its_japanese():
    used = messages()
    assert "Not found" in used
    assert {message: file for message, file in used.items() if message not in japanese()} == {}


def test_no_translation_is_left_over():
    assert japanese().keys() - messages().keys() == set()


def test_a_translation_has_the_same_blanks():
    for english, translation in (japanese() | japanese_errors()).items():
        assert set(re.findall("{.*?}", english)) == set(re.findall("{.*?}", translation)), english


def test_catalogues_agree_where_they_share_a_string():
    given = defaultdict(dict)
    for path in CATALOGUES.glob("*.toml"):
        for english, translation in tomllib.loads(path.read_text(encoding="utf-8")).items():
            given[english][translation] = path.name
    assert {english: ways for english, ways in given.items() if len(ways) > 1} == {}


@pytest.mark.parametrize("path", files(".html"), ids=lambda path: path.relative_to(WEB).as_posix())
def test_a_template_has_no_untranslated_words(path):
    source = path.read_text(encoding="utf-8")
    html = re.sub(r"{% block layout %}[\w ]*", "", source)
    html = re.sub(r"{{.*?}}|{%.*?%}|{#.*?#}|<(code|kbd)>.*?</\1>|&\w+;", " ", html, flags=re.DOTALL)
    spoken = re.findall(r'\b(?:aria-label|alt|title)="([^"]*)"', html)
    text = NAMES.sub("", " ".join([re.sub("<[^>]*>", " ", html), *spoken]))
    assert re.findall("[A-Za-z]{2,}", text) == []


def test_every_error_that_is_translated_is_one_that_the_code_raises():
    paths = (*WEB.rglob("*.py"), *(WEB.parent / "kg").rglob("*.py"))
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    written = {node.value for node in nodes if isinstance(node, ast.Constant)}
    assert japanese_errors().keys() - written == set()


@pytest.mark.parametrize(
    ("url", "status", "said"),
    [
        (
            "/go/T9999_.99.0001a01",
            404,
            "T9999_.99.0001a01 は見つかりません（該当するテキストまたは行がありません）。"
            "参照の書き方を確かめてください。",
        ),
        ("/go/<b>{0}", 404, "「<b>{0}」というテキストはありません。ソース名でもお試しください。"),
        (
            "/search?q=。",
            400,
            "句読点と空白は検索の対象になりません。文字を一つ以上入力してください。",
        ),
        ("/page/x", 404, f"このサイトには {BASE}id/x についての記述がありません。"),
    ],
)
def test_a_common_error_is_told_in_japanese(sample, url, status, said):
    sample.client.set_cookie("lang", "ja")
    page = sample.open(url, status)
    sample.client.delete_cookie("lang")
    assert texts(page, "//main/p[@class='literal' or @class='error'][not(*)]") == [said]
