"""Where people enter and leave a plan: marked, snapped or guessed."""
