-- One row per check: the monitor's vital signs, and whether the active run still fits its settings and the data.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set b_tests = btests.b_tests(run.settings.predictors) %}
{% set finest, rise = [], btests.rounded_share('recent - frozen') %}
{% for predictor in b_tests %}
    {% do finest.append({'predictor': predictor.name, 'bin_count': predictor.grid.bin_count | max}) %}
{% endfor %}

with

applications as (select * from {{ ref('btests', 'int_btests__scoring_applications') }}),

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

active_run as (select * from {{ ref('btests', 'int_btests__active_run') }}),

triggers as (
    select * from {{ ref('btests', 'int_btests__triggers') }}
    where run_key = (select active_run.run_key from active_run)
),

recent_scores as (
    select * from {{ ref('btests', 'int_btests__scores') }}
    where
        run_key = (select active_run.run_key from active_run)
        and sample_name = 'live'
        and window_end > {{ btests.date(btests.day_after(run.last_day, -90)) }}
),

distributions as (
    {{ btests.segment_distributions(
        ref('btests', 'int_btests__run_bins'), ref('btests', 'int_btests__run_level_counts')
    ) }}
),

finest as ({{ btests.literal_rows({'predictor': 'text', 'bin_count': 'integer'}, finest) }}),

recent_levels as (
    select
        finest.*,
        {{ btests.level_of('finest.predictor', b_tests) }} as level_number
    from applications
    cross join finest
    where applications.applied_on >= {{ btests.date(btests.first_drift_day(run.last_day)) }}
),

recent_bins as (
    select
        distributions.predictor,
        distributions.bin_count,
        distributions.bin,
        distributions.share as frozen_share,
        count(recent.level_number) as applications,
        sum(count(recent.level_number)) over (partition by distributions.predictor) as all_applications
    from distributions
    inner join finest on distributions.predictor = finest.predictor and distributions.bin_count = finest.bin_count
    left join recent_levels as recent
        on
            distributions.predictor = recent.predictor
            and recent.level_number between distributions.first_level and distributions.last_level
    where distributions.segment = '(All)'
    group by distributions.predictor, distributions.bin_count, distributions.bin, distributions.share
),

-- An empty bin counts as 0.01%.
shares as (
    select
        predictor,
        bin_count,
        bin,
        all_applications,
        greatest(coalesce({{ btests.ratio('applications', 'all_applications') }}, 0), 1e-4) as recent,
        greatest(frozen_share, 1e-4) as frozen
    from recent_bins
),

moves as (
    select
        shares.*,
        bins.phrase || ' went from ' || {{ btests.percent_text('frozen') }}
        || ' to ' || {{ btests.percent_text('recent') }} as movement,
        row_number() over (partition by shares.predictor order by {{ rise }} desc, shares.bin asc) as rise_rank,
        row_number() over (partition by shares.predictor order by {{ rise }} asc, shares.bin asc) as fall_rank
    from shares
    inner join {{ ref('btests', 'int_btests__run_bins') }} as bins
        on shares.predictor = bins.predictor and shares.bin_count = bins.bin_count and shares.bin = bins.bin
),

-- The population stability index.
drift as (
    select
        predictor,
        max(all_applications) as applications,
        {{ btests.rounded_share('sum((recent - frozen) * ln(recent / frozen))') }} as psi,
        'Since train, ' || max(case when fall_rank = 1 then movement end) || ', and '
        || max(case when rise_rank = 1 then movement end) || '.' as explanation
    from moves
    group by predictor
),

live_windows as (
    select
        triggers.trigger_id,
        count(scores.partner_id) as window_count,
        count(case when {{ btests.rule_fires('triggers', 'scores') }} then 1 end) as hits,
        max({{ btests.ratio('triggers.deployed_hits', 'triggers.windows_counted') }}) as tuned_rate
    from triggers
    left join recent_scores as scores
        on
            triggers.predictor = scores.predictor
            and triggers.variant = scores.variant
            and triggers.period_days = scores.period_days
            and triggers.min_support <= scores.applications
    -- An earlier release tuned its scorecard on another formula, whose rate says nothing of this one's.
    where
        triggers.is_active
        and ({{ run.format_version }} >= 3 or triggers.predictor != '{{ btests.scorecard_name() }}')
    group by triggers.trigger_id
),

fit_checks as (
    select
        'settings' as check_name,
        coalesce(changed_settings, 'unchanged') as subject,
        {{ btests.as_double('null') }} as tuned_value,
        {{ btests.as_double('null') }} as live_value,
        cast(null as bigint) as live_count,
        case when changed_settings is null then 'ok' else 'retune' end as status,
        {{ btests.as_text('null') }} as explanation
    from scope
    union all
    select
        'drift' as check_name,
        predictor as subject,
        0 as tuned_value,
        psi as live_value,
        cast(applications as bigint) as live_count,
        case
            when applications < 200 then 'too_few'
            when psi >= 0.25 then 'retune'
            when psi >= 0.1 then 'watch'
            else 'ok'
        end as status,
        case when applications >= 200 and psi >= 0.1 then explanation end as explanation
    from drift
    union all
    select
        'hit_rate' as check_name,
        trigger_id as subject,
        tuned_rate as tuned_value,
        {{ btests.ratio('hits', 'window_count') }} as live_value,
        window_count as live_count,
        case
            when tuned_rate is null or greatest(hits, tuned_rate * window_count) < 10 then 'too_few'
            when hits > 4 * tuned_rate * window_count or hits * 4 < tuned_rate * window_count then 'retune'
            when hits > 2 * tuned_rate * window_count or hits * 2 < tuned_rate * window_count then 'watch'
            else 'ok'
        end as status,
        null as explanation
    from live_windows
),

checks as (
    select * from fit_checks
    union all
    select
        'suspended' as check_name,
        predictor as subject,
        null as tuned_value,
        null as live_value,
        null as live_count,
        'watch' as status,
        suspension_reason as explanation
    from {{ ref('btests', 'btests__predictor_quality') }}
    where is_suspended
    union all
    select * from {{ ref('btests', 'int_btests__vital_signs') }}
)

select
    checks.check_name,
    checks.subject,
    checks.tuned_value,
    checks.live_value,
    cast(checks.live_count as bigint) as live_count,
    checks.status,
    scope.run_id,
    scope.last_day as as_of,
    checks.explanation
from checks
inner join scope on scope.applications > 0
