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
