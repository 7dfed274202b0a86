-- One row per entity (null for the whole input) and distinct tested amount, with the gap to the next smaller one.
{{ config(enabled=btests.has_input('amounts')) }}

with

tested_amounts as (
    select * from {{ ref('btests', 'btests__benford_amounts') }}
    where left_out_as is null
),

tested_values as (
    {{ btests.benford_values('tested_amounts', btests.settings().benford_decimals) }}
)

select * from tested_values
