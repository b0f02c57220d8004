"""MARC 21 bibliographic records: ISO 2709 in UTF-8 or MARC-8, MarcEdit's text, and MARCXML."""
