"""The dbt project, its warehouse, and the runs that are stored there."""
