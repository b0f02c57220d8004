"""`/read/`: texts beside their translations, commentaries, witnesses and images."""

from web.reader.routes import blueprint

__all__ = ["blueprint"]
