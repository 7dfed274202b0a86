-- One row per shown alert of the scorecard: the days that its reason counts, and the probability of its score.
{{ needs(scope and scope.run_id and scope.settings.strategy == 'recommended') }}
select shown.partner_id as entity_id, shown.alert_rank, scores.counted_days, scores.fraud_probability
from {{ ref('int_btests__scorecard_scores') }} as scores
inner join {{ ref('int_btests__active_run') }} as active_run on scores.run_key = active_run.run_key
inner join ({% include 'shown_alerts.sql' %}) as shown
    on scores.partner_id = shown.partner_id and scores.window_end = shown.alerted_on
where shown.predictor = '{{ facts.scorecard_name }}'
order by shown.partner_id, shown.alert_rank
