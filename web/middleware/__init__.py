"""The WSGI layers in front of Flask: the rate limit and the path prefix."""
