-- One row per application and bureau, identity or concentration rule that fired on it. A view, so filter it.
{{ config(enabled=btests.has_input('applications') and btests.concentrations(btests.settings().predictors) != []) }}
{% set relation, run = btests.input_relation('applications'), btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set predictors = btests.concentrations(run.settings.predictors) %}
{% set fields = btests.application_fields(relation, dict(run.settings, predictors=predictors)) %}
{% set rules = [] %}
{% for predictor in predictors %}
    {% if predictor.get('preset') == 'bureau_hits' %}
        {% for rule, condition in btests.identity_rules(predictor, btests.flag_inputs(predictor, fields)).items() %}
            {% do rules.append({'predictor': predictor.name, 'rule': rule,
                'delay': 'case when ' ~ condition ~ ' then 0 end'}) %}
        {% endfor %}
    {% else %}
        {% for variant in btests.variants(predictor) %}
            {% do rules.append({'predictor': predictor.name, 'rule': variant.flag_parameters or predictor.name,
                'delay': btests.flag_delay(predictor, variant, fields)}) %}
        {% endfor %}
    {% endif %}
{% endfor %}
{% for rule in rules %}{% do rule.update(rule_number=loop.index) %}{% endfor %}

with

typed as ({{ btests.select_fields(relation if relation is string else btests.from_view(relation), fields) }}),

-- delay_N is the days until rule N is known to have fired, and null if it has not.
flagged as (
    select
        {% for rule in rules %}
            {{ rule.delay }} as delay_{{ rule.rule_number }},
        {% endfor %}
        application_id,
        partner_id,
        applied_on
    from typed
    where {{ btests.is_in_span('applied_on', run) }}
),

rules as ({{ btests.literal_rows({'rule_number': 'integer', 'predictor': 'text', 'rule': 'text'}, rules) }}),

fired as (
    select
        flagged.application_id,
        flagged.partner_id,
        flagged.applied_on,
        rules.predictor,
        rules.rule,
        {{ btests.add_days('flagged.applied_on', btests.numbered_column(
            'rules.rule_number', rules | map(attribute='rule_number') | list, 'flagged.delay_#'
        ) if rules else 0) }} as known_on
    from flagged
    cross join rules
)

select * from fired
where known_on <= {{ btests.date(run.last_day) }}
