version: 2

models:
  - name: btests__backtest
    description: >
      One row per sample: what acting on each partner's first alert would have saved. Alerts whose
      btests_saving_horizon_days of outcomes are not all known yet are left out.
    columns:
      - name: sample_name
        description: train chose the triggers and test filtered them. Only live is out of both.
        data_tests: [unique]
      - &run_id
        name: run_id
        description: The active run. Null until there is one.
      - name: first_day
        description: The sample's first day.
      - name: last_day
        description: The sample's last day.
      - name: partners_alerted
        description: The partners with an alert that can be judged.
      - name: actual_loss
        description: The loss that they ran up in the window of their first alert.
      - name: potential_loss
        description: Their loss in the btests_saving_horizon_days after it.
      - name: net_saving
        description: potential_loss, less btests_investigation_cost for each partner.

  - name: btests__health
    description: >
      One row per check of whether data arrives and is scored, and whether the active run still fits it. The test
      btests__monitor_has_not_stopped fails while any status is stopped.
    data_tests:
      - btests.unique_key:
          name: btests__health_key
          arguments: {columns: [check_name, subject]}
    columns:
      - name: check_name
        description: >
          freshness, volume, scoring, set_aside, settings, drift (a B-test's last 30 days against its frozen
          distribution) or hit_rate (a trigger's last 90 live days against `train`). Only while they find a fault:
          outcomes, and run.
      - name: subject
        description: The input, the changed settings, the predictor or the trigger.
      - name: tuned_value
        description: >
          What is expected: the days allowed without data, the usual volume, 0 for drift, or the share of `train`
          windows that the trigger hit.
      - name: live_value
        description: >
          What is found: the days without data, a count of rows or windows, the population stability index, or the
          share of recent windows on which the trigger fired.
      - name: live_count
        description: The rows or windows behind live_value.
      - name: status
        description: ok, too_few, watch, retune, or stopped (the monitor cannot see). The manual gives the limits.
      - *run_id
      - name: as_of
        description: The last day that is scored.
      - name: explanation
        description: The finding in words. Null for settings, drift and hit_rate.

  - name: btests__runs
    description: One row per stored tuning run.
    columns:
      - name: run_id
        description: When it was tuned, in UTC, and four random digits.
        data_tests: [unique]
      - name: format_version
        description: The format in which it is stored.
      - name: package_version
        description: The version of btests that tuned it.
      - name: tuned_at
        description: When it was tuned, in UTC.
      - name: strategy
        description: published or recommended.
      - name: train_first_day
        description: The first day of `train`.
      - name: train_last_day
        description: The last day of `train`.
      - name: test_first_day
        description: The first day of `test`.
      - name: test_last_day
        description: The last day of `test`.
      - name: last_application_day
        description: The day of the last application when it was tuned.
      - name: applications
        description: The number of applications then.
      - name: data_fingerprint
        description: A checksum of the `train` and `test` applications as tuning saw them.
      - name: settings
        description: Its settings, as JSON.
      - name: is_active
        description: Whether builds score with it.

  - name: int_btests__vital_signs
    description: One row per check of btests__health on whether data arrives, in the usual volume, and is scored.
