"""A record that cannot be read, in a file whose other records can."""

from loaders.contract import Document, Report
from loaders.errors import InputError, Message, TensekiError


class BadRecordError(TensekiError):
    """Its message is the cause. Whoever knows the record's position reports it."""

    def reject(self, document: Document, report: Report, line: int | None, place: Message) -> None:
        """Raises `InputError`, unless the curator has asked to skip such records."""
        cause, remedy = "{place} cannot be read: {fault}", "Correct it, or export it again."
        error = InputError(document.path, line, cause, remedy, place=place, fault=self.message)
        report.reject(document, error)
