-- One row per event: something that an entity did.
{{ config(enabled=btests.has_scenarios()) }}

{{ btests.staged_input('events', {
    'entity_id': {'kind': 'text', 'not_null': true},
    'occurred_at': {'kind': 'timestamp', 'not_null': true},
    'action': {'kind': 'category', 'not_null': true},
    'event_id': 'text',
}) }}
