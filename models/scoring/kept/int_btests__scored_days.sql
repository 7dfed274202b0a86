-- One row per scored run and day: the applications that it had when it was scored. Written last, as it says "done".
-- depends_on: {{ ref('btests', 'int_btests__judged_alerts') }}
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), 'applied_on', since='counted_from') }}"
) }}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

days as (
    select
        applied_on,
        count(*) as applications
    from {{ ref('btests', 'int_btests__scoring_applications') }}
    group by applied_on
)

select
    scope.run_key,
    scope.run_id,
    days.applied_on,
    days.applications
from days
inner join scope on days.applied_on >= scope.counted_from
