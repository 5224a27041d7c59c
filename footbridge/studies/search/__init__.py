"""The least or the largest value of one key that meets the criteria."""
