-- One row per trigger of the active run, and per manual trigger.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }}),

triggers as (
    select * from {{ btests.from_view(ref('btests', 'int_btests__triggers')) }}
    where run_key = (select active_run.run_key from active_run)
),

alerts as (select * from {{ btests.from_view(ref('btests', 'btests__alerts')) }}),

investigations as (select * from {{ btests.from_view(ref('btests', 'stg_btests__investigations')) }}),

verdicts as (
    select
        coalesce(alerts.run_id, '{{ btests.untuned_key() }}') as run_key,
        alerts.trigger_id,
        count(distinct alerts.partner_id) as investigated_partners,
        count(distinct case when investigations.verdict != 'no_fraud' then alerts.partner_id end)
            as confirmed_partners
    from alerts
    inner join investigations
        on
            alerts.partner_id = investigations.partner_id
            and investigations.closed_on between alerts.alerted_on
            and {{ btests.add_days('alerts.alerted_on', btests.verdict_days()) }}
    group by alerts.run_id, alerts.trigger_id
)

select
    triggers.trigger_id,
    triggers.run_id,
    triggers.origin,
    triggers.description,
    triggers.metric,
    triggers.target,
    triggers.{{ btests.trigger_columns() | reject('equalto', 'variant') | join(', triggers.') }},
    {% for name in ['investigated_partners', 'confirmed_partners'] %}
        coalesce(verdicts.{{ name }}, {{ 0 if btests.has_input('investigations') else 'null' }}) as {{ name }},
    {% endfor %}
    {{ btests.ratio('verdicts.confirmed_partners', 'verdicts.investigated_partners') }} as confirmed_share
from triggers
left join verdicts on triggers.run_key = verdicts.run_key and triggers.trigger_id = verdicts.trigger_id
