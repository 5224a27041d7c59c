"""The crowd model on one rank's part of the deck: walking fields, streams and the time loop."""
