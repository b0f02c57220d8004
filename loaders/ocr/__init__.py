"""What OCR programs write: PAGE, ALTO, hOCR, the formats of NDL's programs, and plain text."""

from loaders.ocr.loader import OCR_LOADER, PLAIN_TEXT_LOADER

LOADERS = (OCR_LOADER, PLAIN_TEXT_LOADER)
