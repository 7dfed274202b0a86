-- The histogram behind the latest B-test alert, beside the segment's. Figure 3 of the B-tests paper.
{{ config(enabled=btests.has_input('applications')) }}

with

latest_alert as (
    select * from {{ ref('btests', 'btests__alerts') }}
    where bin_count is not null
    order by alerted_on desc, metric_value desc, alert_id asc
    limit 1
)

select
    latest_alert.partner_id,
    latest_alert.predictor,
    histograms.bin_label,
    histograms.share as partner_share,
    histograms.expected_share as segment_share
from latest_alert
inner join {{ ref('btests', 'btests__alert_histograms') }} as histograms
    on latest_alert.alert_id = histograms.alert_id
order by histograms.bin
