version: 2

# The tables in kept/ hold the rows of every run that was scored. A build replaces only those in its scope.
models:
  - name: stg_btests__scoring_applications
    description: One row per application, mapped and typed by the settings of the run that scores it.
  - name: stg_btests__recent_applications
    description: The same, of the days that this build reads.
  - name: stg_btests__unflagged_applications
    description: The same for all days, without the flags, so that a filter on days reaches the input.
  - name: int_btests__scoring_applications
    description: One row per application that this build reads, binned as the scoring run was.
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
  - name: int_btests__judged_alerts
    description: One row per scored run, sample and partner, with what it lent in its first alert's window and after it.
  - name: int_btests__scored_days
    description: >
      One row per scored run and day, with the applications that it had when it was scored. Against it the next build
      tells late rows from dropped ones and from a half-done load.
  - name: int_btests__finished_scope
    description: One row, the scope, once all of it is scored. A build that died before this is redone by the next.
  - name: int_btests__scoring_portfolio
    description: As int_btests__portfolio, for the steps of the scope and their past, in the run's own bins.
  - name: int_btests__scoring_pasts
    description: As int_btests__pasts, for the steps of the scope, with the run's own bins and spreads.
  - name: int_btests__scoring_signals
    description: As int_btests__signals, for the steps of the scope. The last step ends today, and may be unfinished.
  - name: int_btests__entity_applications
    description: One row per further level and application, with the entity in the partner's place.
  - name: int_btests__entity_pasts
    description: As int_btests__scoring_pasts, for the entities of the further levels and today's step.
  - name: int_btests__entity_signals
    description: As int_btests__scoring_signals, for the entities of the further levels and today's step.
  - name: int_btests__partner_gaps
    description: One row per entity that shares partners, B-test and group, against the pasts of those partners.
  - name: int_btests__crossings
    description: One row per such entity and B-test, with the evidence of its habits at several partners at once.
  - name: int_btests__level_signals
    description: Today's signals of the further levels, from the engine and from those habits together.
