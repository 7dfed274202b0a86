version: 2

# The driver writes the store's tables, and no build changes them. macros/state/store.sql lists their columns.
models:
  - name: store_btests__runs
    description: >
      One row per tuning run, with its dates, its frozen settings and its format version. It is written last: a run
      exists once it has this row.
  - name: store_btests__triggers
    description: >
      One row per run and tuned trigger, as `btests tune` chose them.
      A rule's threshold is a value of its predictor's grid. Tuning takes the rule with the best target in `train`,
      removes the partners that it hits, and goes on while one passes its floor. A rule is stable if its
      neighbours on the grid lose money too and it passes on `test`, and active if it also passes on all partners.
      Under the recommended strategy one row is the scorecard, and a rule is active only if it adds saving to that. The
      scorecard's threshold is the score of a 40% probability of fraud, unless outcomes have moved it.
  - name: store_btests__levels
    description: One row per run, B-test and level, as int_btests__levels had them at tuning.
  - name: store_btests__bins
    description: One row per run, B-test, bin count and bin, as int_btests__bins had them at tuning.
  - name: store_btests__level_counts
    description: One row per run, B-test, segment and level, as int_btests__level_counts had them at tuning.
  - name: store_btests__patterns
    description: One row per run and number behind its derived signals, as int_btests__patterns had them at tuning.
  - name: store_btests__constants
    description: >
      One row per run and number that its evidence rests on, with its reason: the package's constants, what `train`
      showed of each signal, and the scale. The run's first scoring adds them. See docs/evidence.md.
  - name: store_btests__spreads
    description: One row per run of format 2 and predictor. It is part of that run's record, and nothing scores by it.
  - name: store_btests__likenesses
    description: The same, for each pair of predictors.
  - name: store_btests__scorecard_bins
    description: One row per run, feature of the scorecard or one predictor's part of it, and bin, with its points.
  - name: store_btests__scorecard_figures
    description: One row per run and sample, with how well the scorecard ranked and what it saved.
  - name: store_btests__owner
    description: >
      No rows. The table's name ends in a hash of the target's name and schema, so that a build can tell a store that
      it has left in another schema from the stores of other environments.

  - name: int_btests__scope
    description: >
      One row: the run that this build scores with, and the days that it scores anew. It also has the run's sample
      dates, four of its settings, and the columns of stg_btests__input as that run reads the input.
    columns:
      - name: scope_id
        description: The dbt invocation that made it.
      - name: run_id
        description: The run that btests_activate_run names, else the active one. Null until there is one.
      - name: run_key
        description: The run_id, or "(untuned)". Every kept row has it.
      - name: active_key
        description: The run_key that was active when this build began.
      - name: model_key
        description: A hash of all but the rows that scores depend on. When it changes, every day is scored anew.
      - name: fitted_until
        description: The last day of the applications that the run was tuned on.
      - name: changed_settings
        description: The frozen settings that differ from today's. Null if none does.
      - name: is_just_fitted
        description: Whether the fit's tables hold the run's own bins and metrics, which then are not computed again.
      - name: longest_window_days
        description: The longest period that an active trigger watches.
      - name: from_day
        description: Windows that end on this day or later are scored anew.
      - name: formula_from
        description: For a run of an earlier format, the day before which its own release's scores and alerts stand.
      - name: recounted_from
        description: The first day of the weeks that the evidence counts and weighs again.
      - name: is_recounted_whole
        description: Whether none of the evidence's earlier weeks is kept.
      - name: dropped_key
        description: A hash of what is left of the days that the source has dropped. When it changes, all is recounted.
      - name: is_draft
        description: Whether the run is one that `btests tune` is weighing, and has not stored yet.
      - name: first_read_day
        description: The first day of the applications that scoring and health need.
      - name: counted_from
        description: The first day whose applications are counted again in int_btests__scored_days.
      - name: judged_from
        description: The first day of the alerts whose saving is worked out again. Null means all.
      - name: is_whole
        description: Whether none of the run's earlier rows is kept.
      - name: missing_message
        description: >
          Null, unless days that were scored have lost too many applications. Then nothing is scored, and `missing_had`
          and `missing_have` count them.
      - name: format_version
        description: The format that the run was stored in.
      - name: settings
        description: The run's frozen settings, as JSON, with renamed columns followed.
      - name: watched
        description: The predictors that an active trigger uses, with only its periods, as JSON.
      - name: manual_rules
        description: Today's btests_manual_triggers, checked against the run's predictors, as JSON.
      - name: constants
        description: The constants of the run's evidence, as JSON. They hold its `scale` once they are stored.
      - name: derived
        description: The names of the run's derived signals, as JSON.
      - name: derived_flags
        description: Those that are flags, in the shape of concentration predictors, as JSON.
      - name: late
        description: A checksum for each week's newly known defaults and verdicts, as JSON.

  - name: int_btests__run_levels
    description: One row per B-test and level of the run that scores, or of the last fit until there is a run.
  - name: int_btests__run_level_counts
    description: One row per B-test, segment and level of that run or fit. This is the mix that scoring expects.
  - name: int_btests__run_bins
    description: One row per bin of a B-test, or variant of a flag, in that run or fit, with its `phrase` in a reason.
  - name: stg_btests__scoring_applications
    description: One row per application, mapped and typed by the settings of the run that scores it.
  - name: stg_btests__unflagged_applications
    description: The same without the flags, so that a filter on days reaches the input.
  - name: int_btests__scoring_applications
    description: One row per application that this build reads, binned as the scoring run was.
