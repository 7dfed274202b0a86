-- One row per scored run and day: the applications that it had when it was scored. Written last, as it says "done".
-- depends_on: {{ ref('btests', 'int_btests__judged_alerts') }}
-- depends_on: {{ ref('btests', 'store_btests__void_alerts') }}
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored('applied_on', since='counted_from') }}"
) }}
{% set scope = btests.scope() %}

select
    {{ btests.run_columns(scope) }},
    applied_on,
    count(*) as applications
from {{ ref('btests', 'int_btests__scoring_applications') }}
where applied_on >= {{ btests.date(scope.counted_from) }}
group by applied_on
