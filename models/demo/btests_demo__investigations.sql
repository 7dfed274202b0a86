-- One row per investigated partner: what the lender found out, late and not always rightly.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
{% set options = btests.demo_options() %}

with

partners as (select * from {{ ref('btests', 'int_btests_demo__partners') }}),

-- Defaults draw attention, so fraud is looked into months after it began, and so are unlucky honest partners.
investigated as (
    select
        *,
        case
            when is_fraudster then fraud_start_day + {{ btests.demo_integer('partner', 'found after', 120, 300) }}
            else {{ btests.demo_integer('partner', 'looked into', 'open_day + 120', 'close_day + 120') }}
        end as closed_day,
        {{ btests.demo_uniform('partner', 'evidence') }} as evidence
    from partners
    where {{ btests.demo_chance(
        'partner', 'investigated', 'case when is_fraudster then 0.75 else 2 * default_rate end'
    ) }}
),

judged as (
    select
        *,
        case
            when evidence < case when is_fraudster then 0.65 else 0.03 end then 'hard_fraud'
            when evidence < case when is_fraudster then 0.88 else 0.12 end then 'soft_fraud'
            else 'no_fraud'
        end as verdict
    from investigated
    where closed_day < {{ options.days }}
)

select
    partner_id,
    {{ btests.demo_date('closed_day') }} as closed_on,
    verdict,
    case
        when verdict = 'hard_fraud'
            then {{ btests.demo_date('closed_day - ' ~ btests.demo_integer('partner', 'blocked before', 0, 14)) }}
    end as blocked_on
from judged
