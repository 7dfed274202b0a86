-- A reliability lies from 0 to 1, and exists exactly where the account has enough history.
{{ config(enabled=btests.has_input('transactions'), tags=['btests_refresh', 'btests_cards']) }}

select transaction_id
from {{ ref('btests', 'btests__transaction_scores') }}
where reliability not between 0 and 1 or (reliability is not null) != (past_transactions > event_block)
