-- A slice of the rule matrix: average potential loss by threshold and period, at the grid's first other values.
-- Figure 11 of the B-tests paper. The var `predictor` chooses the B-test.
{{ config(enabled=btests.has_input('applications')) }}
{% set predictor = btests.analysed_predictor() %}
{% set periods = [] %}
{% for days in predictor.grid.period_days %}
    {% do periods.append(
        'max(case when period_days = ' ~ days ~ ' then avg_potential_loss end) as over_' ~ days ~ '_days'
    ) %}
{% endfor %}

select
    threshold,
    {{ periods | join(',\n    ') }}
from {{ ref('btests', 'btests__rule_matrix') }}
where
    predictor = {{ btests.text(predictor.name) }}
    and min_applications = {{ predictor.grid.min_applications | min }}
    and bin_count = {{ predictor.grid.bin_count | min }}
    and loss_period_days = {{ predictor.grid.loss_period_days | min }}
group by threshold
order by threshold
