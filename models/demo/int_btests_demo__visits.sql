-- One row per possible application: a partner's ordinary trade, and what a fraudster adds to it.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
{% set options = btests.demo_options() %}
{% set mean_visits = (options.applications / options.partners) | round(0, 'ceil') | int %}

with

partners as (select * from {{ ref('btests', 'int_btests_demo__partners') }}),

-- Visits are numbered in blocks, which spares a join of every partner to every number.
-- No partner grows beyond 100 times the mean.
blocks as ({{ btests.integers(100) }}),

places as ({{ btests.integers(mean_visits) }}),

-- Whole weights add up to the same total in any order.
weighted as (
    select
        *,
        {{ btests.demo_floor('100 * relative_size * (close_day - open_day + 1)') }} as weight
    from partners
),

sized as (
    select
        *,
        {{ btests.as_double('weight') }} * {{ options.applications }} / sum(weight) over () as ordinary_visits
    from weighted
),

streams as (
    select
        partner_number,
        0 as stream,
        ordinary_visits as visits
    from sized
    union all
    -- A fraudster adds a multiple of their own daily trade and a multiple of the average partner's.
    select
        partner_number,
        1 as stream,
        (fraud_end_day - fraud_start_day + 1) * (
            {{ btests.demo_uniform('partner', 'own pace', 0.3, 1.5) }} * ordinary_visits / (close_day - open_day + 1)
            + {{ btests.demo_uniform('partner', 'added pace', 1, 5) }} * {{ mean_visits }} / {{ options.days }}
        ) as visits
    from sized
    where is_fraudster and not keeps_volume_flat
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
)

select
    partner_number,
    visit_number,
    stream = 1 as is_added,
    {{ btests.demo_hash_columns(
        'visit', btests.as_text('partner_number') ~ " || ' ' || " ~ btests.as_text('2 * visit_number + stream')
    ) }}
from numbered
