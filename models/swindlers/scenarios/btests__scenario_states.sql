-- One row per scenario and state: its danger, the most dangerous state that can come next, and its warning.
{{ config(enabled=btests.has_scenarios()) }}

{{ btests.literal_rows({
    'scenario': 'text',
    'state': 'text',
    'state_number': 'integer',
    'description': 'text',
    'is_initial': 'boolean',
    'is_final': 'boolean',
    'steps_to_final': 'integer',
    'danger': 'double',
    'next_action': 'text',
    'next_state': 'text',
    'next_danger': 'double',
    'warning': 'text',
}, btests.scenario_graph().states) }}
