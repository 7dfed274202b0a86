"""The recommended strategy: fit a scorecard, choose its cut-off, and measure it honestly."""
