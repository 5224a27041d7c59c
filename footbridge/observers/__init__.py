"""What watches a run: each follows the `Observer` protocol of the time loop."""
