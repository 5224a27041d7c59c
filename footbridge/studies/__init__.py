"""Questions that take many runs: mesh refinement, sweeps and calibration."""
