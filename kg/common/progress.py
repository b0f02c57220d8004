"""How long work tells its caller where it is."""

from collections.abc import Callable

#: Called with what is being done and the share of it, from 0 to 1, that is finished.
Progress = Callable[[str, float], None]


def silent(task: str, share: float) -> None:
    """Shows nothing."""
