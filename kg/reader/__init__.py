"""The data that the reader shows, for one window of a text at a time."""
