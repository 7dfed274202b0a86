-- One row per row of the input, with its amount as an exact decimal.
{{ config(enabled=btests.has_input('amounts'), tags=['btests_benford', 'btests_refresh']) }}

{{ btests.staged_amounts() }}
