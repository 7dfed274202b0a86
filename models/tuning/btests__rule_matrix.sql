-- One row per rule, also those with no hit, with its figures in `train`. A searched grid is thinned.
-- `btests tune` takes a predictor's rule with the best target_value, removes the partners that it hits, and goes on
-- while one is above btests_min_target. It checks those rules on `test`, and stores them in store_btests__triggers.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.settings() %}
{% for stored, whole in zip(btests.matrix_predictors(settings.predictors), settings.predictors) if stored.is_searched %}
    {% set message = '{} has {:,} rules, more than btests_max_matrix_rules. `btests tune` searches them all; '
        ~ 'btests__rule_matrix holds an evenly spaced {:,}.' %}
    {% do btests.inform(message.format(
        whole.name, btests.product_size(whole.grid, whole.grid), btests.product_size(stored.grid, stored.grid)
    )) %}
{% endfor %}

with

rules as (select * from {{ ref('btests', 'int_btests__rule_grid') }}),

totals as (select * from {{ ref('btests', 'int_btests__rule_totals') }})

select
    rules.rule_id,
    rules.predictor,
    rules.period_days,
    rules.min_applications,
    rules.min_hits,
    rules.bin_count,
    rules.flag_parameters,
    rules.threshold,
    rules.loss_period_days,
    {{ btests.as_text(btests.text(settings.metric)) }} as metric,
    cast(totals.hits as bigint) as hits,
    {{ btests.as_double('totals.potential_loss') }} as potential_loss,
    {{ btests.ratio('totals.potential_loss', 'totals.hits') }} as avg_potential_loss,
    {{ btests.as_text(btests.text(settings.target)) }} as target,
    {{ btests.target_value(settings.target, 'totals.target_sum', 'totals.target_weight') }} as target_value
from rules
inner join totals on rules.rule_number = totals.rule_number
where totals.is_test = 0
