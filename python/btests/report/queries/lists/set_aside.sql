-- One row per row that is set aside for an implausible date, the latest first.
select input_name, application_id, partner_id, applied_on, reason, count(*) over () as total
from {{ ref('btests__set_aside') }}
where is_implausible
order by applied_on desc, input_name, row_position
limit {{ limits.rows }}
