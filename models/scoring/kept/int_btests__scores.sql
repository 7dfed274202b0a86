-- One row per scored run, measure that an active trigger watches, and partner-window.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored('window_end') }}",
    post_hook='{{ btests.insert_other_batches() }}'
) }}
{% set scope = btests.scope() %}
{% set batches = 1 if scope.is_just_fitted else btests.batch_count(ref('btests', 'int_btests__scoring_windows')) %}
{% set applications = btests.first_batch(ref('btests', 'int_btests__scoring_applications'), batches) %}
{% set windows = btests.first_batch(ref('btests', 'int_btests__scoring_windows'), batches) %}
{% set fitted_metrics = ref('btests', 'btests__metrics') %}
{% set fitted_counts = btests.scoring_fit('level_counts') %}

with

watched as (
    select distinct
        predictor,
        variant,
        bin_count,
        flag_parameters,
        period_days
    from {{ ref('btests', 'int_btests__triggers') }}
    where is_active and run_key = {{ btests.text(scope.run_key) }}
),

{% if scope.is_just_fitted %}
    metrics as (select * from {{ fitted_metrics }}),
{% else %}
    level_counts as (select * from {{ fitted_counts }} as fitted), -- noqa: ST03

    metrics as ({{ btests.window_metrics(applications, windows, 'level_counts', scope.watched) }}),
{% endif %}

concentrations as ({{ btests.window_concentrations(applications, windows, scope.watched) }}),

measures as (
    {{ btests.measures('metrics', 'concentrations', scope.settings.metric) }}
    union all
    select
        cast(null as bigint) as window_key,
        '{{ btests.scorecard_name() }}' as predictor,
        {{ scope.settings.scorecard_window_days or 0 }} as period_days,
        partner_id,
        sample_name,
        window_start,
        window_end,
        applications,
        0 as variant,
        applications as support,
        score as metric_value
    from {{ btests.first_batch(ref('btests', 'int_btests__scorecard_scores'), batches) }}
    where run_key = {{ btests.text(scope.run_key) }} and window_end >= {{ btests.date(scope.from_day) }}
)

select
    {{ btests.run_columns(scope) }},
    watched.*,
    measures.partner_id,
    measures.sample_name,
    measures.window_start,
    measures.window_end,
    measures.applications,
    measures.support,
    measures.metric_value
from measures
inner join watched
    on
        measures.predictor = watched.predictor
        and measures.variant = watched.variant
        and measures.period_days = watched.period_days
where {{ btests.within('measures.window_end', [scope.from_day, scope.input.last_day]) }}
