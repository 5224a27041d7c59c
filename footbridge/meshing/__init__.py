"""From a deck to a tagged, ordered mesh with its entrance regions. Runs on one rank."""
