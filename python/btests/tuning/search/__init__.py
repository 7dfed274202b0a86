"""The published forward selection over a grid too large to store. docs/fine-grids.md explains it."""
