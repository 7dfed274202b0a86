-- One row per scored run, measure that an active trigger watches, and partner-window.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook=[
        "{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), 'window_end') }}",
        "{{ btests.start_batches(ref('btests', 'int_btests__scoring_windows')) }}",
    ],
    post_hook='{{ btests.finish_batches() }}',
    **btests.layout_by(['run_key', 'window_end'])
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set level_counts, fitted_metrics = ref('btests', 'int_btests__run_level_counts'), ref('btests', 'btests__metrics') %}
{% set window = 'predictor, period_days, partner_id, sample_name, window_start, window_end, applications' %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

applications as {{ btests.not_materialized() }} (
    select * from {{ ref('btests', 'int_btests__scoring_applications') }}
    where {{ btests.is_in_batch() }}
),

windows as {{ btests.not_materialized() }} (
    select * from {{ ref('btests', 'int_btests__scoring_windows') }}
    where {{ btests.is_in_batch() }}
),

scorecard_scores as (
    select * from {{ ref('btests', 'int_btests__scorecard_scores') }}
    where {{ btests.is_in_batch() }} and run_key in (select scope.run_key from scope)
),

watched as (
    select distinct
        scope.run_key,
        scope.run_id,
        triggers.predictor,
        triggers.variant,
        triggers.bin_count,
        triggers.flag_parameters,
        triggers.period_days
    from {{ ref('btests', 'int_btests__triggers') }} as triggers
    inner join scope on triggers.run_key = scope.run_key
    where triggers.is_active
),

-- As in btests__metrics, with the run's own bins, segments and metric. Straight after tuning, that table will do.
{% if run.is_just_fitted %}
    metrics as (
        select
            *,
            {{ run.settings.metric }} as metric_value
        from {{ fitted_metrics }}
        where {{ btests.is_in_batch() }}
    ),
{% else %}
    histograms as (
        {{ btests.window_histograms(
            'applications', 'windows', level_counts, run.watched, run.settings.window_step_days
        ) }}
    ),

    metrics as (
        select
            *,
            {{ btests[run.settings.metric ~ '_statistic'](*btests.share_columns(run.watched)) }} as metric_value
        from histograms
    ),
{% endif %}

concentrations as ({{ btests.window_concentrations('applications', 'windows', run.watched) }}),

measures as (
    select
        {{ window }},
        bin_count as variant,
        applications as support,
        metric_value
    from metrics
    union all
    select
        {{ window }},
        variant,
        flagged_applications as support,
        share as metric_value
    from concentrations
    union all
    select
        '{{ btests.scorecard_name() }}' as predictor,
        {{ run.settings.scorecard_window_days or 0 }} as period_days,
        partner_id,
        sample_name,
        window_start,
        window_end,
        applications,
        0 as variant,
        applications as support,
        score as metric_value
    from scorecard_scores
)

select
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
inner join scope on watched.run_key = scope.run_key and measures.window_end between scope.from_day and scope.last_day
