-- One row per tuning and candidate: how well it ranked the known frauds, and on which data.
{{ config(enabled=btests.has_input('transactions')) }}
{% set choice = btests.card_choice(ref('btests', 'store_btests__card_tunings')) %}
{{ btests.announce_card_choice(choice, ref('btests', 'store_btests__card_tunings')) }}

with

tunings as (select * from {{ ref('btests', 'store_btests__card_tunings') }})

select
    {%- for name in btests.card_tuning_columns() %}
        {{ name }},
    {%- endfor %}
    tuning_number = {{ choice.tuning_number or 0 }}
    and event_block = {{ choice.event_block }}
    and levels = {{ choice.levels }} as is_in_use
from tunings
