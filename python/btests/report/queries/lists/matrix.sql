-- The rule matrix, in whole slices of support by threshold. Where all do not fit, the predictors take turns,
-- each giving first the slices that hold a trigger, then those with the best rule.
{% set same_slice %}
    rules.predictor = slices.predictor
    and rules.period_days = slices.period_days
    and rules.loss_period_days = slices.loss_period_days
    and coalesce(rules.bin_count, 0) = coalesce(slices.bin_count, 0)
    and coalesce(rules.flag_parameters, '') = coalesce(slices.flag_parameters, '')
{% endset %}
{% set slice = 'predictor, period_days, loss_period_days, bin_count, flag_parameters' %}
with

rules as (select * from {{ ref('btests__rule_matrix') }}),

chosen as (
    select rule_id, max(case when is_active then 2 else 1 end) as standing
    from {{ ref('btests__triggers') }}
    group by rule_id
),

weighed as (
    select
        {{ slice }},
        count(*) as rule_count,
        coalesce(max(chosen.standing), 0) as standing,
        row_number() over (
            partition by predictor
            order by coalesce(max(chosen.standing), 0) desc, max(target_value) desc nulls last, {{ slice }}
        ) as turn
    from rules
    left join chosen on rules.rule_id = chosen.rule_id
    group by {{ slice }}
),

slices as (
    select
        *,
        sum(rule_count) over (order by standing desc, turn, predictor rows unbounded preceding) as rules_so_far,
        sum(rule_count) over () as total
    from weighed
)

select
    rules.predictor, rules.period_days, rules.loss_period_days, rules.bin_count, rules.flag_parameters,
    coalesce(rules.min_applications, rules.min_hits) as support,
    rules.threshold, rules.hits, rules.potential_loss, rules.target_value, slices.total
from rules
inner join slices on {{ same_slice }}
where slices.rules_so_far <= {{ limits.rules }}
order by 1, 2, 3, 4, 5, 6, 7
