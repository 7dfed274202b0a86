-- One row per loan whose outcome is known and, where the target needs them, per blocking of a partner.
{{ config(enabled=btests.has_input('applications')) }}

with

applications as (select * from {{ ref('btests', 'stg_btests__applications') }}),

fit as (select * from {{ ref('btests', 'int_btests__fit') }})

select {{ btests.loan_entry() }}
from applications
inner join fit on {{ btests.is_known_loan('fit') }}
{% if btests.settings().target == 'blocked_share' %}
    union all
    select
        partner_id,
        blocked_on as entry_day,
        0 as issued_amount,
        0 as defaulted_amount,
        0 as contracts,
        0 as defaults,
        1 as blockings
    from {{ ref('btests', 'stg_btests__investigations') }}
    where blocked_on is not null
{% endif %}
