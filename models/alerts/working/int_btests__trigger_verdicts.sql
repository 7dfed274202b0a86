-- One row per trigger of the active run that an investigation has judged.
{{ config(enabled=btests.has_input('applications')) }}

with

alerts as (select * from {{ ref('btests', 'btests__alerts') }}),

investigations as (select * from {{ ref('btests', 'stg_btests__investigations') }})

select
    coalesce(alerts.run_id, '{{ btests.untuned_key() }}') as run_key,
    alerts.trigger_id,
    count(distinct alerts.partner_id) as investigated_partners,
    count(distinct case when investigations.verdict != 'no_fraud' then alerts.partner_id end) as confirmed_partners
from alerts
inner join investigations
    on
        alerts.partner_id = investigations.partner_id
        and investigations.closed_on between alerts.alerted_on
        and {{ btests.add_days('alerts.alerted_on', btests.verdict_days()) }}
group by alerts.run_id, alerts.trigger_id
