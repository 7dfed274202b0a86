"""Select triggers from the rule matrix, check them, and store them as a run."""
