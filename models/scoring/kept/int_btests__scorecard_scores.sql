-- One row per scored run that has a scorecard, and partner-window: its evidence as a score and as a probability.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), 'window_end', of_scorecard='true') }}",
    **btests.layout_by(['run_key', 'window_end'])
) }}
{% set run, features = btests.row_of(ref('btests', 'int_btests__scope')), btests.scorecard_features() | list %}
{% set plan, prior = btests.evidence_plan(run), btests.prior_log_odds(run) %}

with

windows as (
    select
        evidence.*,
        constants.constant_value as scale,
        {{ btests.last_day_of('evidence.week_number', plan) }} as window_end
    from {{ ref('btests', 'int_btests__weekly_evidence') }} as evidence
    inner join {{ ref('btests', 'int_btests__constants') }} as constants on constants.name = 'scale'
    where
        {{ 'true' if btests.has_scorecard(run) else 'false' }}
        and evidence.window_applications >= {{ plan.fewest }}
        and {{ btests.level_name('evidence.entity_id') }} = 'partner'
),

-- The score after each feature is rounded, and not the features' points, so that those add up.
scores as (
    select
        {% for feature in features %}
            {% set so_far = features[:loop.index0] | join(' + ') or 0 %}
            {{ btests.score_of(prior ~ ' + scale * (' ~ so_far ~ ')', run.settings) }} as before_{{ feature }},
        {% endfor %}
        *,
        {{ btests.score_of(prior ~ ' + scale * (' ~ features | join(' + ') ~ ')', run.settings) }} as score,
        cast(case
            {% for name in ['train', 'test'] if run[name ~ '_first_day'] %}
                when {{ btests.within('window_end', [run[name ~ '_first_day'], run[name ~ '_last_day']]) }}
                    then '{{ name }}'
            {% endfor %}
            when window_end > {{ btests.date(run.test_last_day or run.train_last_day) }} then 'live'
        end as {{ btests.type_of('text') }}) as sample_name
    from windows
    where {{ btests.within('window_end', [[run.from_day, run.formula_from or ''] | max, run.last_day]) }}
)

select
    {% for feature in features %}
        {{ 'score' if loop.last else 'before_' ~ loop.nextitem }} - before_{{ feature }} as {{ feature }}_points,
    {% endfor %}
    entity_id as partner_id,
    sample_name,
    {{ btests.add_days('window_end', 1 - plan.window_days) }} as window_start,
    window_end,
    window_applications as applications,
    score,
    {{ btests.probability_of(prior ~ ' + scale * raw_evidence') }} as fraud_probability,
    reason_1,
    reason_2,
    reason_3,
    span_days as counted_days,
    {{ btests.literals(run, {'run_key': 'text', 'run_id': 'text'}) }}
from scores
where sample_name is not null
