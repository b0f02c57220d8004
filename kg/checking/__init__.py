"""The checks of a site or of files, which say what is wrong, why and where."""
