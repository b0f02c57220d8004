"""Links that nobody has to draw: from boxes with recognised text, or from a bare page."""
