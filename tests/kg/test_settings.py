import re
from dataclasses import replace

import pytest

from kg import InputError
from kg.settings import Limits, Settings, all_settings, read_settings, settings_template
from tests.support import ROOT


def test_the_manual_gives_every_setting_with_its_default_and_meaning():
    def row(table, setting):
        value = setting.default
        shown = f"{value:g}" if type(value) in (int, float) else value or "none"
        name = f"{table}.{setting.name}".lstrip(".")
        return (
            f"| `{name}` | {'true' if value is True else shown} | {setting.metadata['meaning']} |"
        )

    lines = (ROOT / "docs" / "settings.md").read_text().splitlines()
    assert [x for x in lines if x.startswith("| `")] == [row(*each) for each in all_settings()]


def test_the_template_shows_the_true_defaults(write):
    uncommented = re.sub(r"^# (\w+ = )", r"\1", settings_template('"典籍"'), flags=re.MULTILINE)
    assert "\nquery_seconds = " in uncommented
    assert read_settings(write("s.toml", uncommented)) == replace(Settings(), title='"典籍"')


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_by_notepad_are_read(write, encoding):
    text = 'title = "典籍"\r\n[limits]\r\nquery_seconds = 2\r\n'
    settings = read_settings(write("s.toml", text.encode(encoding)))
    assert settings == Settings(title="典籍", limits=Limits(query_seconds=2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nlicense = 'x'", ":2: .*Did you mean licence"),
        ("[outside-store]", ":1: .*as the heading \\[outside_store\\]"),
        ("query_seconds = 1", ":1: .*under \\[limits\\]"),
        ("[limits]\nquery_depth = '3'", ":2: .*a whole number"),
        ("[limits]\nquery_seconds = -1", ":2: .*above 0"),
        ("service_hosts = ['https://x.example/sparql']", "a list of hosts"),
        ("proxies = ['localhost']", "IP addresses or networks"),
        ("request_log = 0", "true or false"),
        ("[limits]\nxml_depth = 1000", "from 1 to 200"),
        ("\n\ntitle = 典籍", ":3: .*quotes"),
    ],
)
def test_a_bad_setting_names_its_line_and_remedy(write, text, message):
    with pytest.raises(InputError, match=message):
        read_settings(write("s.toml", text))
