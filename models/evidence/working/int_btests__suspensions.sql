-- One row per signal and week in which it gives no evidence, as its mix has changed at most partners at once: a new
-- form, a renamed answer or a new unit. It names the group that moved, unless that is of a field that the signal reads.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, readings = btests.evidence_plan(run), [] %}
{% for signal in btests.counted_signals(run) %}
    {% for number in [signal.number] + signal.get('reads', []) %}
        {% do readings.append({'reader': signal.number, 'predictor_number': number}) %}
    {% endfor %}
{% endfor %}

with

-- A few partners' faults, and a new product, are no reason to stop watching a field at the others.
weeks as (
    select fields.* from {{ ref('btests', 'int_btests__weeks') }} as fields
    left join {{ ref('btests', 'int_btests__faults') }} as faults
        on
            fields.entity_id = faults.entity_id
            and fields.week_number = faults.week_number
            and fields.predictor_number = faults.predictor_number
            and faults.is_its_own
    where
        fields.predictor_number > 0
        and fields.applications > 0
        and {{ btests.level_name('fields.entity_id') }} = 'partner'
        and faults.fault is null
        and fields.in_new_segments <= {{ plan.suspending_shift }} * fields.applications
),

groups_in_use as ({{ btests.scorecard_group_rows(btests.counted_signals(run)) }}),

-- Group 0 is a B-test's answers that are in no group.
counted as (
    select
        predictor_number,
        group_number
    from groups_in_use
    union all
    select
        predictor_number,
        0 as group_number
    from groups_in_use
    where first_level = 1
),

ages as ({{ btests.integers(plan.spans[0] + plan.past_blocks * plan.block_weeks) }}),

totals as (
    select
        {% for g in plan.groups %}
            sum(least(hits_{{ g }} / applications, 1)) as shares_{{ g }},
        {% endfor %}
        sum(1 - {{ btests.over_groups('hits', plan) }} / applications) as shares_0,
        predictor_number,
        week_number,
        is_faulty,
        {{ btests.as_double('count(*)') }} as partners
    from weeks
    group by predictor_number, week_number, is_faulty
),

aged as (
    select
        totals.predictor_number,
        totals.week_number + ages.n as week_number,
        counted.group_number,
        totals.partners,
        {{ btests.numbered_column('counted.group_number', [0] + plan.groups, 'totals.shares_#') }} as shares,
        ages.n < {{ plan.spans[0] }} as is_recent
    from totals
    inner join counted
        on totals.predictor_number = counted.predictor_number
    cross join ages
    -- A fault is no norm, or its repair would suspend the field again.
    where ages.n < {{ plan.spans[0] }} or not totals.is_faulty
),

-- The shortest span against a past's length before it.
moves as (
    select
        {% for name, condition in {'recent': 'is_recent', 'earlier': 'not is_recent'}.items() %}
            {% set partners = 'sum(case when ' ~ condition ~ ' then partners end)' %}
            {{ partners }} as {{ name }}_partners,
            {{ btests.rounded_share('sum(case when ' ~ condition ~ ' then shares end) / ' ~ partners) }}
                as {{ name }}_share,
        {% endfor %}
        predictor_number,
        week_number,
        group_number
    from aged
    where week_number <= {{ plan.last_week }}
    group by predictor_number, week_number, group_number
),

-- No share has a standard deviation above a half. What has vanished says more than where it went.
shifts as (
    select
        *,
        row_number() over (
            partition by predictor_number, week_number order by recent_share - earlier_share, group_number
        ) as place
    from moves
    where
        abs(recent_share - earlier_share) > {{ plan.suspending_shift }}
        and abs(recent_share - earlier_share)
        > {{ plan.far_out }} * sqrt(1 / recent_partners + 1 / earlier_partners) / 2
),

readings as ({{ btests.literal_rows({'reader': 'integer', 'predictor_number': 'integer'}, readings) }}),

-- A change in a field moves the flags that read it at some partners only, which that week's others do not correct.
-- So those flags wait until no span holds it.
reached as (
    select
        {% for name in ['group_number', 'earlier_share', 'recent_share'] %}
            case when readings.reader = shifts.predictor_number then shifts.{{ name }} end as {{ name }},
        {% endfor %}
        readings.reader as predictor_number,
        shifts.week_number + ages.n as week_number
    from shifts
    inner join readings on shifts.predictor_number = readings.predictor_number
    inner join ages on ages.n < {{ plan.spans[-1] }}
    where shifts.place = 1 and (ages.n = 0 or readings.reader != shifts.predictor_number)
)

select
    predictor_number,
    week_number,
    max(group_number) as group_number,
    max(earlier_share) as earlier_share,
    max(recent_share) as recent_share
from reached
where week_number <= {{ plan.last_week }}
group by predictor_number, week_number
