version: 2

models:
  - name: btests__alerts
    description: >
      One row per active trigger and partner-window that meets its conditions, in all three samples. With
      btests_monthly_investigations, only the scorecard's hits within that budget. An alert is a reason to look, not
      proof.
    data_tests:
      - btests.unique_key:
          name: btests__alerts_key
          arguments: {columns: [alert_id]}
      - btests.always_true:
          name: btests__alerts_are_sound
          arguments: {condition: reason is not null and metric_value >= threshold and window_start <= alerted_on}
    columns:
      - &alert_id
        name: alert_id
        data_type: string
        description: A hash of the trigger, the partner and the window. The same in every build and run.
      - &trigger_id
        name: trigger_id
        description: The trigger in btests__triggers.
      - &run_id
        name: run_id
        description: The run that scored it. Null until one is active.
      - &partner_id
        name: partner_id
        description: The shop, dealer or employee.
      - &sample_name
        name: sample_name
        description: train, test or live.
      - &window_start
        name: window_start
        description: The window's first day.
      - &alerted_on
        name: alerted_on
        description: The window's last day.
      - &reason
        name: reason
        description: What was seen, such as "14 of 16 passports issued in 2004-2007; 3 expected".
      - &predictor
        name: predictor
        description: The predictor's name in btests_predictors, or (Scorecard).
      - &bin_count
        name: bin_count
        description: A B-test's number of bins.
      - &flag_parameters
        name: flag_parameters
        description: A concentration's parameters.
      - &period_days
        name: period_days
        description: The window's length in days.
      - &applications
        name: applications
        description: The partner's applications in the window.
      - &metric_value
        name: metric_value
        description: The window's metric, flagged share or score.
      - &threshold
        name: threshold
        description: The lowest metric_value on which the trigger fires.

  - name: btests__alert_history
    description: >
      One row per run and alert that it raised while active. Rows outlast retuning, corrected data and
      --full-refresh.
    data_tests:
      - btests.unique_key:
          name: btests__alert_history_key
          arguments: {columns: [run_id, alert_id]}
    columns:
      - *alert_id
      - *trigger_id
      - *run_id
      - *partner_id
      - *sample_name
      - *window_start
      - *alerted_on
      - *reason
      - *predictor
      - *bin_count
      - *flag_parameters
      - *period_days
      - *applications
      - *metric_value
      - *threshold
      - name: raised_at
        description: When the build that first raised it began, in UTC.
      - name: is_current
        description: Whether the row is in btests__alerts now.

  - name: btests__alert_histograms
    description: One row per B-test alert and bin, in the active run's own bins. It is the alert's evidence.
    config:
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.shares_add_up:
          name: btests__alert_histograms_key_and_shares
          arguments: {group_by: [alert_id], shares: [share, expected_share]}
    columns:
      - *alert_id
      - name: bin
        data_type: integer
        description: The bin's place, from 1.
      - name: bin_label
        data_type: string
        description: The bin in words.
      - name: applications
        data_type: integer
        description: The partner's applications in the window and bin.
      - name: share
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: Their share of the window.
      - name: expected_share
        data_type: *double
        description: The share expected from the applications' segments.

  - name: btests__watched_windows
    description: >
      One row per measure that an active trigger watches and scored partner-window, whether it fired or not. It is
      scored with the active run and follows every refresh.
    data_tests:
      - btests.unique_key:
          name: btests__watched_windows_key
          arguments: {columns: [predictor, bin_count, flag_parameters, period_days, partner_id, window_start]}
    columns:
      - *run_id
      - *predictor
      - *bin_count
      - *flag_parameters
      - *period_days
      - *partner_id
      - *sample_name
      - *window_start
      - name: window_end
        description: The window's last day.
      - *applications
      - *metric_value
