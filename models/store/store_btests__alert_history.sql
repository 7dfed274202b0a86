-- One row per run and alert that it ever raised while active. Rows are only added.
{{ config(enabled=btests.has_input('applications')) }}

with

alerts as ({{ btests.active_rows('int_btests__alerts') }})

select
    alerts.*,
    {{ btests.build_time() }} as raised_at
from alerts
{% if is_incremental() %}
    where not exists (
        select 1 from {{ this }} as history
        where history.run_key = alerts.run_key and history.alert_id = alerts.alert_id
    )
{% endif %}
