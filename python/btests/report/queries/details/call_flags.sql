-- The rules that fired on those applications.
-- Flags with parameters have too many, and a reason names the one that tells.
select application_id, rule
from {{ ref('btests__application_flags') }}
where rule not like '%=%' and application_id in (select application_id from ({% include 'ranked_calls.sql' %}) as calls)
order by application_id, rule
