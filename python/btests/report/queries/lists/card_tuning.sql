-- The tuning that scores the cards, if there is one.
select event_block, levels, average_precision, labelled_transactions, frauds
from {{ ref('btests__card_tuning') }}
where is_in_use
