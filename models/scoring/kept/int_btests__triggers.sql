-- One row per scored run and trigger. This is where an alert's threshold comes from. A tuned trigger's is in
-- store_btests__triggers: a value of the grid that `btests tune` selected, or the scorecard's cut-off.
-- A manual trigger's is in today's btests_manual_triggers.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored(ref('btests', 'int_btests__scope')) }}"
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set manual_figures = ref('btests', 'int_btests__manual_figures') %}
{% set columns, threshold = btests.trigger_columns(), btests.percent_text('threshold', 4) %}
{% set defaults = {
    'threshold': btests.score_of(btests.log_odds_of(run.constants.alert_probability), run.settings),
    'is_active': 'true',
    'status': "'active: at the default cut-off, as an earlier release tuned it'",
} if btests.has_scorecard(run) else {} %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

-- A scorecard of format 1 had a scale of its own, and one of format 2 could be switched off. Both take the default.
stored as (
    select
        *,
        predictor = '{{ btests.scorecard_name() }}' and ({{ run.format_version }} = 1 or not is_active) as is_reset
    from {{ ref('btests', 'store_btests__triggers') }}
    where run_id in (select scope.run_id from scope)
),

manual_rules as ({{ btests.rule_rows(run.manual_rules) }}),

-- An environment that only imports runs never builds the tuning models.
figures as (
    {% if btests.is_built(manual_figures) %}
        select * from {{ manual_figures }}
    {% else %}
        {{ btests.literal_rows(dict(btests.rule_figure_columns(), rule_id='text'), []) }}
    {% endif %}
),

-- A manual trigger is not selected or checked, so its figures are those that it has alone and on all partners.
manual as (
    select
        manual_rules.*,
        figures.{{ btests.rule_figure_columns() | join(', figures.') }},
        figures.deployed_hits as hits,
        figures.deployed_avg_loss as avg_potential_loss,
        figures.deployed_target_value as target_value,
        figures.test_deployed_hits as test_hits,
        figures.test_deployed_avg_loss as test_avg_loss,
        figures.test_deployed_target_value as test_target_value,
        {{ btests.literals({'is_active': true, 'status': 'active: a manual trigger'}, {
            'is_active': 'boolean', 'status': 'text', 'is_stable': 'boolean', 'selection_order': 'integer',
            'neighbourhood_hits': 'bigint', 'neighbourhood_avg_loss': 'double', 'neighbourhood_target_value': 'double',
        }) }}
    from manual_rules
    left join figures on manual_rules.rule_id = figures.rule_id
),

triggers as (
    select
        {% for name in columns %}
            {% if name in defaults %}case when is_reset then {{ defaults[name] }} else {{ name }} end as {% endif %}
            {{- name }},
        {% endfor %}
        {{ btests.as_text("'tuned'") }} as origin
    from stored
    union all
    select
        {{ columns | join(', ') }},
        'manual' as origin
    from manual
)

select
    scope.run_key,
    scope.run_id,
    triggers.origin || '|' || triggers.rule_id as trigger_id,
    case when triggers.predictor = '{{ btests.scorecard_name() }}' then 'score' else scope.metric end as metric,
    scope.target,
    'At least ' || {{ btests.as_text('coalesce(min_applications, min_hits)') }} || ' applications in '
    || {{ btests.as_text('period_days') }} || ' days' || case
        when triggers.predictor = '{{ btests.scorecard_name() }}'
            then
                ' with a score '
                || coalesce('of ' || {{ btests.number_text('threshold') }} || ' or more', 'above a cut-off')
        when triggers.bin_count is not null
            then
                ' whose mix of ' || triggers.predictor || ' (' || {{ btests.as_text('bin_count') }}
                || ' bins) differs from their segment by ' || case scope.metric
                    {% for name, label in btests.metric_labels(optional=true).items() %}
                        when '{{ name }}' then '{{ label }}'
                    {% endfor %}
                end || ' of ' || {{ threshold }} || ' or more'
        else
            ' flagged as ' || triggers.predictor || coalesce(' (' || triggers.flag_parameters || ')', '')
            || ', making up ' || {{ threshold }} || ' or more of all'
    end as description,
    coalesce(triggers.min_applications, triggers.min_hits) as min_support,
    triggers.*
from triggers
cross join scope
