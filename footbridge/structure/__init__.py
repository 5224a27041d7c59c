"""The modes of the bridge."""
