-- One row per shown alert of the scorecard, with the points of each feature and the days that its reason counts.
{{ needs(scope and scope.run_id and scope.settings.strategy == 'recommended') }}
select
    {% for feature in facts.scorecard_features %}scores.{{ feature }}_points, {% endfor %}
    shown.partner_id as entity_id, shown.alert_rank, scores.counted_days
from {{ ref('int_btests__scorecard_scores') }} as scores
inner join {{ ref('int_btests__active_run') }} as active_run on scores.run_key = active_run.run_key
inner join ({% include 'shown_alerts.sql' %}) as shown
    on scores.partner_id = shown.partner_id and scores.window_end = shown.alerted_on
where shown.predictor = '{{ facts.scorecard_name }}'
order by shown.partner_id, shown.alert_rank
