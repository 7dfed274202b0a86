"""The thin driver of the btests dbt package."""

__version__ = "0.3.0"
