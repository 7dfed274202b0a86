-- One row per card transaction.
{{ config(enabled=btests.has_input('transactions')) }}

with

typed as (
    {{ btests.checked_input('transactions', {
        'account_id': {'kind': 'text', 'not_null': true},
        'occurred_at': {'kind': 'timestamp', 'not_null': true},
        'transaction_id': {'kind': 'text', 'not_null': true, 'unique': true},
        'amount': {'kind': 'money', 'not_null': true},
        'description': 'text',
        'place': 'category',
        'is_fraud': 'yes_no',
    }) }}
)

select * from typed
where {{ btests.is_in_span('occurred_at', btests.input_span('transactions')) }}
