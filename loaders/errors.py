"""Faults that a user can mend."""

from dataclasses import dataclass
from os import PathLike


class TensekiError(Exception):
    """Something that could not be done. The message gives the cause, then the remedy."""


class InputError(TensekiError):
    """A file that cannot be read as it is."""

    def __init__(
        self, file: str | PathLike[str], line: int | None, cause: str, remedy: str
    ) -> None:
        super().__init__(file, line, cause, remedy)
        self.file = str(file)
        self.line = line
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{place(self.file, self.line)}: {self.cause.rstrip('.')}. {self.remedy}"


@dataclass(frozen=True)
class InputWarning:
    """One kind of irregularity in one file: its first few cases, and how many there are in all."""

    file: str
    message: str
    count: int
    examples: tuple[tuple[int | None, str], ...]

    def __str__(self) -> str:
        if self.count == 1:
            line, detail = self.examples[0]
            return f"{place(self.file, line)}: {self.message}{f' ({detail})' if detail else ''}"
        cases = [
            ": ".join(filter(None, (f"line {line}" if line else "", detail)))
            for line, detail in self.examples
        ]
        more = ["…"] if self.count > len(cases) else []
        listed = f": {'; '.join(cases + more)}" if any(cases) else ""
        return f"{self.file}: {self.message} ({self.count:,} times{listed})"


def place(file: str, line: int | None) -> str:
    return f"{file}:{line}" if line else file
