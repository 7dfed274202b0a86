-- One row per row of the input: its digits, or why it is left out. The way from a spike to its rows.
{{ config(enabled=btests.has_input('amounts')) }}
{% set settings = btests.settings() %}

with

amounts as (select * from {{ ref('btests', 'stg_btests__amounts') }}),

screened as (
    select
        *,
        cast(row_number() over (partition by amount_id, entity_id, amount order by amount) as bigint) as copy_number,
        {{ btests.benford_exclusion('amount', settings.benford_min_amount) }} as left_out_as
    from amounts
),

spelled as (
    select
        *,
        case when left_out_as is null then {{ btests.significant_digits('amount') }} end as amount_text
    from screened
)

select
    amount_id,
    entity_id,
    amount,
    copy_number,
    {% for test in btests.benford_positions() %}
        {{ btests.digits_for_test('amount_text', test, settings.benford_decimals) }} as {{ test }},
    {% endfor %}
    left_out_as
from spelled
