"""One reader for each kind of drawing, map or table. Each returns a `Drawing`."""
