-- One row per entity, week and signal, set against the others of its level in that week, so that what changes for
-- everyone accuses no one. The volume has a row for every week from the entity's first until its spans are empty.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, stored = btests.evidence_plan(run), ref('btests', 'store_btests__constants') %}
{% set hits = btests.over_groups('hits', plan) %}

with

signals as ({{ btests.signal_rows(run) }}),

counts as {{ btests.not_materialized() }} (
    select
        kept.*,
        signals.is_dated,
        faults.fault is not null as is_faulty,
        {{ btests.week_of('kept.known_on', plan) }} as known_week
    from {{ ref('btests', 'int_btests__weekly_counts') }} as kept
    inner join signals on kept.predictor_number = signals.predictor_number
    left join {{ ref('btests', 'int_btests__faults') }} as faults
        on
            kept.entity_id = faults.entity_id
            and kept.week_number = faults.week_number
            and kept.predictor_number = faults.predictor_number
            and faults.predictor_number > 0
    where kept.known_on is null or kept.known_on <= {{ btests.date(run.last_day) }}
),

delays as (
    {% if 'scale' in run.constants %}
        select
            signals.predictor_number,
            {{ btests.as_integer('frozen.constant_value') }} as delay_weeks
        from {{ stored }} as frozen
        inner join signals on frozen.predictor = signals.predictor
        where frozen.run_id = {{ btests.text(run.run_id) }} and frozen.name = 'delay_weeks'
    {% else %}
        select
            predictor_number,
            {{ btests.as_integer('floor(5e-1 + '
                ~ btests.ratio('sum(' ~ hits ~ ' * (known_week - week_number))', 'sum(' ~ hits ~ ')') ~ ')') }}
                as delay_weeks
        from counts
        where
            known_on is not null
            and week_number between 0 and {{ plan.last_train_week }}
            and {{ btests.level_name('entity_id') }} = 'partner'
        group by predictor_number
    {% endif %}
),

-- A flag counts in the week in which it is known, and its signal's applications as much later as that usually takes.
dated as {{ btests.not_materialized() }} (
    select
        counts.*,
        coalesce(delays.delay_weeks, 0) as delay_weeks,
        coalesce(counts.known_week, counts.week_number + coalesce(delays.delay_weeks, 0)) as counted_week
    from counts
    left join delays on counts.predictor_number = delays.predictor_number
),

own as {{ btests.not_materialized() }} (
    {% for is_dated in [false, true] %}
        {% set total = 'sum' if is_dated else '' %}
        {{ 'union all' if is_dated }}
        select
            {% for g in plan.groups %}
                {{ btests.as_double(total ~ '(hits_' ~ g ~ ')') }} as hits_{{ g }},
                {{ total }}(expected_{{ g }}) as expected_{{ g }},
            {% endfor %}
            {{ total }}(applications) as applications,
            {{ total }}(separate_applications) as separate_applications,
            {{ total }}(in_new_segments) as in_new_segments,
            {{ total }}(new_segment_volume) as new_segment_volume,
            {{ 'false as' if is_dated }} is_faulty,
            {{ btests.level_name('entity_id') }} as entity_level,
            entity_id,
            predictor_number,
            delay_weeks,
            counted_week as week_number
        from dated
        where counted_week <= {{ plan.last_week }} and {{ 'not' if not is_dated }} is_dated
        {{ 'group by entity_id, predictor_number, delay_weeks, counted_week' if is_dated }}
    {% endfor %}
),

gaps as {{ btests.not_materialized() }} (
    select
        {% for g in plan.groups %}
            case
                when is_faulty or applications = 0 then 0
                else (least(hits_{{ g }}, applications) - expected_{{ g }}) / applications
            end as gap_{{ g }},
        {% endfor %}
        *
    from own
),

-- Each entity counts alike here, so that a large one does not set everybody's norm.
portfolio as (
    select
        {% for g in plan.groups %}
            sum(gap_{{ g }}) as gap_{{ g }},
        {% endfor %}
        entity_level,
        week_number,
        predictor_number,
        count(*) as entities,
        sum(ln(applications)) as log_volume
    from gaps
    where applications > 0 and not is_faulty
    group by entity_level, week_number, predictor_number
),

lives as (
    select
        entity_id,
        entity_level,
        min(week_number) as first_week,
        max(week_number) + {{ plan.spans[-1] - 1 }} as last_week
    from own
    where predictor_number = 0
    group by entity_id, entity_level
),

calendar as ({{ btests.integers([plan.last_week - plan.first_week + 1, 0] | max) }}),

open_weeks as (
    select
        lives.*,
        calendar.n + {{ plan.first_week }} as week_number
    from lives
    cross join calendar
    where calendar.n + {{ plan.first_week }} between lives.first_week and lives.last_week
),

volumes as (
    select
        open_weeks.entity_id,
        open_weeks.week_number,
        open_weeks.first_week,
        coalesce(own.applications, 0) as applications,
        coalesce(own.separate_applications, 0) as separate_applications,
        coalesce(own.new_segment_volume, 0) as new_segment_volume,
        portfolio.entities - case when own.entity_id is null then 0 else 1 end as others,
        portfolio.log_volume - coalesce(ln(own.applications), 0) as others_log_volume
    from open_weeks
    left join own
        on
            open_weeks.entity_id = own.entity_id
            and open_weeks.week_number = own.week_number
            and own.predictor_number = 0
    left join portfolio
        on
            open_weeks.entity_level = portfolio.entity_level
            and open_weeks.week_number = portfolio.week_number
            and portfolio.predictor_number = 0
)

select
    {% for g in plan.groups %}
        gaps.hits_{{ g }},
        gaps.expected_{{ g }}
        + coalesce(gaps.applications * (portfolio.gap_{{ g }} - gaps.gap_{{ g }}) / portfolio.entities, 0)
            as expected_{{ g }},
    {% endfor %}
    gaps.entity_id,
    gaps.week_number,
    gaps.predictor_number,
    gaps.delay_weeks,
    gaps.applications,
    gaps.separate_applications,
    gaps.in_new_segments,
    gaps.new_segment_volume,
    gaps.is_faulty,
    {{ btests.literals({}, {
        'portfolio_size': 'double', 'typical_volume': 'double', 'days_open': 'integer', 'first_week': 'integer',
        'window_applications': 'double',
    }) }}
from gaps
left join portfolio
    on
        gaps.entity_level = portfolio.entity_level
        and gaps.week_number = portfolio.week_number
        and gaps.predictor_number = portfolio.predictor_number
where gaps.predictor_number > 0
union all
select
    {% for g in plan.groups %}
        0 as hits_{{ g }},
        0 as expected_{{ g }},
    {% endfor %}
    entity_id,
    week_number,
    0 as predictor_number,
    0 as delay_weeks,
    applications,
    separate_applications,
    0 as in_new_segments,
    new_segment_volume,
    false as is_faulty,
    -- The others' number times their geometric mean, which one flood hardly moves.
    coalesce(others * exp(others_log_volume / nullif(others, 0)), 0) as portfolio_size,
    coalesce(exp(others_log_volume / nullif(others, 0)), 0) as typical_volume,
    least((week_number + 1) * {{ plan.week_days }}, {{ btests.day_count(plan.origin, run.last_day) }})
    - greatest(week_number * {{ plan.week_days }}, {{ btests.day_count(plan.origin, plan.first_day) - 1 }})
        as days_open,
    first_week,
    sum(applications) over (
        partition by entity_id order by week_number rows between {{ plan.block_weeks - 1 }} preceding and current row
    ) as window_applications
from volumes
{{ btests.clustered_by('entity_id, predictor_number, week_number') }}
