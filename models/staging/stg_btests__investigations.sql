-- One row per closed investigation.
{{ config(enabled=btests.has_input('investigations'), tags=['btests_tuning', 'btests_refresh']) }}

{{ btests.staged_input('investigations', {
    'partner_id': {'kind': 'text', 'not_null': true},
    'closed_on': {'kind': 'date', 'not_null': true},
    'verdict': {'kind': 'category', 'not_null': true, 'one_of': ['no_fraud', 'soft_fraud', 'hard_fraud']},
    'blocked_on': 'date',
}, may_be_empty=true) }}
