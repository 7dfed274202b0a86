-- One row per lead and group of applications that the engine counts: how many of the lead's are in it, how many should
-- be, and what being in it says of one application. docs/investigating.md has the formulas.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.scoring_plan(run) %}

with

{{ btests.segment_lifts(ref('btests', 'int_btests__run_level_counts'), plan) }},

spreads as (select * from {{ ref('btests', 'int_btests__run_spreads') }}),

weights as ({{ btests.predictor_weights(ref('btests', 'int_btests__run_likenesses')) }}),

portfolio as (
    select * from {{ ref('btests', 'int_btests__scoring_portfolio') }}
    where period_number = {{ plan.last_step }} and span = {{ plan.spans[-1] }} and not is_suspended
),

members as (
    select * from {{ ref('btests', 'int_btests__lead_applications') }}
    where segment is not null
),

leads as (
    select
        entity_id,
        min(applied_on) as first_day,
        {{ btests.as_double('count(*)') }} as applications
    from members
    group by entity_id
),

earlier as (
    select copies.*
    from ({{ btests.by_entity(ref('btests', 'int_btests__scoring_applications')) }}) as copies
    inner join leads on copies.entity_id = leads.entity_id
    where
        copies.applied_on < leads.first_day
        and copies.applied_on >= {{ btests.add_days('leads.first_day', -plan.past_blocks * plan.window_days) }}
        and copies.applied_on >= {{ btests.date(run.first_read_day) }}
),

past_sizes as (
    select
        entity_id,
        count(*) as applications
    from earlier
    group by entity_id
),

{% for name, applications in {'counts': 'members', 'past_counts': 'earlier'}.items() %}
    {{ name }} as (
        select
            entity_id,
            predictor_number,
            group_number,
            count(*) as hits
        from ({{ btests.group_members(applications, 'entity_id', run) }}) as grouped
        group by entity_id, predictor_number, group_number
    ),
{% endfor %}

mean_lifts as ({{ btests.entity_lifts('members', plan) }}),

compared as (
    select
        counts.*,
        leads.applications,
        weights.weight,
        spreads.within_spread,
        coalesce(past_counts.hits, 0) as past_hits,
        coalesce(past_sizes.applications, 0) as past_applications,
        1 / spreads.between_spread - 1 as segment_size,
        {{ btests.entity_segment_share('counts.group_number', plan) }} as segment_share
    from counts
    inner join leads on counts.entity_id = leads.entity_id
    inner join portfolio on counts.predictor_number = portfolio.predictor_number
    inner join spreads on counts.predictor_number = spreads.predictor_number
    inner join weights on counts.predictor_number = weights.predictor_number
    inner join mean_lifts
        on counts.entity_id = mean_lifts.partner_number and counts.predictor_number = mean_lifts.predictor_number
    left join past_sizes on counts.entity_id = past_sizes.entity_id
    left join past_counts
        on
            counts.entity_id = past_counts.entity_id
            and counts.predictor_number = past_counts.predictor_number
            and counts.group_number = past_counts.group_number
    {{ btests.computed_once() }}
),

expected as (
    select
        *,
        {{ btests.own_share('past_hits', 'past_applications', 'segment_share') }} as own_share,
        {{ btests.own_size('past_applications') }} as own_size
    from compared
    {{ btests.computed_once() }}
),

scored as (
    select
        *,
        {{ btests.excess_z('hits', 'applications', 'own_share', 'own_size') }} as z
    from expected
    {{ btests.computed_once() }}
),

-- A gap that chance could have made counts for little, or nothing.
shrunk as (
    select
        *,
        (hits / applications - own_share) * (1 - 1 / greatest(z * z, 1)) as excess
    from scored
)

select
    entity_id,
    predictor_number,
    group_number,
    hits,
    applications * own_share as expected,
    z >= {{ btests.evidence_constants().least_z }} as is_overfilled,
    excess / (1 - own_share) as crowded_share,
    -- If half are invented, their share in the group is the honest one plus twice the excess.
    {{ btests.thousandths('weight * ln(greatest(1 + 2 * excess / own_share, 15e-2))') }} as evidence
from shrunk
