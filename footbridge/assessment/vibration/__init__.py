"""How the deck moves under the simulated crowd. docs/vibration.md gives the method."""
