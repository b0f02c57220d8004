"""Whose judgement the reader has chosen: the parameters `by`, `group` and `status`."""

from flask import request

from kg.curation.selection import Selection


def selection() -> Selection:
    return Selection.of(*map(request.args.getlist, ("by", "group", "status")))
