"""Page images and the links between them and texts: finding, writing and moving them."""
