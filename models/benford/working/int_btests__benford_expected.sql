-- One row per test and digits: the share that honest amounts would give them.
{{ config(enabled=btests.has_input('amounts')) }}

{{ btests.benford_expected_shares(btests.benford_tests()) }}
