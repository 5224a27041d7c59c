"""The walkable area, as an outline with ends or as a tagged mesh."""
