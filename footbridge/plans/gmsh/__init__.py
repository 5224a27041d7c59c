"""Users' own .msh and .geo files, and the Gmsh session."""
