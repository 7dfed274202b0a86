-- One row per predictor: whether it shows that it is watching, or that it is blind. A rare flag may show neither.
-- A suspension ends once a change has become the past, so blankness is held against `train`, or against nothing.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, b_tests = btests.evidence_plan(run), btests.b_tests(run.settings.predictors) %}
{% set fields = [] %}
{% for predictor in b_tests %}
    {% do fields.append({'predictor': predictor.name, 'missing_level': btests.level_layout(predictor).missing_level}) %}
{% endfor %}

with

applications as (select * from {{ ref('btests', 'int_btests__scoring_applications') }}),

weekly_counts as (
    select * from {{ ref('btests', 'int_btests__weekly_counts') }}
    where {{ btests.level_name('entity_id') }} = 'partner'
),

quality as (select * from {{ ref('btests', 'btests__predictor_quality') }}),

signals as ({{ btests.signal_rows(dict(run, derived_flags=[])) }}),

fields as ({{ btests.literal_rows({'predictor': 'text', 'missing_level': 'integer'}, fields) }}),

frozen as (
    select
        predictor,
        level_number,
        {{ btests.ratio('applications', 'sum(applications) over (partition by predictor)') }} as share
    from {{ ref('btests', 'int_btests__run_level_counts') }}
    where segment = '(All)'
),

days as (
    select
        applied_on,
        sum(count(*)) over (order by applied_on desc rows unbounded preceding) - count(*) as later_count
    from applications
    group by applied_on
),

-- The last week, or as many days as hold 50 applications.
recent as (
    select
        fields.*,
        {{ btests.level_of('fields.predictor', b_tests) }} as level_number
    from applications
    inner join days on applications.applied_on = days.applied_on
    cross join fields
    where days.later_count < 50 or days.applied_on > {{ btests.date(btests.day_after(run.last_day, -7)) }}
),

recent_levels as (
    select
        predictor,
        level_number,
        level_number = missing_level as is_missing,
        count(*) as alike,
        sum(count(*)) over (partition by predictor) as total,
        row_number() over (partition by predictor order by count(*) desc, level_number asc) as size_rank
    from recent
    group by predictor, missing_level, level_number
),

commonest as (
    select
        recent_levels.*,
        recent_levels.total - recent_levels.alike as other_count,
        recent_levels.total * (1 - coalesce(frozen.share, 0)) as others_expected
    from recent_levels
    left join frozen on recent_levels.predictor = frozen.predictor and recent_levels.level_number = frozen.level_number
    where recent_levels.size_rank = 1
),

flags as (
    select
        predictor_number,
        count(*) as flagged_days,
        count(distinct entity_id) as flagged_partners,
        min(week_number) as first_week,
        max(week_number) as last_week
    from weekly_counts
    where known_on is not null
    group by predictor_number
),

partners as (select count(distinct entity_id) as partner_count from weekly_counts),

signs as (
    select
        predictor,
        other_count > 0 as is_alive,
        (is_missing and other_count = 0 and total >= 20)
        or (others_expected >= 10 and other_count * case when is_missing then 10 else 20 end < others_expected)
            as is_blank,
        'Of the last ' || {{ btests.as_text('total') }} || ' applications, ' || {{ btests.as_text('alike') }}
        || case when is_missing then ' have no ' else ' fall in one bin of ' end || predictor || '.' as finding
    from commonest
    union all
    -- A flag that only a few partners raised may have been their fraud, which has ended.
    select
        signals.predictor,
        flags.last_week > {{ plan.last_week - plan.block_weeks }} as is_alive,
        flags.flagged_partners * 2 > partners.partner_count
        and flags.last_week <= {{ plan.last_week - plan.block_weeks }}
        and flags.flagged_days * ({{ plan.last_week }} - flags.last_week)
        >= 20 * (flags.last_week - flags.first_week + 1) as is_blank,
        'No application after ' || {{ btests.day_text(btests.last_day_of('flags.last_week', plan)) }}
        || ' is flagged as ' || signals.predictor || ', as some were at most partners.' as finding
    from flags
    inner join signals on flags.predictor_number = signals.predictor_number
    cross join partners
),

judged as (
    select
        signals.predictor,
        coalesce(signs.is_alive, false) as is_alive,
        coalesce(signs.is_blank, false) as is_blank,
        coalesce(quality.is_suspended, false) as is_suspended,
        signs.finding,
        quality.suspension_reason
    from signals
    left join signs on signals.predictor = signs.predictor
    left join quality on signals.predictor = quality.predictor
    where signals.predictor_number > 0
)

select
    *,
    is_blank or is_suspended as is_blind,
    is_alive and not (is_blank or is_suspended) as is_watching
from judged
