version: 2

models:
  - name: btests__rule_matrix
    description: >
      One row per rule of the grid, also those with no hit, with its figures on all partners in `train`. Of a
      predictor with more than btests_max_matrix_rules rules, it holds an evenly spaced part (docs/fine-grids.md).
    config:
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.always_true:
          name: btests__rule_matrix_is_in_range
          arguments: {condition: hits >= 0 and (hits > 0 or potential_loss = 0) and threshold between 0 and 1}
    columns:
      - name: rule_id
        data_type: string
        description: The rule's axes as one text, such as "age|p30|n10|k6|t0.4|l90". The same in every build.
        data_tests: [unique]
      - name: predictor
        data_type: string
        description: The predictor's name in btests_predictors, or "<predictor> among <sub-population>".
      - name: period_days
        data_type: integer
        description: The length of the rule's windows.
      - name: min_applications
        data_type: integer
        description: The fewest applications in a window that a B-test rule hits. Null for a concentration.
      - name: min_hits
        data_type: integer
        description: The fewest flagged applications in a window that a concentration rule hits. Null for a B-test.
      - name: bin_count
        data_type: integer
        description: A B-test's number of bins.
      - name: flag_parameters
        data_type: string
        description: A concentration's parameters, such as "max_age_days=30".
      - name: threshold
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: The lowest metric, or flagged share, that the rule hits.
      - name: loss_period_days
        data_type: integer
        description: The days from a window's start to the end of the loss that is counted after it.
      - name: metric
        data_type: string
        description: What a B-test's threshold applies to, btests_metric.
      - name: hits
        data_type: bigint
        description: The partner-windows that the rule hits. A partner hit in three windows counts three times.
      - name: potential_loss
        data_type: *double
        description: What the partners lost after those windows, summed. A profit is negative.
      - name: avg_potential_loss
        data_type: *double
        description: potential_loss for each hit. Null with no hit.
      - name: target
        data_type: string
        description: What tuning maximises, btests_target.
      - name: target_value
        data_type: *double
        description: The rule's value of the target, rounded as it is for every comparison.

  - name: int_btests__potential_losses
    description: >
      One row per observation, which is a partner-window and a loss period: the potential loss after the window, and
      what the observation adds to the numerator (`target_sum`) and the denominator (`target_weight`) of the target.
  - name: int_btests__rule_grid
    description: One row per rule of the matrix, numbered from 0 in the order in which the driver lays them out.
  - name: int_btests__partner_cells
    description: >
      One row per sample, partner and cell, with the totals of its observations. An observation's cell is the
      strictest rule that hits it. The driver removes a partner by subtracting its cells.
  - name: int_btests__rule_totals
    description: One row per rule and sample, `train` or `test`, with the totals of all observations that it hits.
  - name: int_btests__manual_figures
    description: One row per manual trigger, with its figures in this build's `train` and `test`.
