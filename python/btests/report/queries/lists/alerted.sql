-- One row per alerted partner, the latest first, with its latest reason.
select partner_id as entity_id, alerted_on, first_alerted_on, alerts, sample_name, reason, count(*) over () as total
from (
    select
        partner_id, alerted_on, sample_name, reason,
        min(alerted_on) over (partition by partner_id) as first_alerted_on,
        count(*) over (partition by partner_id) as alerts,
        row_number() over (partition by partner_id order by alerted_on desc, metric_value desc, alert_id) as recency
    from {{ ref('btests__alerts') }}
) as ranked
where recency = 1
order by alerted_on desc, alerts desc, partner_id
limit {{ limits.rows }}
