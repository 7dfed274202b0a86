version: 2

# The core formulas, each on a few rows that can be worked on paper. They run with the demo, and in no other project.
unit_tests:
  - name: cuts_are_quantiles_of_train
    description: >
      Six ages in 3 bins: cut j is the value at rank ceil(6 * j / 3), so the 2nd and the 4th. The age of 99 is after
      `train`, and the missing one is not ranked.
    model: int_btests__levels
    config: &in_the_demo
      enabled: >-
        {{ (project_name == 'btests' and target.type in ('duckdb', 'postgres') and [
          var('btests_applications', none), var('btests_amounts', none), var('btests_transactions', none),
          var('btests_ratings', none), var('btests_commitments', none), var('btests_events', none),
          var('btests_investigations', none),
        ] | reject('none') | list == []) | as_bool }}
    overrides: &one_predictor
      macros:
        btests.settings:
          applications: loans
          predictors:
            - name: age
              number: 1
              type: numeric
              grid: {bin_count: [3], period_days: [7], min_applications: [2], threshold: [0.3], loss_period_days: [14]}
          passthrough_columns: []
          metric: s
          window_step_days:
          manual_triggers:
          max_matrix_rules: 100
          target: potential_loss
          break_even_rate: 0.2
          investigation_cost: 100
    given:
      - &january_trains_and_february_tests
        input: ref('btests', 'int_btests__fit')
        rows:
          - first_day: 2024-01-01
            train_first_day: 2024-01-01
            train_last_day: 2024-01-31
            test_first_day: 2024-02-01
            test_last_day: 2024-02-29
            last_day: 2024-03-10
            has_outcome: true
      - input: ref('btests', 'stg_btests__applications')
        format: sql
        rows: |
          select cast(day as date) as applied_on, cast(age as double precision) as value_1 from (values
            ('2024-01-01', 20), ('2024-01-02', 25), ('2024-01-03', 30), ('2024-01-04', 35), ('2024-01-05', 40),
            ('2024-01-31', 45), ('2024-01-31', null), ('2024-02-01', 99)
          ) as given (day, age)
      - input: ref('btests', 'int_btests__known_values')
        rows: []
    expect:
      rows:
        - {level_number: 1, upper_cut: 25}
        - {level_number: 2, upper_cut: 35}

  - name: windows_are_adjacent_and_lie_inside_one_sample
    description: >
      Weeks start on each sample's first day. 29 to 31 January make no whole week of `train`, so those applications
      are in no window; and the week of 8 January has one application where the grid needs two.
    model: int_btests__partner_windows
    config: *in_the_demo
    overrides: *one_predictor
    given:
      - *january_trains_and_february_tests
      - input: ref('btests', 'int_btests__binned_applications')
        format: csv
        rows: |
          partner_id,partner_number,applied_on
          shop,1,2024-01-01
          shop,1,2024-01-07
          shop,1,2024-01-08
          shop,1,2024-01-30
          shop,1,2024-01-31
          shop,1,2024-02-01
          shop,1,2024-02-01
    expect:
      rows:
        - {sample_name: train, window_start: 2024-01-01, window_end: 2024-01-07, applications: 2}
        - {sample_name: test, window_start: 2024-02-01, window_end: 2024-02-07, applications: 2}

  - name: s_is_half_the_gap_to_the_mix_of_the_applicants_own_segments
    description: >
      The window has 2, 0 and 2 applicants in the three bins: 0.5, 0, 0.5. Half come from the north, whose mix is
      0.5, 0.5, 0, and half from the south, with 0, 0.5, 0.5, so 0.25, 0.5, 0.25 are expected.
      S = (0.25 + 0.5 + 0.25) / 2. The cumulative gaps are 0.25, -0.25 and 0, so KS = 0.25.
      Chi-square = (0.0625 / 0.75 + 0.25 / 0.5 + 0.0625 / 0.75) / 2 = 1/3.
    model: btests__metrics
    config: *in_the_demo
    overrides: *one_predictor
    given:
      - input: ref('btests', 'int_btests__partner_windows')
        rows:
          - {window_key: 1, partner_id: shop, partner_number: 1, period_days: 7, window_start: 2024-01-01, applications: 4}
      - input: ref('btests', 'int_btests__binned_applications')
        format: sql
        rows: |
          select 'shop' as partner_id, 1 as partner_number, cast('2024-01-03' as date) as applied_on, *
          from (values ('north', 1), ('north', 1), ('south', 3), ('south', 3)) as given (segment, level_1)
      - input: ref('btests', 'int_btests__level_counts')
        format: csv
        rows: |
          predictor,segment,level_number,applications
          age,north,1,100
          age,north,2,100
          age,south,2,30
          age,south,3,30
      - {input: "ref('btests', 'stg_btests__partner_details')", rows: []}
    expect:
      rows:
        - {bin_count: 3, s: 0.5, ks: 0.25, chi_square: 0.333333333}

  - name: potential_loss_counts_the_loans_after_the_window_to_the_end_of_the_loss_period
    description: >
      The window is 1 to 7 January, and its loss period ends on the 14th. After it 1,000 was issued and 600 defaulted.
      With a break-even rate of 0.2 the loss is (600 - 0.2 * 1000) / 0.8 = 500. The window of 22 January is no
      observation, as its loss period ends outside `train`.
    model: int_btests__potential_losses
    config: *in_the_demo
    overrides: *one_predictor
    given:
      - *january_trains_and_february_tests
      - input: ref('btests', 'int_btests__partner_windows')
        format: csv
        rows: |
          window_key,partner_id,sample_name,period_days,window_start,window_end
          1,shop,train,7,2024-01-01,2024-01-07
          2,shop,train,7,2024-01-22,2024-01-28
      - input: ref('btests', 'int_btests__ledger')
        format: csv
        rows: |
          partner_id,entry_day,issued_amount,defaulted_amount
          shop,2024-01-07,9000,9000
          shop,2024-01-08,600,600
          shop,2024-01-14,400,0
          shop,2024-01-15,9000,9000
          other,2024-01-10,9000,9000
    expect:
      rows:
        - {window_key: 1, loss_period_days: 14, potential_loss: 500, target_sum: 500, target_weight: 1}

  - name: a_rule_hits_its_own_cell_and_every_stricter_one
    description: >
      Rules 0 to 3 are two minimums by two thresholds. One observation reaches only the mildest rule, one the higher
      threshold, and one both that and the higher minimum. An even holder is in `train`, so `test` has no hit.
    model: int_btests__rule_totals
    config: *in_the_demo
    given:
      - input: ref('btests', 'int_btests__rule_grid')
        format: csv
        rows: |
          rule_number,support_step,threshold_step
          0,0,0
          1,0,1
          2,1,0
          3,1,1
      - input: ref('btests', 'int_btests__partner_cells')
        format: csv
        rows: |
          rule_number,holder,hits,potential_loss
          0,2,1,-10
          1,4,1,200
          3,6,1,3000
    expect:
      format: csv
      rows: |
        is_test,rule_number,hits,potential_loss
        0,0,3,3190
        0,1,2,3200
        0,2,1,3000
        0,3,1,3000
        1,0,0,0
        1,1,0,0
        1,2,0,0
        1,3,0,0

  - name: years_read_earlier_or_later_and_other_bins_as_they_are
    model: int_btests__run_bins
    config: *in_the_demo
    overrides:
      macros:
        btests.row_of:
          derived_flags: []
          settings:
            predictors:
              - {name: issued, type: numeric, reason: "passports issued in {year}", grid: {bin_count: [3]}}
              - {name: age, type: numeric, reason: "applicants aged {bin}", grid: {bin_count: [3]}}
              - {name: term, type: categorical, reason: "loans of {year}", grid: {bin_count: [3]}}
        btests.is_built: false
    given:
      - {input: "ref('btests', 'int_btests__scope')", rows: [run_id: run]}
      - {input: "ref('btests', 'int_btests__bins')", rows: []}
      - input: ref('btests', 'store_btests__bins')
        format: csv
        rows: |
          run_id,predictor,bin_count,bin_label
          run,issued,3,2003 or less
          run,issued,3,2004-2007
          run,issued,3,2012 or more
          run,age,3,60 or more
          run,age,3,(Missing)
          run,term,3,5 or more
    expect:
      rows:
        - phrase: passports issued in 2003 or earlier
        - phrase: passports issued in 2004-2007
        - phrase: passports issued in 2012 or later
        - phrase: applicants aged 60 or more
        - phrase: applications with no age
        - phrase: loans of 5 or more

  - name: a_trigger_fires_from_its_threshold_and_its_minimum_on
    model: int_btests__firings
    config: *in_the_demo
    overrides:
      macros:
        btests.row_of: {settings: {monthly_investigations: null}}
    given:
      - input: ref('btests', 'int_btests__scope')
        rows: [{run_key: run, from_day: 2024-01-01}]
      - input: ref('btests', 'int_btests__triggers')
        format: csv
        rows: |
          run_key,trigger_id,is_active,predictor,variant,period_days,min_support,threshold
          run,active,true,age,3,7,10,0.3
          run,inactive,false,age,3,7,10,0.1
      - input: ref('btests', 'int_btests__scores')
        format: csv
        rows: |
          partner_id,run_key,predictor,variant,period_days,window_end,support,metric_value
          on both limits,run,age,3,7,2024-01-07,10,0.3
          too near its segment,run,age,3,7,2024-01-07,10,0.299999999
          too few applications,run,age,3,7,2024-01-07,9,0.9
          in other bins,run,age,6,7,2024-01-07,10,0.9
          scored by another run,other,age,3,7,2024-01-07,10,0.9
    expect:
      rows:
        - {partner_id: on both limits, trigger_id: active, threshold: 0.3}

  - name: net_saving_is_the_loss_after_first_alerts_less_the_investigations
    description: >
      After their first alerts two partners issued 3,000, of which 1,000 defaulted: (1000 - 0.2 * 3000) / 0.8 = 500.
      Two investigations cost 200. Before the alerts they made a profit, so all of their loss came after.
    model: btests__backtest
    config: *in_the_demo
    overrides: *one_predictor
    given:
      - input: ref('btests', 'int_btests__scope')
        rows:
          - applications: 50
            break_even_rate: 0.2
            train_first_day: 2024-01-01
            train_last_day: 2024-01-31
            last_day: 2024-01-31
      - {input: "ref('btests', 'int_btests__active_run')", format: sql, rows: select 'run' as run_key}
      - input: ref('btests', 'int_btests__alerts')
        rows: [{run_key: run, alert_id: a}, {run_key: run, alert_id: b}]
      - input: ref('btests', 'int_btests__judged_alerts')
        format: csv
        rows: |
          run_key,alert_id,sample_name,issued_before,defaulted_before,issued_after,defaulted_after
          run,a,train,400,0,1000,1000
          run,b,train,400,0,2000,0
    expect:
      rows:
        - {sample_name: train, partners_alerted: 2, potential_loss: 500, net_saving: 300, potential_loss_share: 1}
