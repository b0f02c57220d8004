import json
import random

import jsonschema
import pytest
from iiif_validator.validator import ValidationInfo
from PIL import Image

from kg.cli.demo import SAMPLE
from tests.support import real
from tests.support.browser import browser, page, serving_at_its_base, tab  # noqa: F401

SAMPLE_PAGES = ("heart-sutra.xml", "heart-sutra-song", "page-links.csv", "page-images.csv")


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """The sample's Song pages, the validator's coloured squares, and a long scroll of noise."""
    folder = tmp_path_factory.mktemp("served")
    squares = Image.new("RGB", (1000, 1000))
    for x, column in enumerate(ValidationInfo().colorInfo):
        for y, colour in enumerate(column):
            squares.paste(colour, (x * 100, y * 100, x * 100 + 100, y * 100 + 100))
    squares.save(folder / "squares.png")
    noise = Image.frombytes("L", (41, 7), random.Random(1).randbytes(41 * 7))
    noise.resize((4097, 701), Image.Resampling.BILINEAR).save(folder / "scroll.png")
    with serving_at_its_base(folder / "site", *(SAMPLE / each for each in SAMPLE_PAGES)) as both:
        both[0].load(folder / "squares.png")
        both[0].load(folder / "scroll.png")
        yield both


@pytest.fixture(scope="session")
def schema_errors():
    schema = json.loads(real("iiif/schema/iiif_3_0.json").read_text())
    validator = jsonschema.Draft7Validator(schema)

    def errors(document):
        found = (jsonschema.exceptions.best_match([x]) for x in validator.iter_errors(document))
        return [f"{each.json_path}: {each.message[:200]}" for each in found]

    return errors
