version: 2

models:
  - name: btests__triggers
    description: >
      One row per trigger of the active run, active or not, and per manual trigger. `train` chose the tuned ones and
      `test` filtered the rules, so the figures of both flatter; `live` in btests__backtest does not. The scorecard is
      one of the rows, and `test` had no say in it.
    config:
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.always_true:
          name: btests__triggers_are_sound
          arguments:
            condition: origin in ('tuned', 'manual') and description is not null and is_active is not null
    columns:
      - name: trigger_id
        data_type: string
        description: The origin and the rule id. The same rule has the same id in every run.
        data_tests: [unique]
      - name: run_id
        data_type: string
        description: The active run. Null until there is one.
      - name: origin
        data_type: string
        description: tuned or manual.
      - name: description
        data_type: string
        description: The rule in plain words.
      - name: metric
        data_type: string
        description: The run's btests_metric, or `score` for the scorecard. A concentration's threshold is a share.
      - name: target
        data_type: string
        description: What tuning maximised.
      - name: predictor
        data_type: string
        description: The predictor's name in btests_predictors, "<predictor> among <sub-population>", or (Scorecard).
      - name: selection_order
        data_type: integer
        description: The trigger's place among its predictor's, from 1. Null for a manual trigger.
      - name: rule_id
        data_type: string
        description: The rule, as in btests__rule_matrix.
      - name: period_days
        data_type: integer
        description: The length of the rule's windows.
      - name: min_applications
        data_type: integer
        description: The fewest applications in a window on which a B-test fires.
      - name: min_hits
        data_type: integer
        description: The fewest flagged applications in a window on which a concentration fires.
      - name: bin_count
        data_type: integer
        description: A B-test's number of bins.
      - name: flag_parameters
        data_type: string
        description: A concentration's parameters.
      - name: threshold
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: The lowest metric, flagged share or score on which the trigger fires.
      - name: loss_period_days
        data_type: integer
        description: The days from a window's start to the end of the loss that is counted after it.
      - name: hits
        data_type: bigint
        description: Hits in `train`, on the partners that earlier triggers left; for a manual trigger, on all.
      - name: avg_potential_loss
        data_type: *double
        description: The average potential loss of those hits.
      - name: target_value
        data_type: *double
        description: The target of those hits.
      - name: neighbourhood_hits
        data_type: bigint
        description: Hits added over the rules one grid step away, on the same partners.
      - name: neighbourhood_avg_loss
        data_type: *double
        description: The average potential loss of the neighbourhood's hits.
      - name: neighbourhood_target_value
        data_type: *double
        description: The target of the neighbourhood's hits.
      - name: test_hits
        data_type: bigint
        description: Hits in `test`, with the predictor's triggers replayed in order. 0 means untested.
      - name: test_avg_loss
        data_type: *double
        description: The average potential loss of test_hits.
      - name: test_target_value
        data_type: *double
        description: The target of test_hits.
      - name: is_stable
        data_type: boolean
        description: Whether it passes in its neighbourhood and out of time. Null for a manual trigger.
      - name: is_active
        data_type: boolean
        description: Whether it raises alerts.
      - name: status
        data_type: string
        description: Why it is active or not.
      - name: deployed_hits
        data_type: bigint
        description: The rule's hits, alone and on all partners, in `train`.
      - name: deployed_avg_loss
        data_type: *double
        description: The average potential loss of those hits, in `train`.
      - name: deployed_target_value
        data_type: *double
        description: The target of those hits, in `train`.
      - name: windows_counted
        data_type: bigint
        description: The partner-windows that are large enough for the rule, in `train`.
      - name: partners_counted
        data_type: bigint
        description: The partners with such a window, in `train`.
      - name: applications_counted
        data_type: bigint
        description: The applications in such windows, in `train`.
      - name: partners_hit
        data_type: bigint
        description: The partners that the rule hits, in `train`.
      - name: applications_hit
        data_type: bigint
        description: The applications in the windows that it hits, in `train`.
      - name: partner_hit_rate
        data_type: *double
        description: Partners hit over partners counted, in `train`.
      - name: application_hit_rate
        data_type: *double
        description: Applications hit over applications counted, in `train`.
      - name: loss_making_partners
        data_type: bigint
        description: The hit partners whose summed potential loss is above 0, in `train`.
      - name: loss_making_share
        data_type: *double
        description: The loss-making share of hit partners, in `train`.
      - name: profitable_partners
        data_type: bigint
        description: The other hit partners, in `train`.
      - name: profitable_share
        data_type: *double
        description: The profitable share of hit partners, in `train`.
      - name: test_deployed_hits
        data_type: bigint
        description: The rule's hits, alone and on all partners, in `test`.
      - name: test_deployed_avg_loss
        data_type: *double
        description: The average potential loss of those hits, in `test`.
      - name: test_deployed_target_value
        data_type: *double
        description: The target of those hits, in `test`.
      - name: test_windows_counted
        data_type: bigint
        description: The partner-windows that are large enough for the rule, in `test`.
      - name: test_partners_counted
        data_type: bigint
        description: The partners with such a window, in `test`.
      - name: test_applications_counted
        data_type: bigint
        description: The applications in such windows, in `test`.
      - name: test_partners_hit
        data_type: bigint
        description: The partners that the rule hits, in `test`.
      - name: test_applications_hit
        data_type: bigint
        description: The applications in the windows that it hits, in `test`.
      - name: test_partner_hit_rate
        data_type: *double
        description: Partners hit over partners counted, in `test`.
      - name: test_application_hit_rate
        data_type: *double
        description: Applications hit over applications counted, in `test`.
      - name: test_loss_making_partners
        data_type: bigint
        description: The hit partners whose summed potential loss is above 0, in `test`.
      - name: test_loss_making_share
        data_type: *double
        description: The loss-making share of hit partners, in `test`.
      - name: test_profitable_partners
        data_type: bigint
        description: The other hit partners, in `test`.
      - name: test_profitable_share
        data_type: *double
        description: The profitable share of hit partners, in `test`.
      - name: investigated_partners
        data_type: bigint
        description: >
          The partners with an investigation that closed within a year after an alert of this trigger. Null without
          investigations.
      - name: confirmed_partners
        data_type: bigint
        description: Those among them found to be fraudulent.
      - name: confirmed_share
        data_type: *double
        description: Confirmed over investigated partners. Null if none was investigated.
