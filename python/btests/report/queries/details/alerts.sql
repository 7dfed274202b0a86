-- One row per shown alert.
select
    partner_id as entity_id, alert_rank, alert_id, trigger_id, sample_name, window_start, alerted_on, reason, predictor,
    bin_count, flag_parameters, period_days, applications, metric_value, threshold, total
from ({% include 'shown_alerts.sql' %}) as shown
order by partner_id, alert_rank
