"""The site's own page images, and manifests for IIIF viewers."""
