-- One row per compared partner, B-test and bin that either profile fills: the current share beside the past one.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set span, predictors = btests.profile_span(run.last_day), btests.b_tests(run.settings.predictors) %}

with

sizes as (
    select * from {{ ref('btests', 'int_btests__profile_sizes') }}
    where effective_applications is not null
),

bins as (
    select * from {{ ref('btests', 'int_btests__run_bins') }}
    where is_profiled
),

applications as (
    select * from {{ ref('btests', 'int_btests__scoring_applications') }}
    where applied_on >= {{ btests.date(span.history[0]) }}
),

weighted as (
    select
        {% for predictor in predictors %}
            applications.level_{{ predictor.number }},
        {% endfor %}
        sizes.partner_number,
        {{ btests.profile_weight(span) }} as weight,
        case when applications.applied_on < {{ btests.date(span.current[0]) }} then 1 else 0 end as is_history
    from applications
    inner join sizes on applications.partner_id = sizes.partner_id
),

-- The linter's DuckDB grammar lacks grouping sets.
level_counts as (
    {{ btests.profile_level_counts(predictors) }}  -- noqa: PRS
),

bin_counts as (
    select
        level_counts.partner_number,
        bins.predictor,
        bins.bin,
        bins.bin_label,
        sum(level_counts.weight) as weight,
        sum(level_counts.history_applications) as history_applications
    from level_counts
    inner join bins
        on
            level_counts.predictor = bins.predictor
            and level_counts.level_number between bins.first_level and bins.last_level
    group by level_counts.partner_number, bins.predictor, bins.bin, bins.bin_label
)

select
    sizes.partner_id,
    bin_counts.predictor,
    bin_counts.bin,
    bin_counts.bin_label,
    {{ btests.ratio('bin_counts.weight', 'sizes.weight') }} as current_share,
    {{ btests.ratio('bin_counts.history_applications', 'sizes.history_applications') }} as history_share
from bin_counts
inner join sizes on bin_counts.partner_number = sizes.partner_number
