-- One row per B-test and level of the run that scores, or of the last fit until there is a run.
{{ config(enabled=btests.has_input('applications')) }}
{% set fitted, columns = ref('btests', 'int_btests__levels'), btests.store_parts().levels | join(', ') %}

with

scope as (select run_id from {{ ref('btests', 'int_btests__scope') }})

select {{ columns }}
from {{ ref('btests', 'store_btests__levels') }} as frozen
inner join scope on frozen.run_id = scope.run_id
-- An environment that only imports runs never fits.
{% if btests.is_built(fitted) %}
    union all
    select {{ columns }}
    from {{ fitted }}
    inner join scope on scope.run_id is null
{% endif %}
