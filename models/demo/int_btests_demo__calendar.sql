-- One row per application: who makes it, on which day, and whether it is invented.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
{% set options = btests.demo_options() %}
{% set mean_visits = (options.applications / options.partners) | round(0, 'ceil') | int %}
{% set regulars = options.applications // 200 %}

with

partners as (select * from {{ ref('btests', 'int_btests_demo__partners') }}),

investigations as (select * from {{ ref('btests', 'btests_demo__investigations') }}),

-- Visits are numbered in blocks, which spares a join of every partner to every number.
-- No partner grows beyond 100 times the mean.
blocks as ({{ btests.integers(100) }}),

places as ({{ btests.integers(mean_visits) }}),

-- A visit is a possible application: a partner's ordinary trade, or what a fraudster adds to it.
streams as (
    select
        partner_number,
        0 as stream,
        ordinary_visits as visits
    from partners
    union all
    select
        partner_number,
        1 as stream,
        added_visits as visits
    from partners
    where added_visits is not null
),

stream_blocks as (
    select
        streams.*,
        blocks.n * {{ mean_visits }} as first_visit_number
    from streams
    inner join blocks on blocks.n * {{ mean_visits }} < streams.visits
),

numbered as (
    select
        stream_blocks.partner_number,
        stream_blocks.stream,
        stream_blocks.first_visit_number + places.n as visit_number
    from stream_blocks
    cross join places
    where stream_blocks.first_visit_number + places.n + 0.5 < stream_blocks.visits
),

visits as (
    select
        partner_number,
        visit_number,
        stream = 1 as is_added,
        {{ btests.demo_hash_columns(
            'visit', btests.as_text('partner_number') ~ " || ' ' || " ~ btests.as_text('2 * visit_number + stream')
        ) }}
    from numbered
    {{ btests.computed_once() }}
),

joined as (
    select
        visits.*,
        visits.is_added as is_invented,
        partners.partner_hash_1,
        partners.partner_hash_2,
        partners.region_number,
        partners.repeat_applicants_rate,
        partners.shows_repeat_applicants
    from visits
    inner join partners on visits.partner_number = partners.partner_number
),

-- Regulars shop all over their region. Anyone else may come back: to the first of every four visits.
habits as (
    select
        *,
        not is_added and {{ btests.demo_chance('visit', 'regular', 0.08) }} as is_regular,
        mod(visit_number, 4) > 0
        and {{ btests.demo_chance('visit', 'returns', btests.demo_signal_rate('repeat_applicants')) }} as is_return
    from joined
),

identified as (
    select
        *,
        case
            when is_regular
                then
                    'regular ' || {{ btests.as_text('region_number') }} || ' '
                    || {{ btests.as_text(btests.demo_integer('visit', 'which regular', 0, regulars)) }}
            else
                case when is_added then 'added ' else 'ordinary ' end || {{ btests.as_text('partner_number') }} || ' '
                || {{ btests.as_text('visit_number - case when is_return then mod(visit_number, 4) else 0 end') }}
        end as person
    from habits
),

visitors as (
    select
        partner_number,
        visit_number,
        is_added,
        is_regular,
        is_return and not is_regular as is_return,
        visit_hash_1,
        visit_hash_2,
        {{ btests.demo_hash_columns('person', 'person') }}
    from identified
    {{ btests.computed_once() }}
),

arrivals as (
    select
        visitors.*,
        partners.close_day,
        investigations.blocked_on,
        partners.fraud_start_day,
        partners.fraud_end_day,
        partners.keeps_volume_flat,
        {{ btests.demo_uniform('partner', 'replaced share', 0.4, 0.9) }} as replaced_share,
        not visitors.is_added and not visitors.is_regular
        and {{ btests.demo_chance('person', 'campaign', 'campaign_share') }} as is_campaign,
        partners.campaign_start_day
        + {{ btests.demo_integer('person', 'campaign day', 0, 'campaign_days') }} as campaign_day,
        case
            when visitors.is_added then {{ btests.demo_integer('person', 'day', 'fraud_start_day', 'fraud_end_day') }}
            when visitors.is_regular then {{ btests.demo_integer('visit', 'day', 'open_day', 'close_day') }}
            else {{ btests.demo_integer('person', 'day', 'open_day', 'close_day') }}
        end as drawn_day
    from visitors
    inner join partners on visitors.partner_number = partners.partner_number
    left join investigations on partners.partner_id = investigations.partner_id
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
