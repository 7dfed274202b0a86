-- One row per entity under investigation, with the latest that is open.
{{ config(enabled=btests.has_cases()) }}

with

investigations as (
    select
        *,
        max(closed_on) over (partition by partner_id) as last_closed_on,
        row_number() over (
            partition by partner_id, closed_on
            order by opened_on desc, {{ btests.by_code_point('owner') }} asc nulls last
        ) as recency
    from {{ ref('btests', 'stg_btests__investigations') }}
)

select
    partner_id as entity_id,
    opened_on,
    owner
from investigations
-- A log that only adds rows closes an investigation with a second one.
where closed_on is null and recency = 1 and coalesce(opened_on > last_closed_on, true)
