version: 2

models:
  - name: btests__scores
    description: >
      One row per partner-window that the active run's scorecard scores, whether it raised an alert or not. It is
      empty under the published strategy, and until a run is stored.
    data_tests:
      - btests.unique_key:
          name: btests__scores_key
          arguments: {columns: [partner_id, window_end]}
      - btests.always_true:
          name: btests__scores_are_explained
          arguments:
            condition: >
              score is not null
              and (reason_1 is not null or mix_change_points + mix_gap_points + flag_rise_points + volume_jump_points <= 0)
    columns:
      - &run_id
        name: run_id
        data_type: string
        description: The active run.
      - name: partner_id
        description: The shop, dealer or employee.
      - name: sample_name
        description: train, test or live, by the window's last day.
      - name: window_start
        description: The window's first day.
      - name: window_end
        description: The window's last day. The score uses nothing later.
      - name: applications
        description: The partner's applications in the window.
      - name: score
        description: The base points plus the features' points. Higher means more likely fraud.
      - name: mix_change_points
        description: Points for a mix of applicants that differs from the partner's own past. A usual one takes some away.
      - name: mix_gap_points
        description: Points for a mix of applicants that differs from the segment's, where that expects more than the partner's past.
      - name: flag_rise_points
        description: Points for more flagged applications than in the partner's own past.
      - name: volume_jump_points
        description: Points for more applications than in the partner's own past.
      - name: reason_1
        description: What earned the most points, such as "74 applications; 15 expected". Null if nothing earned any.
      - name: reason_2
        description: The second reason, if there is one.
      - name: reason_3
        description: The third reason, if there is one.
      - name: fraud_probability
        description: The probability that the score stands for. Null where an earlier release gave the score.

  - name: btests__scorecard
    description: The active run's points table. One row per feature and bin, and one for the base points.
    config: &contract
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.unique_key:
          name: btests__scorecard_key
          arguments: {columns: [feature, bin]}
    columns:
      - *run_id
      - name: feature
        data_type: string
        description: base, mix_change, mix_gap, flag_rise or volume_jump.
      - &bin
        name: bin
        data_type: integer
        description: The bin's number, from 1, in ascending order of evidence.
      - &lower_bound
        name: lower_bound
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: The least evidence in the bin. The first bin also holds evidence below 0.
      - &upper_bound
        name: upper_bound
        data_type: *double
        description: The least evidence in the next bin. Null in the last.
      - name: points
        data_type: integer
        description: What the bin's lower bound adds to a score. Points rise evenly with the evidence.

  - name: btests__information_values
    description: >
      One row per candidate feature, or one predictor's part of it, and bin that holds a labelled window. All figures
      are from the active run's `train`.
    config: *contract
    data_tests:
      - btests.unique_key:
          name: btests__information_values_key
          arguments: {columns: [feature, predictor, bin]}
    columns:
      - *run_id
      - name: feature
        data_type: string
        description: mix_change, mix_gap, flag_rise or volume_jump.
      - name: predictor
        data_type: string
        description: The predictor whose own evidence is binned. Null for the whole feature, which adds them up.
      - *bin
      - *lower_bound
      - *upper_bound
      - name: honest_windows
        data_type: bigint
        description: The bin's windows that are labelled honest.
      - name: fraud_windows
        data_type: bigint
        description: The bin's windows that are labelled fraud.
      - name: woe
        data_type: *double
        description: The weight of evidence, ln(share of honest windows / share of fraud windows). Null with no fraud.
      - name: information_value
        data_type: *double
        description: The bin's part of the Information Value.
      - name: total_information_value
        data_type: *double
        description: The Information Value of all bins of this feature and predictor.
      - name: status
        data_type: string
        description: chosen, or which feature this predictor is part of. A run of format 1 may say why one was left out.

  - name: btests__scorecard_figures
    description: >
      One row per sample, `train` and `test`: the active run's scorecard alone, as it was measured at tuning.
      Empty if the run had too few outcomes.
    config: *contract
    data_tests:
      - btests.unique_key:
          name: btests__scorecard_figures_key
          arguments: {columns: [sample_name]}
    columns:
      - *run_id
      - name: sample_name
        data_type: string
        description: The sample that every figure of the row comes from.
      - name: is_held_out
        data_type: boolean
        description: True for `test`, which only chose between the default scorecard and the refined one.
      - name: label_kind
        data_type: string
        description: What marks a window as fraud, confirmed_fraud or loss. It is the same in both samples.
      - name: labelled_windows
        data_type: bigint
        description: The windows that Gini and average precision are measured on.
      - name: fraud_windows
        data_type: bigint
        description: Those of them that are labelled fraud.
      - name: gini
        data_type: *double
        description: Twice the area under the ROC curve, less 1. Null if no window is labelled fraud.
      - name: average_precision
        data_type: *double
        description: The area under the precision-recall curve. Chance gives fraud_windows / labelled_windows.
      - name: partners_alerted
        data_type: bigint
        description: The partners with an alert whose horizon has known outcomes.
      - name: net_saving
        data_type: *double
        description: The potential loss after each partner's first alert, less the cost of investigating.
      - name: net_saving_low
        data_type: *double
        description: The lower end of a 95% interval, from resampling partners.
      - name: net_saving_high
        data_type: *double
        description: The upper end of that interval.
      - name: placebo_runs
        data_type: integer
        description: How often the scorecard was refined on outcomes shuffled between partners. Only in `train`.
      - name: placebo_mean_saving
        data_type: *double
        description: The mean net saving of those runs, which is what chance alone shows.
      - name: placebo_high_saving
        data_type: *double
        description: The net saving that 95% of those runs stay under.
      - name: placebo_p_value
        data_type: *double
        description: The share of all runs, the real one included, that save as much. Above 0.05 the default is kept.

  - name: int_btests__scorecard_windows
    description: >
      One row per scorecard window of `train` and `test`, with its score, its label and its loss. Like the next, it has
      rows only while `btests tune` weighs a draft.
  - name: int_btests__scorecard_evidence
    description: >
      One row per feature of the scorecard, or one predictor's part of it, and bin that `train` fills, with its weight
      of evidence and Information Value.
