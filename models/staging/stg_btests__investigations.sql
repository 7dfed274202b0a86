-- One row per investigation. With no `closed_on` it is in progress, and has no verdict. Empty if the input is not set.
{{ config(enabled=btests.has_input('investigations') or btests.has_cases(), tags=['btests_tuning', 'btests_refresh']) }}

{% if btests.has_input('investigations') %}
    with

    typed as (
        {{ btests.checked_input('investigations', {
            'partner_id': {'kind': 'text', 'not_null': true},
            'closed_on': {'kind': 'date', 'faults': [(
                'opened_on is null and ' ~ btests.trimmed('raw_closed_on') ~ ' is null', 'is null or empty',
                'Fill it in, or give an `opened_on` if the investigation is in progress.',
            )]},
            'verdict': {
                'kind': 'category', 'not_null': true, 'one_of': ['no_fraud', 'soft_fraud', 'hard_fraud'],
                'only_if': 'closed_on is not null',
            },
            'blocked_on': 'date',
            'opened_on': 'date',
            'owner': 'text',
            'fraud_from': {'kind': 'date', 'faults': [(
                'fraud_from > coalesce(fraud_until, closed_on)', 'is after fraud_until, or with none after closed_on',
                'Correct those dates.',
            )]},
            'fraud_until': 'date',
        }, may_be_empty=true) }}
    )

    select
        partner_id,
        closed_on,
        case when closed_on is not null then verdict end as verdict,
        blocked_on,
        opened_on,
        owner,
        fraud_from,
        fraud_until
    from typed
    where closed_on is null or {{ btests.is_in_span('closed_on', btests.input_span('investigations')) }}
{% else %}
    {{ btests.literal_rows({
        'partner_id': 'text', 'closed_on': 'date', 'verdict': 'text', 'blocked_on': 'date', 'opened_on': 'date',
        'owner': 'text', 'fraud_from': 'date', 'fraud_until': 'date',
    }, []) }}
{% endif %}
