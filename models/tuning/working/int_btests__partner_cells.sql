-- One row per sample, partner and cell. An observation's cell is the strictest rule that hits it, so the cost is
-- observations plus rules, not their product. The driver subtracts a partner's cells to remove the partner.
-- The order and the indexes are for its many small queries.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook='{{ btests.keep_join_order() }}',
    indexes=[{'columns': ['rule_number']}, {'columns': ['holder']}] if target.type == 'postgres' else []
) }}
{% set predictors = btests.matrix_predictors(btests.with_subpopulations(btests.settings().predictors)) %}

with

observations as (select * from {{ ref('btests', 'int_btests__potential_losses') }}),

rules as (select * from {{ ref('btests', 'int_btests__rule_grid') }}),

measures as (select * from {{ ref('btests', 'int_btests__measures') }}),

-- The highest minimum and the highest threshold of its predictor's grid that each measure reaches.
placed as (
    select
        window_key,
        predictor,
        variant,
        period_days,
        {{ btests.step_reached('support', predictors, 'support') }} as support_step,
        {{ btests.step_reached('metric_value', predictors, 'threshold') }} as threshold_step
    from measures
    where sample_name != 'live' and period_days in {{ btests.in_list(btests.axis_values(predictors, 'period_days')) }}
)

select
    rules.rule_number,
    -- One number for a partner in one predictor's sample, which is what selection removes. Odd means `test`.
    (cast(observations.partner_number as bigint) * 1000 + rules.predictor_number) * 2
    + case when observations.sample_name = 'test' then 1 else 0 end as holder,
    count(*) as hits,
    sum(observations.potential_loss) as potential_loss,
    sum(observations.target_sum) as target_sum,
    cast(sum(observations.target_weight) as bigint) as target_weight
from placed
inner join observations on placed.window_key = observations.window_key
inner join rules
    on
        placed.predictor = rules.predictor
        and placed.variant = rules.variant
        and placed.period_days = rules.period_days
        and observations.loss_period_days = rules.loss_period_days
        and placed.support_step = rules.support_step
        and placed.threshold_step = rules.threshold_step
group by 1, 2
order by 2
