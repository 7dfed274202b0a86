name: btests
version: 0.1.0
config-version: 2
require-dbt-version: [">=1.10.5", "<3.0.0"]
profile: btests

test-paths: [tests/dbt]
clean-targets: [target, logs]

flags:
  send_anonymous_usage_stats: false

# No vars here: they would reach every project that installs the package. See macros/settings.
models:
  btests:
    +materialized: table
    +pre-hook: "{{ btests.avoid_nested_loops() }}"
    +post-hook: "{{ btests.gather_statistics() }}"
    staging:
      +schema: btests_work
    benford:
      +tags: [btests_benford, btests_refresh]
      working:
        +schema: btests_work
    distributions:
      +tags: [btests_tuning]
      working:
        +schema: btests_work
    tuning:
      +tags: [btests_tuning]
      working:
        +schema: btests_work
    cards:
      +tags: [btests_refresh, btests_cards]
      working:
        +schema: btests_work
    scorecard:
      working:
        +schema: btests_work
    store:
      +tags: [btests_refresh]
      +schema: btests_store
      +materialized: incremental
      +full_refresh: false
      +on_schema_change: append_new_columns
    scoring:
      +tags: [btests_refresh]
      working:
        +schema: btests_work
      # Never dropped, so the views on them never vanish. The scope decides what --full-refresh rescores.
      kept:
        +schema: btests_work
        +materialized: incremental
        +full_refresh: false
        +on_schema_change: append_new_columns
    swindlers:
      trust:
        +tags: [btests_refresh]
        working:
          +schema: btests_work
      scenarios:
        +tags: [btests_refresh]
        working:
          +schema: btests_work
      profiles:
        +tags: [btests_refresh]
        working:
          +schema: btests_work
    cases:
      +tags: [btests_refresh]
      working:
        +schema: btests_work
