-- One row per switch of the active run. It is added only once the run is wholly scored.
{{ config(enabled=btests.has_input('applications')) }}
{% set run_id = (btests.details_of(ref('btests', 'int_btests__finished_scope')) or {}).get('run_id') %}
{% set is_active = is_incremental() and btests.query_rows(btests.active_run(this)) == [{'run_id': run_id}] %}

with

latest as (
    select
        {% if is_incremental() %}coalesce(max(activation_number), 0){% else %}0{% endif %} as activation_number
    {% if is_incremental() %}from {{ this }}{% endif %}
)

select
    cast(activation_number + 1 as integer) as activation_number,
    {{ btests.as_text(btests.text(run_id or '')) }} as run_id,
    {{ btests.build_time() }} as activated_at
from latest
where {{ 'true' if run_id and not is_active else 'false' }}
