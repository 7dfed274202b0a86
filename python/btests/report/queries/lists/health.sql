-- One row per check, the worst first.
select *, count(*) over () as total
from {{ ref('btests__health') }}
order by
    case status when 'stopped' then 0 when 'retune' then 1 when 'watch' then 2 when 'ok' then 3 else 4 end,
    check_name,
    subject
limit {{ limits.rows }}
