-- One row per entity that shares partners with others, B-test and group: its last weeks against those partners' pasts.
{{ config(enabled=btests.has_levels()) }}
{% set run, across = btests.row_of(ref('btests', 'int_btests__scope')), btests.evidence_constants().across %}
{% set plan = dict(btests.entity_plan(run), predictors=btests.b_tests(run.settings.predictors)) %}
{% set past_end = btests.day_after(run.last_day, -plan.window_days) %}
{% set people = ['partner_id', 'segment'] + btests.entity_levels() | map(attribute='staged') | list %}
{% set group = 'predictor_number, group_number' %}

with

spreads as (select * from {{ ref('btests', 'int_btests__run_spreads') }}),

watched as (
    select predictor_number from {{ ref('btests', 'int_btests__scoring_portfolio') }}
    where period_number = {{ plan.last_step }} and span = {{ plan.block_steps }} and not is_suspended
),

{% for name, keys, days in [
    ('past', ['partner_id'], [btests.day_after(past_end, 1 - plan.past_blocks * plan.window_days), past_end]),
    ('recent', people, [btests.day_after(run.last_day, 1 - plan.across_days), run.last_day]),
] %}
    {{ name }}_applications as {{ btests.not_materialized() }} (
        select
            *,
            0 as period_number
        from {{ ref('btests', 'int_btests__scoring_applications') }}
        where {{ btests.within('applied_on', days) }}
    ),

    {{ name }} as ({{ btests.group_hits(name ~ '_applications', plan, keys) }}),
{% endfor %}

-- Each application is held against its own partner's past, so an entity that takes over a shop is not odd for that.
cells as (
    select
        recent.*,
        past.applications as past_applications,
        (past.hits + 5e-1) / (past.applications + 1) as share
    from recent
    inner join past
        on
            recent.partner_id = past.partner_id
            and recent.predictor_number = past.predictor_number
            and recent.group_number = past.group_number
    where
        past.applications >= {{ across.least_past }}
        and recent.predictor_number in (select watched.predictor_number from watched)
    {{ btests.planned_once() }}
),

copies as (
    select * from ({{ btests.by_entity('cells') }}) as all_copies
    where entity_id != partner_id
    {{ btests.planned_once() }}
),

-- Employees share partners, and chains do not. A chain's campaign does reach all its shops.
sharing_levels as (
    select entity_level
    from (
        select distinct
            entity_id,
            partner_id,
            {{ btests.level_name('entity_id') }} as entity_level
        from copies
    ) as pairs
    group by entity_level
    having count(*) >= {{ across.entities_a_partner }} * count(distinct partner_id)
),

{% for name, rows, keys in [
    ('segments', 'cells', 'segment'), ('own_segments', 'copies', 'entity_id, segment'),
] %}
    {{ name }} as (
        select
            {{ keys }},
            {{ group }},
            sum(applications) as applications,
            sum(hits - applications * share) as excess
        from {{ rows }}
        group by {{ keys }}, {{ group }}
    ),
{% endfor %}

-- What has grown for the others in its segments accuses nobody.
trends as (
    select
        own.entity_id,
        own.predictor_number,
        own.group_number,
        greatest(sum(segments.excess - own.excess), 0) / (sum(segments.applications - own.applications) + 20) as trend
    from own_segments as own
    inner join segments using (segment, {{ group }})
    where {{ btests.level_name('own.entity_id') }} in (select sharing_levels.entity_level from sharing_levels)
    group by own.entity_id, own.predictor_number, own.group_number
),

shops as (
    select
        entity_id,
        {{ group }},
        sum(copies.applications) as applications,
        sum(copies.hits) as hits,
        sum(copies.applications) * max(copies.share + trends.trend) as expected,
        sum(copies.applications) * max(copies.share * (1 - copies.share))
        * (1 + sum(copies.applications) * max(spreads.within_spread + 1 / (copies.past_applications + 1))) as spread
    from copies
    inner join trends using (entity_id, {{ group }})
    inner join spreads using (predictor_number)
    group by entity_id, copies.partner_id, {{ group }}
),

-- The z-score of all its other partners together.
others as (
    select
        *,
        (sum(hits - expected) over (partition by entity_id, {{ group }}) - (hits - expected))
        / sqrt(sum(spread) over (partition by entity_id, {{ group }}) - spread + 5e-1) as z
    from shops
)

select
    entity_id,
    {{ group }},
    sum(applications) as applications,
    sum(hits) as hits,
    sum(expected) as expected,
    {{ btests.thousandths('sum(hits - expected) / sqrt(sum(spread) + 5e-1)') }} as z,
    {{ btests.thousandths('min(z)') }} as z_without_one
from others
group by entity_id, {{ group }}
