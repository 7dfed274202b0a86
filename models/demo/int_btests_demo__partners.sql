-- One row per partner: its trade, its clientele and, for a fraudster, its scheme. Days count from 0.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
{% set options = btests.demo_options() %}
{% set last_day = options.days - 1 %}
{% set fraudsters = (options.partners * options.fraud_share + 0.5) | int %}
{% set mean_visits = (options.applications / options.partners) | round(0, 'ceil') | int %}
{% set id_digits = [options.partners | string | length, 4] | max %}
{% set fields = btests.demo_fields() %}

with

numbers as ({{ btests.integers(options.partners) }}),

hashed as (
    select
        n as partner_number,
        {{ btests.demo_hash_columns('partner', btests.as_text('n')) }}
    from numbers
),

traits as (
    select
        *,
        {{ btests.demo_skewed('partner', 'region', btests.demo_regions() | length) }} as region_number,
        {{ btests.demo_skewed('partner', 'product', btests.demo_products() | length) }} as product_number,
        exp(1.1 * {{ btests.demo_bell('partner', 'size') }}) as drawn_size,
        greatest(0, {{ btests.demo_integer('partner', 'opens', -options.days, last_day - 20) }}) as drawn_open_day,
        {{ btests.demo_integer('partner', 'tenure', 90, 4 * options.days) }} as drawn_tenure_days,
        -- One partner in six has an odd clientele: a campus shop, a factory town, a pensioners' favourite.
        case when {{ btests.demo_chance('partner', 'odd', 0.17) }} then 0.8 else 0.2 end as oddness,
        0.034 * exp(0.5 * {{ btests.demo_bell('partner', 'risk') }}) as default_rate,
        {% for signal, rate in btests.demo_signals().items() %}
            least(0.6, {{ rate }} * exp({{ btests.demo_bell('partner', signal) }} - 0.5)) as {{ signal }}_rate,
        {% endfor %}
        {{ btests.demo_integer('partner', 'main field', 0, fields | length - 1) }} as main_field_number,
        row_number() over (order by {{ btests.demo_uniform('partner', 'fraud') }}, partner_number) as fraud_rank
    from hashed
),

schemes as (
    select
        *,
        fraud_rank <= {{ fraudsters }} as is_fraudster,
        -- Each fraudster starts in their own slice of the history, so that no year is left without fraud.
        case when fraud_rank <= {{ fraudsters }} then {{ btests.demo_floor(
            '(fraud_rank - ' ~ btests.demo_uniform('partner', 'starts') ~ ') * ' ~ (last_day - 20)
            ~ ' / ' ~ [fraudsters, 1] | max
        ) }} end as fraud_start_day,
        {{ btests.demo_integer('partner', 'fraud days', 40, 160) }} as fraud_days,
        {{ btests.demo_chance('partner', 'one field', options.one_field_share) }} as is_one_field,
        {{ btests.demo_chance('partner', 'flat volume', options.flat_volume_share) }} as keeps_volume_flat,
        {{ btests.demo_chance('partner', 'informed', options.informed_share) }} as is_informed
    from traits
),

partners as (
    select
        partner_number,
        'P' || lpad({{ btests.as_text('partner_number + 1') }}, {{ id_digits }}, '0') as partner_id,
        partner_hash_1,
        partner_hash_2,
        region_number,
        product_number,
        oddness,
        default_rate,
        -- Hiding in one's own volume takes some volume.
        case when is_fraudster and keeps_volume_flat then greatest(drawn_size, 1) else drawn_size end as relative_size,
        case
            when drawn_open_day > fraud_start_day
                then greatest(0, fraud_start_day - {{ btests.demo_integer('partner', 'honest days', 0, 180) }})
            else drawn_open_day
        end as open_day,
        least(
            {{ last_day }}, greatest(drawn_open_day + drawn_tenure_days, coalesce(fraud_start_day + fraud_days, 0))
        ) as close_day,
        is_fraudster,
        fraud_start_day,
        case when is_fraudster then least({{ last_day }}, fraud_start_day + fraud_days - 1) end as fraud_end_day,
        {% for field in fields %}
            is_fraudster and not is_informed and (
                main_field_number = {{ loop.index0 }}
                or (not is_one_field and {{ btests.demo_chance('partner', 'invents ' ~ field, 0.4) }})
            ) as invents_{{ field }},
        {% endfor %}
        {% for signal in btests.demo_signals() %}
            {{ signal }}_rate,
            is_fraudster and {{ btests.demo_chance('partner', 'shows ' ~ signal, 0.3) }} as shows_{{ signal }},
        {% endfor %}
        is_fraudster and keeps_volume_flat as keeps_volume_flat,
        is_fraudster and is_informed as is_informed
    from schemes
),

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
)

select
    *,
    -- A fraudster adds a multiple of their own daily trade and a multiple of the average partner's.
    case when is_fraudster and not keeps_volume_flat then (fraud_end_day - fraud_start_day + 1) * (
        {{ btests.demo_uniform('partner', 'own pace', 0.3, 1.5) }} * ordinary_visits / (close_day - open_day + 1)
        + {{ btests.demo_uniform('partner', 'added pace', 1, 5) }} * {{ mean_visits }} / {{ options.days }}
    ) end as added_visits,
    -- Four partners in ten run one honest campaign: a rush of similar customers that looks much like fraud.
    case
        when {{ btests.demo_chance('partner', 'campaign', 0.4) }}
            then {{ btests.demo_uniform('partner', 'campaign share', 0.03, 0.15) }}
        else 0
    end as campaign_share,
    {{ btests.demo_integer('partner', 'campaign start', 'open_day', 'close_day') }} as campaign_start_day,
    {{ btests.demo_integer('partner', 'campaign days', 20, 70) }} as campaign_days
from sized
