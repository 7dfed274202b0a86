-- One row per lead and entity of another level that had some of its applications. Where two leads are odd for the same
-- applications, one `is_told_by` the other, and has no case of its own.
{{ config(enabled=btests.has_levels()) }}
{% set most = '6e-1' %}

with

watchlist as (select * from {{ ref('btests', 'btests__watchlist') }}),

-- Ratings, events and an investigation are the entity's own, whoever entered its applications.
leads as (
    select
        entity_id as lead_id,
        max(case when opens_case and kind not in ('trigger', 'score', 'profile') then 1 else 0 end) = 1 as must_stay
    from {{ ref('btests', 'int_btests__evidence') }}
    group by entity_id
),

-- Where no application is more likely invented than not, the likeliest are the suspects.
suspicions as (
    select
        {% for level in btests.entity_levels() %}
            {{ level.staged }},
        {% endfor %}
        entity_id as lead_id,
        partner_id,
        applied_on,
        {{ btests.thousandths('suspicion') }} + 1 as weight,
        case
            when suspicion >= least(5e-1, 9e-1 * max(suspicion) over (partition by entity_id)) then 1 else 0
        end as is_suspect
    from {{ ref('btests', 'int_btests__suspicions') }}
),

lead_days as (
    select distinct
        lead_id,
        applied_on
    from suspicions
),

-- A lead is one of its applications' entities too, and that row has its totals.
counts as (
    select
        handled.lead_id,
        handled.entity_id as other_id,
        max(case when handled.entity_id = handled.partner_id then 1 else 0 end) = 1 as is_partner,
        count(*) as applications,
        sum(handled.is_suspect) as suspects,
        sum(handled.weight) as weight,
        sum(case when lead_days.lead_id is null then 0 else handled.weight end) as weight_in_its_case
    from ({{ btests.by_entity('suspicions') }}) as handled
    left join lead_days on handled.entity_id = lead_days.lead_id and handled.applied_on = lead_days.applied_on
    group by handled.lead_id, handled.entity_id
),

pairs as (
    select
        others.*,
        own.is_partner as is_partners_lead,
        own.applications as all_applications,
        own.suspects as all_suspects,
        others.weight_in_its_case >= {{ most }} * own.weight as is_inside,
        others.is_partner and others.suspects >= {{ most }} * own.suspects as is_mostly_partners,
        others.is_partner
        and others.weight_in_its_case > 0
        and sum(others.weight_in_its_case) over (partition by others.lead_id, others.is_partner)
        >= {{ most }} * own.weight as is_inside_partners
    from counts as others
    inner join counts as own on others.lead_id = own.lead_id and own.lead_id = own.other_id
    where others.lead_id != others.other_id
),

-- A partner tells of those inside its case. Otherwise the teller must look worse: a chain is told by its worst shop,
-- unless it looks worse than all of them. One that is odd for the applications of one smaller partner is left to that
-- partner's own, sharper evidence, even if that opens no case: it may only have gained a shop.
tellers as (
    select
        pairs.lead_id,
        pairs.other_id,
        pairs.weight_in_its_case
    from pairs
    inner join leads on pairs.lead_id = leads.lead_id and not leads.must_stay
    left join pairs as reversed on pairs.lead_id = reversed.other_id and pairs.other_id = reversed.lead_id
    left join watchlist as own on pairs.lead_id = own.entity_id
    left join watchlist as other on pairs.other_id = other.entity_id
    where
        case
            when pairs.is_inside and pairs.is_partner then true
            when pairs.is_mostly_partners and own.recent_applications >= other.recent_applications then true
            when reversed.is_mostly_partners and other.recent_applications >= own.recent_applications then false
            when other.watch_rank > own.watch_rank then false
            when pairs.is_inside then not (pairs.is_partners_lead and reversed.is_inside)
            else pairs.is_inside_partners
        end
),

-- Only a lead that keeps its case can tell of another, so no story is lost.
chosen as (
    select
        lead_id,
        other_id,
        row_number() over (
            partition by lead_id order by weight_in_its_case desc, {{ btests.by_code_point('other_id') }} asc
        ) as place
    from tellers
    where other_id not in (select told.lead_id from tellers as told)
)

select
    pairs.*,
    chosen.lead_id is not null as is_told_by
from pairs
left join chosen on pairs.lead_id = chosen.lead_id and pairs.other_id = chosen.other_id and chosen.place = 1
