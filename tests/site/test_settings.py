import re
from dataclasses import replace

import pytest

from kg import InputError
from kg.settings import Limits, Settings, read_settings, settings_template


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
        ("query_seconds = 1", ":1: .*under \\[limits\\]"),
        ("[limits]\nquery_depth = '3'", ":2: .*a whole number"),
        ("[limits]\nquery_seconds = -1", ":2: .*above 0"),
        ("service_hosts = ['https://x.example/sparql']", "a list of hosts"),
        ("\n\ntitle = 典籍", ":3: .*quotes"),
    ],
)
def test_a_bad_setting_names_its_line_and_remedy(write, text, message):
    with pytest.raises(InputError, match=message):
        read_settings(write("s.toml", text))
