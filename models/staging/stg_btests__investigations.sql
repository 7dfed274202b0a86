-- One row per closed investigation. Empty if that input is not set.
{{ config(enabled=btests.has_input('investigations') or btests.has_cases(), tags=['btests_tuning', 'btests_refresh']) }}

{% if btests.has_input('investigations') %}
    with

    typed as (
        {{ btests.checked_input('investigations', {
            'partner_id': {'kind': 'text', 'not_null': true},
            'closed_on': {'kind': 'date', 'not_null': true},
            'verdict': {'kind': 'category', 'not_null': true, 'one_of': ['no_fraud', 'soft_fraud', 'hard_fraud']},
            'blocked_on': 'date',
        }, may_be_empty=true) }}
    )

    select * from typed
    where {{ btests.is_in_span('closed_on', btests.input_span('investigations')) }}
{% else %}
    {{ btests.literal_rows({'partner_id': 'text', 'closed_on': 'date', 'verdict': 'text', 'blocked_on': 'date'}, []) }}
{% endif %}
