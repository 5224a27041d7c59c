"""The load cases of the design guides, beside the simulated event."""
