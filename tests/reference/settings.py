"""The settings that the reference understands, with their defaults."""

# Table 2 of the B-tests paper.
PUBLISHED_GRID = {
    "period_days": [7, 14, 30, 60],
    "min_applications": [10, 15, 20, 30, 50],
    "bin_count": [3, 6, 10],
    "threshold": [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
    "loss_period_days": [60, 90],
}

DEFAULTS = {
    "applications_columns": {},
    "segment_by": [],
    "min_segment_applications": 200,
    "predictors": {},
    "grid": {},
    "metric": "s",
    "window_step_days": None,
    "train": None,
    "test": None,
    "outcome_lag_days": 120,
    "break_even_rate": 0.05,
    "target": "potential_loss",
    "min_target": 0,
    "strategy": "published",
    "selection": "forward",
    "manual_triggers": [],
    "saving_horizon_days": 60,
    "investigation_cost": 0,
}


def with_defaults(settings):
    """The settings without their prefix. Keys that only a warehouse needs pass through unread."""
    given = {key.removeprefix("btests_"): value for key, value in settings.items() if value is not None}
    merged = DEFAULTS | given
    if merged["strategy"] != "published":
        raise ValueError(f"The reference knows only the published strategy, not {merged['strategy']!r}.")
    return merged | {"grid": PUBLISHED_GRID | merged["grid"]}
