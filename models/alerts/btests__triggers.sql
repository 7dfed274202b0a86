-- One row per trigger of the active run, and per manual trigger.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }}),

triggers as (
    select * from {{ btests.from_view(ref('btests', 'int_btests__triggers')) }}
    where run_key = (select active_run.run_key from active_run)
),

verdicts as (select * from {{ btests.from_view(ref('btests', 'int_btests__trigger_verdicts')) }})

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
