-- One row per B-test, segment and level of the run that scores, or of the last fit: the mix that is expected.
{{ config(enabled=btests.has_input('applications')) }}
{% set fitted, columns = ref('btests', 'int_btests__level_counts'), btests.store_parts().level_counts | join(', ') %}

with

scope as (select run_id from {{ ref('btests', 'int_btests__scope') }})

select {{ columns }}
from {{ ref('btests', 'store_btests__level_counts') }} as frozen
inner join scope on frozen.run_id = scope.run_id
{% if btests.is_built(fitted) %}
    union all
    select {{ columns }}
    from {{ fitted }}
    inner join scope on scope.run_id is null
{% endif %}
