"""Asks HermiT questions, in a process that is killed when its time is up."""

import subprocess
import time
from collections.abc import Iterable, Sequence
from typing import Any, Self

from kg.checking.owl.model import Axiom, Expr
from kg.common.workers import Worker, WorkerEndedError
from ontology.nodes import Node

FAILURES = ("out-of-time", "out-of-memory", "reasoner-failed", "reasoner-ended")


class ReasonerError(Exception):
    """No answer came. `reason` is one of `FAILURES`."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(reason, detail)
        self.reason = reason
        self.detail = detail


class Reasoner:
    """Starts its process at the first question. Every question may raise `ReasonerError`."""

    def __init__(self, *, seconds: float, memory_mb: int) -> None:
        self._seconds = seconds
        self._memory_mb = memory_mb
        self._allowed = self._seconds_left = seconds
        self._numbers: dict[Expr, int] = {}
        self._running: Worker | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def begin(self) -> None:
        """Start another check, with the whole of the time limit."""
        self._allowed = self._seconds_left = self._seconds
        if self._numbers:
            self._numbers.clear()
            self._ask("forget")

    def allow_only(self, share: float) -> None:
        """Give the rest of this check no more than a share of the time limit."""
        if share * self._seconds < self._seconds_left:
            self._allowed = self._seconds_left = share * self._seconds

    def stop(self) -> None:
        self._numbers.clear()
        if self._running:
            worker, self._running = self._running, None
            worker.close()

    def is_consistent(self, axioms: Iterable[Axiom]) -> bool:
        return bool(self._ask("is_consistent", self._numbered(axioms)))

    def unsatisfiable(self, axioms: Iterable[Axiom]) -> list[Node]:
        """The classes that can have no member."""
        return list(self._ask("unsatisfiable", self._numbered(axioms)))

    def undecidable(self, axioms: Sequence[Axiom]) -> list[Axiom]:
        """Those that OWL 2 DL forbids in this company: asymmetry of what is transitive, say."""
        numbers = self._numbered(axioms)
        faulty = set(self._ask("undecidable", numbers))
        return [axiom for axiom, number in zip(axioms, numbers, strict=True) if number in faulty]

    def _numbered(self, axioms: Iterable[Axiom]) -> list[int]:
        known = len(self._numbers)
        numbers = [self._numbers.setdefault(axiom.expr, len(self._numbers)) for axiom in axioms]
        if len(self._numbers) > known:
            self._ask("learn", list(self._numbers)[known:])
        return numbers

    def _ask(self, question: str, *arguments: object) -> Any:
        started = time.monotonic()
        try:
            self._watch(0)
            answer, failure = self._worker().call(question, *arguments, watch=self._watch)
            if failure and "OutOfMemoryError" in failure:
                raise ReasonerError("out-of-memory", str(self._memory_mb))
            if failure:
                raise ReasonerError("reasoner-failed", failure.partition("\n")[0])
        except WorkerEndedError:
            self.stop()
            raise ReasonerError("reasoner-ended", str(self._memory_mb)) from None
        except BaseException:
            self.stop()
            raise
        finally:
            self._seconds_left -= time.monotonic() - started
        return answer

    def _watch(self, seconds: float) -> None:
        if seconds >= self._seconds_left:
            raise ReasonerError("out-of-time", f"{self._allowed:g}")

    def _worker(self) -> Worker:
        if not self._running:
            self._running = Worker(
                "kg.checking.owl.hermit",
                str(self._memory_mb),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        return self._running
