import json
import subprocess

import pytest

from tests.support.server import ENVIRONMENT, TENSEKI

pytestmark = pytest.mark.slow


def lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def extract_bytes(data):
    return subprocess.run([*TENSEKI, "extract"], input=data, env=ENVIRONMENT, capture_output=True)


def test_each_line_gives_a_line_and_no_site_is_needed(tenseki, tmp_path):
    assert lines(tenseki("extract", stdin="蓬萊山人序\n\n")) == [
        {
            "text": "蓬萊山人序",
            "entities": [
                {"start": 0, "end": 4, "type": "Person", "text": "蓬萊山人"},
                {"start": 4, "end": 5, "type": "Part", "text": "序"},
            ],
        },
        {"text": "", "entities": []},
    ]
    assert list(tmp_path.iterdir()) == []


def test_objects_keep_their_other_keys_and_a_word_list_is_used(tenseki, write):
    note = {"id": "a", "text": "和装\n渋引", "entities": ["old"]}
    own = write("own.csv", "[terms]\n渋引\n")
    (found,) = lines(tenseki("extract", "--jsonl", "--terms", own, stdin=json.dumps(note)))
    assert found["id"] == "a"
    assert [(each["start"], each["type"]) for each in found["entities"]] == [
        (0, "Term"),
        (3, "Term"),
    ]


@pytest.mark.parametrize("line", ["蓬萊山人序", '{"note": "序"}'])
def test_a_line_that_is_no_note_is_named(tenseki, line):
    done = tenseki("extract", "--jsonl", stdin=f'{{"text": "序"}}\n{line}\n', exits=2)
    assert "standard input:2" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_as_windows_saves_it_gives_the_same_offsets(encoding):
    (found,) = lines(extract_bytes("和装\r\n".encode(encoding)))
    assert (found["text"], found["entities"][0]["start"]) == ("和装", 0)


def test_another_encoding_is_refused_with_its_line():
    done = extract_bytes("ok\n蓬莱山人序\n".encode("cp932"))
    assert done.returncode == 2
    assert b"standard input:2: these bytes are not UTF-8" in done.stderr
