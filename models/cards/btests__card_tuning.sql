-- One row per tuning and candidate: how well it ranked the known frauds, and on which data.
{{ config(enabled=btests.has_input('transactions')) }}
{% set choice = btests.card_choice(ref('btests', 'store_btests__card_tunings')) %}
{% do btests.inform('card patterns use event block {event_block}, {levels} levels and threshold {threshold}, '.format(
    **choice) ~ ('from settings or defaults.' if not choice.tuning_number
    else 'from settings or tuning ' ~ choice.tuning_number ~ ', which saw ' ~ btests.counted(choice.frauds, 'fraud')
    ~ ' in ' ~ btests.counted(choice.labelled_transactions, 'labelled transaction')
    ~ ' of ' ~ choice.first_day ~ ' to ' ~ choice.last_day ~ '.')) %}
{% if choice.outdated_tuning %}
    {% do btests.inform('card tuning ' ~ choice.outdated_tuning ~ ' is not used: release 0.1.0 made it for levels that '
        ~ "started at 0, and the scores have changed. Add --vars '{btests_card_retune: true}' to one build.") %}
{% endif %}

with

tunings as (select * from {{ ref('btests', 'store_btests__card_tunings') }})

select
    {%- for name in btests.card_tuning_columns() if name != 'first_level' %}
        {{ name }},
    {%- endfor %}
    tuning_number = {{ choice.tuning_number or 0 }}
    and event_block = {{ choice.event_block }}
    and levels = {{ choice.levels }} as is_in_use,
    coalesce(first_level, 0) as first_level
from tunings
