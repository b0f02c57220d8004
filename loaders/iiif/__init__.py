"""IIIF manifests, collections and annotations, and tables of links and of attachments."""

from loaders.iiif.loader import IIIF_LOADER
from loaders.iiif.tables import ATTACHMENT_LOADER, LINK_LOADER

LOADERS = (IIIF_LOADER, LINK_LOADER, ATTACHMENT_LOADER)
