"""The routes for programs: claims, deep links, annotations, graphs and dumps."""
