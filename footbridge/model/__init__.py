"""The crowd model on one rank's patch: its walking field, crowds and time loop."""
