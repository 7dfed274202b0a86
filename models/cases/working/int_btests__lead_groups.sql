-- One row per lead and group of applications that the engine counts: how many of the lead's are in it, how many should
-- be, and what being in it says of one application. docs/investigating.md has the formulas.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.evidence_plan(run) %}

with

spreads as (select * from {{ ref('btests', 'int_btests__spreads') }}),

suspensions as (
    select * from {{ ref('btests', 'int_btests__suspensions') }}
    where week_number = {{ plan.last_week }}
),

members as (
    select * from {{ ref('btests', 'int_btests__lead_applications') }}
    where segment is not null
),

leads as (
    select
        entity_id,
        {{ btests.week_of('min(applied_on)', plan) }} as first_week,
        {{ btests.as_double('count(*)') }} as applications
    from members
    group by entity_id
),

weeks as (
    select
        weeks.*,
        weeks.week_number < leads.first_week as is_past
    from {{ ref('btests', 'int_btests__weeks') }} as weeks
    inner join leads on weeks.entity_id = leads.entity_id
    where weeks.week_number >= leads.first_week - {{ plan.past_blocks * plan.block_weeks }}
),

{% for name, prefix, condition in [('recent', '', 'not is_past'), ('pasts', 'past_', 'is_past and not is_faulty')] %}
    {{ name }} as (
        select
            entity_id,
            predictor_number,
            {{ btests.summed_counts(plan, prefix) }}
        from weeks
        where {{ condition }}
        group by entity_id, predictor_number
    ),
{% endfor %}

counts as (
    select
        entity_id,
        predictor_number,
        group_number,
        count(*) as hits
    from ({{ btests.group_members('members', 'entity_id', run) }}) as grouped
    where predictor_number not in (select suspensions.predictor_number from suspensions)
    group by entity_id, predictor_number, group_number
),

joined as (
    select
        {% for name, side in {'expected': 'recent', 'past_hits': 'pasts', 'past_expected': 'pasts'}.items() %}
            coalesce({{ btests.numbered_column('counts.group_number', plan.groups, side ~ '.' ~ name ~ '_#') }}, 0)
                as {{ name }},
        {% endfor %}
        counts.*,
        recent.applications,
        leads.applications as members,
        coalesce(pasts.past_applications, 0) as past_applications,
        spreads.weight,
        spreads.between_spread,
        spreads.within_spread
    from counts
    inner join leads on counts.entity_id = leads.entity_id
    inner join spreads on counts.predictor_number = spreads.predictor_number
    inner join recent on counts.entity_id = recent.entity_id and counts.predictor_number = recent.predictor_number
    left join pasts
        on
            counts.entity_id = pasts.entity_id
            and counts.predictor_number = pasts.predictor_number
            and not spreads.is_never_a_norm
    where recent.applications > 0
    {{ btests.computed_once() }}
),

-- The evidence's own e, a and m, each from the one before.
{% for step, source, name in [
    ('compared', 'joined', 'segment_share'), ('sized', 'compared', 'segment_size'), ('owned', 'sized', 'own_share')
] %}
    {{ step }} as (
        select
            *,
            {{ btests[name]() }} as {{ name }}
        from {{ source }}
        {{ btests.computed_once() }}
    ),

{% endfor %}
scored as (
    select
        *,
        {{ btests.excess_z('hits', 'members', 'own_share', '(1 / ' ~ btests.own_spread() ~ ')') }} as z
    from owned
    where own_share < 1
    {{ btests.computed_once() }}
),

-- A gap that chance could have made counts for little, or nothing.
shrunk as (
    select
        *,
        (hits / members - own_share) * (1 - 1 / greatest(z * z, 1)) as excess
    from scored
)

select
    entity_id,
    predictor_number,
    group_number,
    hits,
    members * own_share as expected,
    z >= 2 as is_overfilled,
    excess / (1 - own_share) as crowded_share,
    -- If half are invented, their share in the group is the honest one plus twice the excess.
    {{ btests.thousandths('weight * ln(greatest(1 + 2 * excess / own_share, 15e-2))') }} as evidence
from shrunk
