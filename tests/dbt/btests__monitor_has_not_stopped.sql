-- Fails while no data arrives, its volume has collapsed, or none of it is scored. btests__health says which, and why.
-- It waits for the queue, or a failure would keep `dbt build` from bringing that up to date.
-- depends_on: {{ ref('btests', 'btests__case_applications') }}
{{ config(enabled=btests.has_input('applications'), tags=['btests_refresh', 'btests_health']) }}

select
    check_name,
    explanation
from {{ ref('btests', 'btests__health') }}
where status = 'stopped'
