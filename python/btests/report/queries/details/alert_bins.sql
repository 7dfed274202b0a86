-- One row per shown alert of a B-test and bin.
select
    shown.partner_id as entity_id, shown.alert_rank, shown.predictor,
    bins.bin_label, bins.applications, bins.share, bins.expected_share
from {{ ref('btests__alert_histograms') }} as bins
inner join ({% include 'shown_alerts.sql' %}) as shown on bins.alert_id = shown.alert_id
order by shown.partner_id, shown.alert_rank, bins.bin
