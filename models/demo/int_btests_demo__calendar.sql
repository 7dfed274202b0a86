-- One row per application: its day, and whether it is invented.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
with

visitors as (select * from {{ ref('btests', 'int_btests_demo__visitors') }}),

partners as (select * from {{ ref('btests', 'int_btests_demo__partners') }}),

investigations as (select * from {{ ref('btests', 'btests_demo__investigations') }}),

-- Four partners in ten run one honest campaign: a rush of similar customers that looks much like fraud.
campaigns as (
    select
        partners.*,
        investigations.blocked_on,
        case
            when {{ btests.demo_chance('partner', 'campaign', 0.4) }}
                then {{ btests.demo_uniform('partner', 'campaign share', 0.03, 0.15) }}
            else 0
        end as campaign_share,
        {{ btests.demo_integer('partner', 'campaign start', 'open_day', 'close_day') }} as campaign_start_day,
        {{ btests.demo_integer('partner', 'campaign days', 20, 70) }} as campaign_days
    from partners
    left join investigations on partners.partner_id = investigations.partner_id
),

arrivals as (
    select
        visitors.*,
        campaigns.close_day,
        campaigns.blocked_on,
        campaigns.fraud_start_day,
        campaigns.fraud_end_day,
        campaigns.keeps_volume_flat,
        {{ btests.demo_uniform('partner', 'replaced share', 0.4, 0.9) }} as replaced_share,
        not visitors.is_added and not visitors.is_regular
        and {{ btests.demo_chance('person', 'campaign', 'campaign_share') }} as is_campaign,
        campaigns.campaign_start_day
        + {{ btests.demo_integer('person', 'campaign day', 0, 'campaign_days') }} as campaign_day,
        case
            when visitors.is_added then {{ btests.demo_integer('person', 'day', 'fraud_start_day', 'fraud_end_day') }}
            when visitors.is_regular then {{ btests.demo_integer('visit', 'day', 'open_day', 'close_day') }}
            else {{ btests.demo_integer('person', 'day', 'open_day', 'close_day') }}
        end as drawn_day
    from visitors
    inner join campaigns on visitors.partner_number = campaigns.partner_number
),

first_days as (
    select
        *,
        case
            when is_added or is_regular then drawn_day
            when is_campaign then campaign_day
            -- Some purchases wait for December.
            when {{ btests.demo_chance('person', 'december', 0.04) }}
                then greatest(
                    drawn_day,
                    drawn_day - mod(drawn_day, 365) + {{ btests.demo_integer('person', 'gift day', 334, 364) }}
                )
            else drawn_day
        end as first_day,
        case
            when not is_return then 0
            when is_added or {{ btests.demo_chance('visit', 'burst', 0.4) }}
                then {{ btests.demo_skewed('visit', 'days to return', 6) }}
            else {{ btests.demo_integer('visit', 'days to return', 6, 240) }}
        end as days_to_return
    from arrivals
),

dated as (
    select
        *,
        first_day + days_to_return as day_number,
        -- A fraudster with flat volume puts invented people in the place of real ones.
        is_added or (
            keeps_volume_flat and not is_regular
            and first_day between fraud_start_day and fraud_end_day
            and {{ btests.demo_chance('person', 'replaced', 'replaced_share') }}
        ) as is_invented
    from first_days
)

select
    -- Numbered by day and then by chance, so that an id gives nothing away.
    row_number() over (
        order by day_number, visit_hash_1, partner_number, visit_number, is_added
    ) as application_number,
    partner_number,
    day_number,
    case when is_regular then 0 else first_day end as first_day,
    is_invented,
    is_campaign and not is_invented as is_campaign,
    is_regular,
    is_return,
    visit_hash_1,
    visit_hash_2,
    person_hash_1,
    person_hash_2
from dated
where
    day_number <= case when is_invented then fraud_end_day else close_day end
    and (blocked_on is null or {{ btests.demo_date('day_number') }} < blocked_on)
