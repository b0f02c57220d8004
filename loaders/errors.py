"""Faults that a user can mend."""

from dataclasses import dataclass
from os import PathLike


class Message(str):
    """English text that keeps its `id`, the wording with blanks, so that it can be translated.

    An argument may itself be a message. With no arguments, braces are plain text.
    """

    id: str
    arguments: dict[str, object]

    def __new__(cls, id: str, /, **arguments: object) -> "Message":
        if isinstance(id, Message):
            return id
        message = super().__new__(cls, id.format(**arguments) if arguments else id)
        message.id, message.arguments = id, arguments
        return message


class TensekiError(Exception):
    """Something that could not be done. The message gives the cause, then the remedy."""

    def __init__(self, message: str = "", /, **arguments: object) -> None:
        self.message = Message(message, **arguments)
        super().__init__(self.message)

    def __str__(self) -> str:
        return str(self.message)


class InputError(TensekiError):
    """A file that cannot be read as it is. The arguments fill blanks in the cause and remedy."""

    def __init__(
        self, file: str | PathLike[str], line: int | None, cause: str, remedy: str, **values: object
    ) -> None:
        self.file = str(file)
        self.line = line
        self.cause = Message(cause, **values)
        self.remedy = Message(remedy, **values)
        cause = self.cause.rstrip(".") if self.cause.endswith(".") else self.cause
        whole = "{place}: {cause}. {remedy}"
        super().__init__(whole, place=place(self.file, line), cause=cause, remedy=self.remedy)
        # What it is made from again when it is unpickled.
        Exception.__init__(self, file, line, self.cause, self.remedy)


@dataclass(frozen=True)
class InputWarning:
    """One kind of irregularity in one file: its first few cases, and how many there are in all."""

    file: str
    message: str
    count: int
    examples: tuple[tuple[int | None, str], ...]
    #: Whether it tells of content that was left out, and not of a doubt about what was read.
    omitted: bool = False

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
