"""What every other part of the library may use: formats, paths, HTTP and worker processes."""
