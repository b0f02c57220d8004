"""What a request asks about links."""

from kg.deep_links.queries import Question
from web.core.judgement_filter import selection
from web.core.parameters import distance, flag, given, several


def question() -> Question:
    return Question(
        text=given("text"),
        quote=given("quote"),
        canvas=given("canvas"),
        region=given("region"),
        point=given("point"),
        radius=distance("radius"),
        kinds=tuple(x for each in several("kind") for x in each.split(",") if x),
        siglum=given("siglum"),
        unplaced=flag("unplaced"),
        selection=selection(),
    )
