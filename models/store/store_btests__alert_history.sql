-- One row per run and alert that it ever raised while active. Rows are only added.
{{ config(enabled=btests.has_input('applications')) }}
{% set void_alerts = ref('btests', 'store_btests__void_alerts') %}

with

scored_runs as (select distinct run_key from {{ ref('btests', 'int_btests__scored_days') }}),

-- The run that was active until this build may have alerts from a refresh that was killed before it got here.
alerts as (
    select * from {{ ref('btests', 'int_btests__alerts') }}
    where
        run_key in (select scored_runs.run_key from scored_runs)
        and (
            run_key = ({{ btests.active_run(ref('btests', 'store_btests__activations')) }})
            or run_key = {{ btests.text(btests.scope().active_key) }}
        )
)

select
    alerts.*,
    {{ btests.build_time() }} as raised_at
from alerts
{% if is_incremental() %}
    where not exists (
        select 1 from ({{ btests.valid_history(this, void_alerts) }}) as history
        where history.run_key = alerts.run_key and history.alert_id = alerts.alert_id
    )
{% endif %}
