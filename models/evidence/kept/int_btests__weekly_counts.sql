-- One row per entity, week and signal: its applications, those in each group, and those that the segments' mixes would
-- put there. A flag that may come late has rows of its own, by the day on which it is known. A repeated row counts
-- once.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_recounted(ref('btests', 'int_btests__scope'), has_late_flags=true) }}"
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.evidence_plan(run) %}
{% set groups = plan.groups | list %}
{# The table outlasts its runs, and Spark adds rows only with all of its columns. #}
{% for column in (adapter.get_columns_in_relation(this) if is_incremental() else []) %}
    {% set number = (column.name | lower).removeprefix('hits_') | int %}
    {% do groups.append(number) if number > plan.groups | length %}
{% endfor %}

with

by_entity as {{ btests.not_materialized() }} (
    select
        *,
        {{ btests.week_of('applied_on', plan) }} as week_number,
        {{ btests.mix_key(plan) }} as mix_key
    from ({{ btests.by_entity(ref('btests', 'int_btests__flagged_applications')) }}) as copies
),

all_rows as {{ btests.not_materialized() }} (
    select * from by_entity
    where {{ btests.within('applied_on', [run.recounted_from, run.last_day]) }}
),

applications as {{ btests.not_materialized() }} (
    select * from all_rows
    where coalesce(copy_number, 1) = 1
),

signals as ({{ btests.signal_rows(run) }}),

days as (
    select
        entity_id,
        week_number,
        count(case when copy_number > 1 then 1 end) as repeated_rows,
        {{ btests.as_double('count(*) - count(case when copy_number > 1 then 1 end)') }} as applications
    from all_rows
    group by entity_id, week_number, applied_on
),

-- People who come on one day may have come together. A day that stands above the week's others counts for the
-- geometric mean of its own applications and theirs.
volumes as (
    select
        entity_id,
        week_number,
        sum(applications) as applications,
        sum(repeated_rows) as repeated_rows,
        {% if plan.week_days > 1 %}
            sum(least(applications, sqrt(applications * (1 + (in_week - applications) / {{ plan.week_days - 1 }}))))
        {% else %}
            sum(applications)
        {% endif %} as separate_applications
    from (
        select
            *,
            sum(applications) over (partition by entity_id, week_number) as in_week
        from days
    ) as in_weeks
    group by entity_id, week_number
),

by_mix as (
    select
        entity_id,
        week_number,
        mix_key,
        {{ btests.as_double('count(*)') }} as own
    from applications
    group by entity_id, week_number, mix_key
),

expectations as (
    select
        {% for g in groups %}
            sum({{ 'own * share_' ~ g if g in plan.groups else 0 }}) as expected_{{ g }},
        {% endfor %}
        by_mix.entity_id,
        by_mix.week_number,
        mixes.predictor_number,
        sum(case when mixes.partners > 0 then by_mix.own end) as in_new_segments,
        sum(case when mixes.partners = 1 then by_mix.own end) as alone_in_segments,
        -- What each new segment has brought its other partners, on average.
        sum(greatest(mixes.applications - by_mix.own, 0) / nullif(mixes.partners - 1, 0)) as new_segment_volume
    from by_mix
    inner join {{ ref('btests', 'int_btests__mixes') }} as mixes on by_mix.mix_key = mixes.mix_key
    group by by_mix.entity_id, by_mix.week_number, mixes.predictor_number
),

counts as (
    select
        {% for g in groups %}
            0 as hits_{{ g }},
        {% endfor %}
        volumes.entity_id,
        volumes.week_number,
        signals.predictor_number,
        0 as unlisted,
        cast(null as date) as known_on
    from volumes
    cross join signals
    where signals.is_dated or signals.predictor_number = 0
    {% for predictor in btests.counted_signals(run) if not btests.is_dated(predictor) %}
        {% set own = btests.scorecard_groups(predictor) %}
        {% set is_unlisted = 'is_unlisted_' ~ predictor.number if predictor.type == 'categorical' else 'false' %}
        union all
        select
            {% for g in groups %}
                {% set group = own[g - 1] or {'condition': 'false'} %}
                count({{ group.flag or 'case when ' ~ group.condition ~ ' then 1 end' }}) as hits_{{ g }},
            {% endfor %}
            entity_id,
            week_number,
            {{ predictor.number }} as predictor_number,
            count(case when {{ is_unlisted }} then 1 end) as unlisted,
            cast(null as date) as known_on
        from applications
        group by entity_id, week_number
    {% endfor %}
    {% for predictor in btests.counted_signals(run) if btests.is_dated(predictor) %}
        {% for group in btests.scorecard_groups(predictor) %}
            {% set known_on = btests.add_days('applied_on', 'greatest(' ~ group.flag ~ ', 0)') %}
            union all
            select
                {% for g in groups %}
                    {{ 'count(*)' if g == group.group_number else 0 }} as hits_{{ g }},
                {% endfor %}
                entity_id,
                week_number,
                {{ predictor.number }} as predictor_number,
                0 as unlisted,
                {{ known_on }} as known_on
            from by_entity
            where
                {{ group.flag }} is not null
                -- To the identity rules, a repeated row is a burst of applications.
                and coalesce(copy_number, 0) <= {{ 0 if predictor.preset == 'bureau_hits' else 1 }}
                -- Outcomes and verdicts are counted again by the day on which they became known.
                and {{ btests.within(
                    known_on if predictor.known_within else 'applied_on', [run.recounted_from, run.last_day]
                ) }}
            group by entity_id, week_number, applied_on, {{ group.flag }}
        {% endfor %}
    {% endfor %}
)

select
    {% for g in groups %}
        {{ btests.as_integer('counts.hits_' ~ g) }} as hits_{{ g }},
        {{ btests.as_double('coalesce(expectations.expected_' ~ g ~ ', 0)') }} as expected_{{ g }},
    {% endfor %}
    {% for source, names in {
        'volumes': ['applications', 'separate_applications', 'repeated_rows'],
        'expectations': ['in_new_segments', 'alone_in_segments', 'new_segment_volume'],
    }.items() %}
        {% for name in names %}
            {{ btests.as_double('coalesce(' ~ source ~ '.' ~ name ~ ', 0)') }} as {{ name }},
        {% endfor %}
    {% endfor %}
    {{ btests.as_integer('counts.unlisted') }} as unlisted,
    counts.entity_id,
    counts.week_number,
    counts.predictor_number,
    counts.known_on
from counts
left join volumes
    on counts.entity_id = volumes.entity_id and counts.week_number = volumes.week_number and counts.known_on is null
left join expectations
    on
        counts.entity_id = expectations.entity_id
        and counts.week_number = expectations.week_number
        and counts.predictor_number = expectations.predictor_number
        and counts.known_on is null
