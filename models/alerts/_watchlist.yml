version: 2

models:
  - name: btests__watchlist
    description: >
      One row per entity with an application in the last two windows (56 days), with or without a case, ranked by how
      likely it is to be cheating now. It needs no tuning and no outcome. The pass-through columns follow,
      but for any that has the name of one of its own. See docs/evidence.md.
    data_tests:
      - btests.always_true:
          name: btests__watchlist_is_sound
          arguments:
            condition: entity_id is not null and fraud_probability between 0 and 1 and reason is not null
    columns:
      - name: entity_id
        description: The entity. A partner keeps its plain id, and one of a further level has `<level>:<id>`.
        data_tests: [unique]
      - name: entity_level
        description: partner, or a name in btests_levels.
      - name: watch_rank
        description: The place, from 1, by evidence.
      - name: fraud_probability
        description: The probability that the entity is cheating now, from btests_expected_fraud_share and the evidence.
      - name: likely_since
        description: The day since which it has looked odd without a break. Null if nothing is unusual.
      - name: reason
        description: Up to three signs in plain words, strongest first, or "Nothing unusual".
      - name: evidence
        description: The natural log of the factor by which its applications multiply the odds of fraud.
      - name: recent_applications
        description: Its applications in the last window, whose last step may be unfinished.
      - name: run_id
        description: The run whose bins and spreads were used. Null before there is one.
      - name: as_of
        description: The last day of the applications.
      - name: partner_id
        description: The partner, to join on. Null for a further level.

  - name: btests__evidence_terms
    description: >
      One row per entity, day and signal, and one for the prior: for today, and for the day of each alert of the active
      run. An entity's rows of one day add up to the log-odds of its probability. A rule's alert has the terms of the
      last week that had ended. See docs/evidence.md.
    config: &contract
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.unique_key:
          name: btests__evidence_terms_key
          arguments: {columns: [entity_id, as_of, signal]}
    columns:
      - name: entity_id
        data_type: string
        description: The entity, as in btests__watchlist.
      - name: as_of
        data_type: date
        description: Today, or the day of an alert.
      - name: signal
        data_type: string
        description: A predictor, "(Volume)" or "(Prior)". A suspended predictor has no row.
      - name: group_name
        data_type: string
        description: The signal's most overfilled group, in words.
      - name: span_days
        data_type: integer
        description: The days that were counted. All signals of an entity and day share one span.
      - name: span_end
        data_type: date
        description: The last of those days.
      - name: applications
        data_type: bigint
        description: The entity's applications in the span, n.
      - name: observed
        data_type: bigint
        description: Those in the group, x.
      - name: expected
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: How many an honest entity would have there, n m, or u for the volume.
      - name: compared_with
        data_type: string
        description: >
          Where that number comes from: "its own past"; or, if it has none or that gives less, "its segment", and "the
          others" for a flag. With no past the volume has "other newcomers", or "nobody, as it has no past yet".
          A further level's volume has "nobody, as it is no partner".
      - name: past_applications
        data_type: bigint
        description: The applications of its past, N.
      - name: past_observed
        data_type: bigint
        description: Those in the group, X.
      - name: dispersion
        data_type: *double
        description: How many times chance's variance an honest count has, D.
      - name: z_squared
        data_type: *double
        description: The deviance of the observed count from the expected one, over D. It is 0 unless there are more.
      - name: evidence
        data_type: *double
        description: What the signal adds to the log-odds of fraud. A usual signal takes a little away.
      - name: run_id
        data_type: string
        description: The active run. Null before there is one.

  - name: btests__predictor_quality
    description: >
      One row per predictor: how far honest partners differ on it, as the active run froze it, and whether it is
      suspended today. A spread r multiplies the variance of a count among n applications by 1 + (n - 1) r.
    config: *contract
    columns:
      - name: predictor
        data_type: string
        description: The predictor.
        data_tests: [unique]
      - name: between_spread
        data_type: *double
        description: How far partners differ from their segment. At 0.01 the field is telling, and at 0.1 it says little.
      - name: within_spread
        data_type: *double
        description: How far a partner differs from itself, from one window to another. Lower is steadier.
      - name: volume_spread
        data_type: *double
        description: The relative variance of a partner's volume about its past share. It is the same in every row.
      - name: weight
        data_type: *double
        description: How much of a field of its own it is, up to 1. It is lower if the same partners are odd on others.
      - name: partners_measured
        data_type: integer
        description: The partners of `train` that the spreads come from.
      - name: is_suspended
        data_type: boolean
        description: Whether its mix has changed at most partners at once, so that it gives no evidence today.
      - name: suspension_reason
        data_type: string
        description: That change, in plain words. Null unless it is suspended.
      - name: run_id
        data_type: string
        description: The active run. Null before there is one.
      - name: as_of
        data_type: date
        description: The last day of the applications.
