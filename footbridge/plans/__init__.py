"""From a drawing, a map, a centreline or a Gmsh file to a deck in metres: see `reading`."""
