-- One row per entity, week and signal: its applications, those in each group, and those that the segments' mixes in
-- `train` would put there. Flagged applications have rows of their own, by the day on which the flag is known.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_recounted(ref('btests', 'int_btests__scope')) }}"
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, flags = btests.evidence_plan(run), btests.concentrations(run.settings.predictors) %}
{% set groups = plan.groups | list %}
{# The table outlasts its runs, and Spark adds rows only with all of its columns. #}
{% for column in (adapter.get_columns_in_relation(this) if is_incremental() else []) %}
    {% set number = (column.name | lower).removeprefix('hits_') | int %}
    {% do groups.append(number) if number > plan.groups | length %}
{% endfor %}

with

applications as {{ btests.not_materialized() }} (
    select
        *,
        {{ btests.week_of('applied_on', plan) }} as week_number
    from ({{ btests.by_entity(ref('btests', 'int_btests__scoring_applications')) }}) as copies
    where {{ btests.within('applied_on', [run.recounted_from, run.last_day]) }}
),

signals as ({{ btests.signal_rows(run) }}),

bins as ({{ btests.scorecard_group_rows(run.settings.predictors) }}),

segment_shares as (
    select
        {% for g in groups %}
            {{ btests.ratio('sum(case group_number when ' ~ g ~ ' then applications end)', 'sum(applications)') }}
                as share_{{ g }},
        {% endfor %}
        bins.predictor_number,
        levels.segment
    from {{ ref('btests', 'int_btests__run_level_counts') }} as levels
    inner join bins
        on levels.predictor = bins.predictor and levels.level_number between bins.first_level and bins.last_level
    group by bins.predictor_number, levels.segment
),

days as (
    select
        entity_id,
        week_number,
        {{ btests.as_double('count(*)') }} as applications,
        {{ btests.as_double('sum(count(*)) over (partition by entity_id, week_number)') }} as in_week
    from applications
    group by entity_id, week_number, applied_on
),

-- People who come on one day may have come together. A day that stands above the week's others counts for the
-- geometric mean of its own applications and theirs.
volumes as (
    select
        entity_id,
        week_number,
        sum(applications) as applications,
        {% if plan.week_days > 1 %}
            sum(least(applications, sqrt(applications * (1 + (in_week - applications) / {{ plan.week_days - 1 }}))))
        {% else %}
            sum(applications)
        {% endif %} as separate_applications
    from days
    group by entity_id, week_number
),

counts as (
    select
        {% for g in groups %}
            0 as hits_{{ g }},
            {{ btests.as_double(0) }} as expected_{{ g }},
        {% endfor %}
        volumes.*,
        signals.predictor_number,
        cast(null as date) as known_on
    from volumes
    cross join signals
    where signals.is_flag or signals.predictor_number = 0
    {% for predictor in btests.b_tests(run.settings.predictors) %}
        {% set own = btests.scorecard_groups(predictor) %}
        union all
        select
            {% for g in groups %}
                count(case when {{ own[g - 1].condition if own[g - 1] else 'false' }} then 1 end) as hits_{{ g }},
                coalesce(sum(segment_shares.share_{{ g }}), 0) as expected_{{ g }},
            {% endfor %}
            binned.entity_id,
            binned.week_number,
            count(*) as applications,
            null as separate_applications,
            {{ predictor.number }} as predictor_number,
            cast(null as date) as known_on
        from applications as binned
        left join segment_shares
            on binned.segment = segment_shares.segment and segment_shares.predictor_number = {{ predictor.number }}
        group by binned.entity_id, binned.week_number
    {% endfor %}
    {% for predictor in flags %}
        {% for group in btests.scorecard_groups(predictor) %}
            union all
            select
                {% for g in groups %}
                    {{ 'count(*)' if g == group.group_number else 0 }} as hits_{{ g }},
                    0 as expected_{{ g }},
                {% endfor %}
                entity_id,
                week_number,
                0 as applications,
                0 as separate_applications,
                {{ predictor.number }} as predictor_number,
                {{ btests.add_days('applied_on', 'greatest(' ~ group.flag ~ ', 0)') }} as known_on
            from applications
            where {{ group.flag }} is not null
            group by entity_id, week_number, applied_on, {{ group.flag }}
        {% endfor %}
    {% endfor %}
)

select
    {% for g in groups %}
        {{ btests.as_integer('counts.hits_' ~ g) }} as hits_{{ g }},
        counts.expected_{{ g }},
    {% endfor %}
    counts.entity_id,
    counts.week_number,
    counts.predictor_number,
    counts.known_on,
    counts.applications,
    coalesce(counts.separate_applications, volumes.separate_applications) as separate_applications
from counts
inner join volumes on counts.entity_id = volumes.entity_id and counts.week_number = volumes.week_number
