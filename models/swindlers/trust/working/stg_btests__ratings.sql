-- One row per rating that the user gives.
{{ config(enabled=btests.has_input('ratings')) }}

with

typed as (
    {{ btests.checked_input('ratings', {
        'entity_id': {'kind': 'text', 'not_null': true},
        'rated_at': {'kind': 'timestamp', 'not_null': true},
        'rating': {'kind': 'number', 'not_null': true, 'min': 0, 'max': 1},
        'rating_id': 'text',
    }) }}
)

select * from typed
where {{ btests.is_in_span('rated_at', btests.input_span('ratings')) }}
