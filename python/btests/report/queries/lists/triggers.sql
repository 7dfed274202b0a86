-- One row per trigger. The active ones are the last to be cut.
select
    *,
    count(case when is_active then 1 end) over () as all_active,
    count(*) over () as total
from {{ ref('btests__triggers') }}
order by
    case when metric = 'score' then 0 when is_active then 1 when is_stable then 2 else 3 end,
    predictor, selection_order nulls last, trigger_id
limit {{ limits.rows }}
