"""An engineer's figures, derived from a run: level of service, travel times and load."""
