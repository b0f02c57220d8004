"""Costly work takes turns, so that cheap requests always find a thread and the processor."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from flask import Flask, current_app

from kg.errors import BusyError
from kg.settings import Limits

# The routes whose work grows with the site. Queries have a pool of their own.
_LISTS = (
    *("/.well-known/void", "/dump", "/graphs", "/search", "/browse/", "/annotations/"),
    *("/api/", "/iiif/manifest/", "/iiif/search/"),
)
# Half of the server's threads.
_MOST_WAITING = 512


class _Turns:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.waiting = threading.Semaphore(_MOST_WAITING)
        self.running: dict[str, threading.Semaphore] = {}


def attach(app: Flask, limits: Limits) -> None:
    """Call it once the app has its routes."""
    app.extensions["tenseki.turns"] = _Turns(limits.wait_seconds)
    rules = (each for each in app.url_map.iter_rules() if each.rule.startswith(_LISTS))
    for endpoint in {each.endpoint for each in rules if "GET" in (each.methods or ())}:
        view = app.view_functions[endpoint]
        app.view_functions[endpoint] = _in_turns(endpoint, limits.lists_at_once, view)


def _in_turns(kind: str, most: int, view: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(view)
    def take_turn(**arguments: Any) -> Any:
        with turn(kind, most, "lists_at_once"):
            return view(**arguments)

    return take_turn


@contextmanager
def turn(kind: str, most: int, setting: str) -> Iterator[None]:
    """Be one of `most` of this kind, or raise a `BusyError` that names the setting."""
    turns: _Turns = current_app.extensions["tenseki.turns"]
    running = turns.running.setdefault(kind, threading.Semaphore(most))
    is_admitted = running.acquire(blocking=False)
    if not is_admitted and turns.waiting.acquire(blocking=False):
        is_admitted = running.acquire(timeout=turns.seconds)
        turns.waiting.release()
    if not is_admitted:
        raise BusyError(
            "Too many such requests are running (limits.{setting}). Try again soon.",
            setting=setting,
        )
    try:
        yield
    finally:
        running.release()
