"""Gathers what the reader shows. All of it is for one window of a text, however long that is."""
