version: 2

models:
  - name: btests__metrics
    description: >
      One row per B-test, bin count and partner-window with at least the grid's smallest min_applications: how far
      the partner's mix is from the expected one. As of the latest full build; btests__watched_windows follows
      every refresh. While btests_metric is anderson_darling, z or mad, the table also has a column of that name.
    data_tests:
      - btests.unique_key:
          name: btests__metrics_key
          arguments: {columns: [predictor, bin_count, period_days, partner_id, window_start]}
      - btests.always_true:
          name: btests__metrics_ks_is_at_most_s
          arguments:
            condition: ks >= 0 and ks <= s and s <= 1 and chi_square between 0 and 1 and applications > 0
    columns:
      - &window_key
        name: window_key
        description: A number for the partner-window. It holds within one build only.
      - &predictor
        name: predictor
        description: The predictor's name in btests_predictors, or "<predictor> among <sub-population>".
      - &bin_count
        name: bin_count
        description: The number of bins asked for. Equal cuts merge, and missing values have one more bin.
      - &period_days
        name: period_days
        description: The window's length in days.
      - &partner_id
        name: partner_id
        description: The shop, dealer or employee.
      - &sample_name
        name: sample_name
        description: train, test or live.
      - &window_start
        name: window_start
        description: The window's first day.
      - &window_end
        name: window_end
        description: The window's last day.
      - &applications
        name: applications
        description: The partner's applications in the window; for a sub-population, only its own.
      - name: s
        description: Half the summed gaps between the partner's shares and the expected ones, from 0 to 1.
      - name: ks
        description: The largest gap between the cumulative shares. Never above s.
      - name: chi_square
        description: Half the sum of (a - b)^2 / (a + b) over the bins, from 0 to 1. It is not Pearson's.

  - name: btests__partner_histograms
    description: >
      One row per row of btests__metrics and bin. A view that counts on demand: filter it by partner or by day.
    columns:
      - *predictor
      - *bin_count
      - *period_days
      - *partner_id
      - *window_start
      - *window_end
      - *sample_name
      - name: bin
        description: The bin's place, from 1. Numbers ascend; categories go by frequency; missing values come last.
      - name: bin_label
        description: The bin in words, such as "2004-2007", a category, "(Other)" or "(Missing)".
      - name: applications
        description: The partner's applications in the window and bin.
      - name: share
        description: Their share of the window.
      - name: expected_share
        description: The mean, over the window's applications, of the bin's share in each one's segment.

  - name: btests__concentrations
    description: >
      One row per concentration predictor, variant of its flag, and partner-window with at least the grid's
      smallest min_hits. As of the latest full build.
    data_tests:
      - btests.unique_key:
          name: btests__concentrations_key
          arguments: {columns: [predictor, variant, period_days, partner_id, window_start]}
      - btests.always_true:
          name: btests__concentrations_are_in_range
          arguments: {condition: flagged_applications between 1 and applications and share between 0 and 1}
    columns:
      - *window_key
      - *predictor
      - name: variant
        description: The number of this combination of the flag's parameters, from 1.
      - name: flag_parameters
        description: The combination, such as "address=work, min_km=5". Null for a flag with no parameters.
      - *period_days
      - *partner_id
      - *sample_name
      - *window_start
      - *window_end
      - *applications
      - name: flagged_applications
        description: Those whose flag was known by the window's last day.
      - name: share
        description: Their share of the window.

  - name: int_btests__partner_windows
    description: One row per partner and window, of every period and sample, that is large enough for some rule.
  - name: int_btests__measures
    description: >
      One row per row of btests__metrics or btests__concentrations, in the form that rules fire on. `variant` is a bin
      count or a flag's variant, `support` the applications or the flagged ones, and `metric_value` is btests_metric or
      the flagged share.
  - name: int_btests__ledger
    description: >
      One row per loan whose outcome is known, with what was issued and what defaulted. For the target blocked_share,
      also one per blocking of a partner.
