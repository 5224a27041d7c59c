"""The layouts of an origin-destination table."""
