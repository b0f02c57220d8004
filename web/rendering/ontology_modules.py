"""The headings under which the ontology's terms and the named queries are listed."""

from web.core.i18n import N_

MODULES = {
    "tenseki": N_("Sources"),
    "bibliography": N_("Books and catalogues"),
    "catalogue": N_("Catalogue records"),
    "headers": N_("Manuscripts and TEI headers"),
    "identity": N_("Joins|module"),
    "dates": N_("Dates"),
    "text": N_("Texts"),
    "transcriptions": N_("Transcriptions"),
    "search": N_("Search"),
    "relations": N_("Relations and claims"),
    "deep-links": N_("Page images"),
}
OTHER_MODULE = N_("Other")
