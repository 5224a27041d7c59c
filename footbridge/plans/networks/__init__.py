"""A map's ways as a network: what leads to the bridge, its levels, its slopes and its dead ends."""
