-- One row per rule, for `train` and for `test`. A rule hits its own cell and every stricter one: two running sums.
{{ config(enabled=btests.has_input('applications')) }}
{% set totals = ['hits', 'potential_loss', 'target_sum', 'target_weight'] %}
{% set slice = 'is_test, predictor, variant, period_days, loss_period_days' %}

with

rules as (select * from {{ ref('btests', 'int_btests__rule_grid') }}),

partner_cells as (select * from {{ ref('btests', 'int_btests__partner_cells') }}),

samples as ({{ btests.literal_rows({'is_test': 'integer'}, [{'is_test': 0}, {'is_test': 1}]) }}),

cells as (
    select
        {% for total in totals %}
            sum({{ total }}) as {{ total }},
        {% endfor %}
        rule_number,
        mod(holder, 2) as is_test
    from partner_cells
    group by rule_number, mod(holder, 2)
),

over_thresholds as (
    select
        {% for total in totals %}
            sum(coalesce(cells.{{ total }}, 0)) over (
                partition by samples.{{ slice }}, rules.support_step
                order by rules.threshold_step desc
                rows unbounded preceding
            ) as {{ total }},
        {% endfor %}
        samples.is_test,
        rules.*
    from rules
    cross join samples
    left join cells on rules.rule_number = cells.rule_number and samples.is_test = cells.is_test
)

select
    {% for total in totals %}
        sum({{ total }}) over (
            partition by {{ slice }}, threshold_step order by support_step desc rows unbounded preceding
        ) as {{ total }},
    {% endfor %}
    rule_number,
    is_test
from over_thresholds
