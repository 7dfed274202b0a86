-- One row per scored run and day: its applications when it was scored, and their checksum. Written last, as it
-- says "done".
-- depends_on: {{ ref('btests', 'int_btests__alert_terms') }}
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
        count(*) as applications,
        {{ btests.as_bigint('sum(checksum)') }} as checksum
    from {{ ref('btests', 'int_btests__scoring_applications') }}
    group by applied_on
)

select
    scope.run_key,
    scope.run_id,
    days.applied_on,
    days.applications,
    days.checksum
from days
inner join scope on days.applied_on >= scope.counted_from
