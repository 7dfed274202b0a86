-- A candidate appears once in a tuning, with an average precision from 0 to 1.
{{ config(enabled=btests.has_input('transactions'), tags=['btests_refresh', 'btests_cards']) }}

select
    tuning_number,
    event_block,
    levels
from {{ ref('btests', 'btests__card_tuning') }}
group by tuning_number, event_block, levels
having count(*) > 1 or min(average_precision) < 0 or max(average_precision) > 1
