"""Selection from a predictor's windows: stepwise, or over a grid too large to store. See docs/fine-grids.md."""
