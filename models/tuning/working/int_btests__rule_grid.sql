-- One row per rule of the stored matrix, numbered from 0 in the order in which the driver lays it out.
{{ config(enabled=btests.has_input('applications')) }}

with

grid as ({{ btests.rule_grid(btests.matrix_predictors(btests.fit().settings.predictors)) }})

select
    cast(row_number() over (
        order by predictor_number, variant_step, period_step, loss_period_step, support_step, threshold_step
    ) - 1 as integer) as rule_number,
    {{ btests.rule_columns() }},
    predictor_number,
    support_step,
    threshold_step
from grid
