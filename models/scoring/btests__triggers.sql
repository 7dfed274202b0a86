-- One row per trigger of the active run, and per manual trigger.
{{ config(enabled=btests.has_input('applications'), materialized='view') }}

with

triggers as ({{ btests.active_rows('int_btests__triggers') }})

select
    trigger_id,
    run_id,
    origin,
    description,
    metric,
    target,
    {{ btests.trigger_columns() | reject('equalto', 'variant') | join(', ') }}
from triggers
