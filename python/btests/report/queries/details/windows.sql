-- The latest windows of each measure behind a shown alert. A page's measures share its allowance evenly.
{% macro same_measure(one, other) -%}
    {{ one }}.partner_id = {{ other }}.partner_id
    and {{ one }}.predictor = {{ other }}.predictor
    and {{ one }}.period_days = {{ other }}.period_days
    and coalesce({{ one }}.bin_count, 0) = coalesce({{ other }}.bin_count, 0)
    and coalesce({{ one }}.flag_parameters, '') = coalesce({{ other }}.flag_parameters, '')
{%- endmacro %}
{% set measure = 'partner_id, predictor, period_days, bin_count, flag_parameters' %}
with

measures as (
    select {{ measure }}, min(alert_rank) as first_alert_rank, count(*) over (partition by partner_id) as measure_count
    from ({% include 'shown_alerts.sql' %}) as shown
    group by {{ measure }}
),

alerted as (
    select distinct {{ measure }}, window_start from {{ ref('btests__alerts') }} where partner_id in {{ pages }}
),

windows as (
    select
        measures.partner_id as entity_id, measures.first_alert_rank, measures.measure_count,
        scores.window_end, scores.applications, scores.metric_value,
        alerted.partner_id is not null as is_alert,
        row_number() over (
            partition by measures.partner_id, measures.first_alert_rank order by scores.window_end desc
        ) as recency,
        count(*) over (partition by measures.partner_id, measures.first_alert_rank) as total
    from {{ ref('btests__watched_windows') }} as scores
    inner join measures on {{ same_measure('scores', 'measures') }}
    left join alerted on {{ same_measure('scores', 'alerted') }} and scores.window_start = alerted.window_start
    where scores.partner_id in {{ pages }}
)

select entity_id, first_alert_rank, window_end, applications, metric_value, is_alert, total
from windows
where recency * measure_count <= {{ limits.windows }}
order by entity_id, first_alert_rank, window_end
