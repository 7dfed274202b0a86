-- One row per switch of the active run. It is added only once the run is wholly scored.
-- depends_on: {{ ref('btests', 'int_btests__finished_scope') }}
{{ config(enabled=btests.has_input('applications')) }}
{% set scope = btests.scope() %}

with

latest as (
    select
        {% if is_incremental() %}coalesce(max(activation_number), 0){% else %}0{% endif %} as activation_number
    {% if is_incremental() %}from {{ this }}{% endif %}
)

select
    cast(activation_number + 1 as integer) as activation_number,
    {{ btests.as_text(btests.text(scope.run_key)) }} as run_id,
    {{ btests.build_time() }} as activated_at
from latest
where {{ 'true' if scope.run_key != scope.active_key else 'false' }}
