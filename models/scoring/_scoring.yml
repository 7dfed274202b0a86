version: 2

# The tables in kept/ hold the rows of every run that was scored. A build replaces only those in its scope.
models:
  - name: int_btests__scoring_windows
    description: One row per partner-window in the scope that some trigger may fire on.
  - name: int_btests__triggers
    description: >
      One row per scored run and trigger, with the threshold that its alerts have: the run's stored triggers, and
      today's manual ones.
  - name: int_btests__scorecard_scores
    description: One row per scored run that has a scorecard, and partner-window, with its points and reasons.
  - name: int_btests__scores
    description: One row per scored run, measure that an active trigger watches, and partner-window.
  - name: int_btests__firings
    description: One row per active trigger and partner-window in the scope that meets its conditions.
  - name: int_btests__alert_bins
    description: One row per scored run, B-test histogram that raised an alert, and bin.
  - name: int_btests__alerts
    description: One row per scored run, active trigger and partner-window that meets its conditions, with the reason.
  - name: int_btests__alert_terms
    description: One row per scored run, entity, day and term of its evidence, for the day of each alert and for today.
  - name: int_btests__judged_alerts
    description: One row per scored run, sample and partner, with what it lent in its first alert's window and after it.
  - name: int_btests__scored_days
    description: >
      One row per scored run and day, with the applications that it had when it was scored and their checksum. Against
      it the next build tells late and corrected rows from dropped ones and from a half-done load.
  - name: int_btests__finished_scope
    description: One row, the scope, once all of it is scored. A build that died before this is redone by the next.
