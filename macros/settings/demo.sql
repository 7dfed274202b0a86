{# The demo's settings. They live here, not in dbt_project.yml, so that they reach no other project. #}
{% macro demo_settings() %}
    {% set predictors = {} %}
    {# Row 10 of the paper's Table 1 has two readings, and the demo watches it once, as passport_region. #}
    {% for name in btests.presets() if name != 'regions_match' %}
        {% do predictors.update({name: {'preset': name}}) %}
    {% endfor %}
    {% do predictors.bureau_hits.update({'columns': {'personal_data': ['phone', 'address']}}) %}
    {{ return({
        'applications': "ref('btests', 'btests_demo__applications')",
        'passthrough_columns': ['partner_name', 'manager'],
        'segment_by': ['region', 'product'],
        'predictors': predictors,
        'amounts': "ref('btests', 'btests_demo__payments')",
        'amounts_columns': {'amount_id': 'payment_id', 'entity_id': 'clerk_id'},
        'agreed_default_rate': 0.05,
        'events': "ref('btests', 'btests_demo__events')",
        'scenarios': "ref('btests', 'btests_demo__scenarios')",
        'manual_triggers': "ref('btests', 'btests_demo__manual_triggers')",
        'investigations': "ref('btests', 'btests_demo__investigations')",

        'transactions': "ref('btests', 'btests_demo__transactions')",
        'card_grid': {'event_block': [2, 3], 'levels': [3, 6]},
    }) }}
{% endmacro %}
