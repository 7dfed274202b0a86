"""The recommended strategy: choose the scorecard's cut-off, and measure it honestly."""
