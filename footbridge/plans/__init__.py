"""From a drawing, a map, a centreline or a Gmsh file to a deck in metres."""

from footbridge.plans.reading import read_plan

__all__ = ["read_plan"]
