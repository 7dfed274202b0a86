-- One row per scored run and trigger: the run's own, and today's manual ones.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored() }}"
) }}
{% set scope = btests.scope() %}
{% set manual_figures = ref('btests', 'int_btests__manual_figures') %}
{# A manual trigger is not selected, so its figures are those that it has alone and on all partners. #}
{% set manual_values = {
    'hits': 'figures.deployed_hits',
    'avg_potential_loss': 'figures.deployed_avg_loss',
    'target_value': 'figures.deployed_target_value',
    'test_hits': 'figures.test_deployed_hits',
    'test_avg_loss': 'figures.test_deployed_avg_loss',
    'test_target_value': 'figures.test_deployed_target_value',
    'is_active': 'true',
    'status': "'active: a manual trigger'",
} %}
{% for name in btests.rule_figure_columns() %}{% do manual_values.update({name: 'figures.' ~ name}) %}{% endfor %}
{% for name in [
    'rule_id', 'predictor', 'period_days', 'min_applications', 'min_hits', 'bin_count', 'flag_parameters',
    'threshold', 'loss_period_days', 'variant',
] %}{% do manual_values.update({name: 'manual_rules.' ~ name}) %}{% endfor %}

with

stored as (select * from {{ ref('btests', 'store_btests__triggers') }}),

manual_rules as ({{ btests.rule_rows(scope.manual_rules) }}),

-- An environment that only imports runs never builds the tuning models.
figures as (
    {% if btests.is_built(manual_figures) %}
        select * from {{ manual_figures }}
    {% else %}
        {{ btests.literal_rows(dict(btests.rule_figure_columns(), rule_id='text'), []) }}
    {% endif %}
),

triggers as (
    select
        {{ btests.as_text("'tuned'") }} as origin,
        {{ btests.trigger_columns() | join(', ') }}
    from stored
    where run_id = {{ btests.text(scope.run_key) }}
    union all
    select
        'manual' as origin
        {% for name, kind in btests.trigger_columns().items() %}
            {{ ', cast(' ~ manual_values.get(name, 'null') ~ ' as ' ~ btests.type_of(kind) ~ ') as ' ~ name }}
        {% endfor %}
    from manual_rules
    left join figures on manual_rules.rule_id = figures.rule_id
)

select
    {{ btests.run_columns(scope) }},
    triggers.origin || '|' || triggers.rule_id as trigger_id,
    case
        when triggers.predictor = '{{ btests.scorecard_name() }}' then 'score'
        else {{ btests.as_text(btests.text(scope.settings.metric)) }}
    end as metric,
    {{ btests.as_text(btests.text(scope.settings.target)) }} as target,
    {{ btests.rule_description(scope.settings.metric) }} as description,
    coalesce(triggers.min_applications, triggers.min_hits) as min_support,
    triggers.*
from triggers
