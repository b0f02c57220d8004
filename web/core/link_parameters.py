"""What a request asks about links."""

import math

from flask import request

from kg.deep_links.queries import Question
from kg.errors import InvalidError
from web.core.judgement_filter import selection


def given(name: str) -> str | None:
    return request.args.get(name, "").strip() or None


def whole_number(name: str, default: int, most: int = 10**9) -> int:
    written = given(name) or str(default)
    if not written.isdecimal() or len(written) > 12 or int(written) > most:
        raise InvalidError(f"The parameter {name} must be a whole number from 0 to {most:,}.")
    return int(written)


def question() -> Question:
    if (unplaced := given("unplaced") or "false") not in ("true", "false"):
        raise InvalidError("The parameter unplaced must be true or false.")
    return Question(
        text=given("text"),
        quote=given("quote"),
        canvas=given("canvas"),
        region=given("region"),
        point=given("point"),
        radius=_radius(),
        kinds=tuple(x for each in request.args.getlist("kind") for x in each.split(",") if x),
        siglum=given("siglum"),
        unplaced=unplaced == "true",
        selection=selection(),
    )


def _radius() -> float | None:
    if not given("radius"):
        return None
    radius = request.args.get("radius", math.nan, type=float)
    if not radius >= 0:
        raise InvalidError("The parameter radius must be a number, from 0 up.")
    return radius
