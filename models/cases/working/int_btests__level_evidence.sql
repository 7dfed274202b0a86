-- One row per lead and entity of another level that its story names.
{{ config(enabled=btests.has_levels()) }}
{% set others, all_others = 'applications - suspects', 'all_applications - all_suspects' %}

with

overlapping as (select * from {{ ref('btests', 'int_btests__overlaps') }}),

watchlist as (select * from {{ ref('btests', 'btests__watchlist') }}),

shares as (
    select
        overlapping.*,
        coalesce(reversed.is_told_by, false) as is_told_here,
        {{ btests.ratio('overlapping.suspects', 'overlapping.all_suspects') }} as suspect_share,
        {{ btests.ratio('overlapping.applications', 'overlapping.all_applications') }} as overall_share,
        count(case when overlapping.is_partner and overlapping.suspects > 0 then 1 end)
            over (partition by overlapping.lead_id) as partners,
        row_number() over (
            partition by overlapping.lead_id, overlapping.is_partner
            order by
                overlapping.suspects desc, overlapping.weight desc,
                {{ btests.by_code_point('overlapping.other_id') }} asc
        ) as place
    from overlapping
    left join overlapping as reversed
        on overlapping.lead_id = reversed.other_id and overlapping.other_id = reversed.lead_id
),

-- An entity accounts for a case if it had most of the suspect applications, and three standard errors more of them
-- than if they had been dealt out at random.
judged as (
    select
        *,
        coalesce(
            suspects >= 5
            and suspect_share >= 6e-1
            and suspect_share > overall_share
            and power(suspect_share - overall_share, 2) * all_suspects * all_applications
            >= 9 * overall_share * (1 - overall_share) * (all_applications - all_suspects),
            false
        ) as is_accountable,
        is_partner and place = 1 and suspects > 0 as is_main_partner,
        case
            when applications = all_applications then 'all ' || {{ btests.as_text('applications') }} || ' applications.'
            else
                {{ btests.as_text('suspects') }} || ' of the ' || {{ btests.as_text('all_suspects') }}
                || ' suspect applications and ' || {{ btests.as_text(others) }} || ' of the other '
                || {{ btests.as_text(all_others) }} || '.'
        end as counted
    from shares
)

select
    judged.lead_id as entity_id,
    judged.other_id as source_id,
    own.as_of,
    own.fraud_probability as confidence,
    case when judged.is_accountable then 1 when judged.is_main_partner then 2 else 6 end as precedence,
    case
        when judged.is_accountable then judged.other_id || ' accounts for it, with ' || judged.counted
        when judged.is_main_partner and judged.partners > 1
            then
                'It is spread over ' || {{ btests.as_text('judged.partners') }} || ' partners, of which '
                || judged.other_id || ' has ' || judged.counted
        when judged.is_main_partner then 'It is at ' || judged.other_id || ', which has ' || judged.counted
        else judged.other_id || ' looks odd for the same reason, and has ' || judged.counted
    end as description
from judged
inner join watchlist as own on judged.lead_id = own.entity_id
where judged.is_accountable or judged.is_main_partner or judged.is_told_here
