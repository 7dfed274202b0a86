-- Histograms for the scorecard's shown alerts, which have none stored: first those of the B-tests that the alert's
-- reason names, then those furthest from the segment. They are made by scoring's own macros, in the run's own bins.
{{ needs(scope and scope.run_id and scope.settings.strategy == 'recommended') }}
{{ needs([ref('int_btests__run_bins'), ref('int_btests__run_levels'), ref('int_btests__run_level_counts')]) }}
with

alerts as (
    select * from ({% include 'shown_alerts.sql' %}) as shown where predictor = '{{ facts.scorecard_name }}'
),

phrases as ({{ package('scorecard_phrases', predictors=scope.settings.predictors) }}),

staged as (
    select * from {{ ref(staged_model) }} as given
    where partner_id in {{ pages }} and exists (
        select 1 from alerts
        where given.partner_id = alerts.partner_id
            and given.applied_on between alerts.window_start and alerts.alerted_on
    )
),

scored as (
    select
        b_tests.predictor, b_tests.variant as bin_count, alerts.period_days, alerts.partner_id, alerts.window_start,
        alerts.alerted_on as window_end, alerts.sample_name
    from alerts
    cross join (select distinct predictor, variant from phrases where bin is not null) as b_tests
),

histograms as ({{ package('run_histograms', scored='scored', staged='staged', settings=scope.settings) }}),

{% set histogram = 'partition by alerts.alert_id, histograms.predictor' %}
{% set named_at = package('place_in_text', part="' ' || phrases.phrase || ';'", whole='alerts.reason') %}
weighed as (
    select
        histograms.*,
        alerts.alert_rank,
        min(nullif({{ named_at }}, 0)) over ({{ histogram }}) as named_at,
        sum(floor(abs(share - expected_share) * 1e9 + 0.5)) over ({{ histogram }}) as distance
    from histograms
    inner join alerts on histograms.partner_id = alerts.partner_id and histograms.window_end = alerts.alerted_on
    inner join phrases on histograms.predictor = phrases.predictor and histograms.bin = phrases.bin
),

ranked as (
    select
        *,
        dense_rank() over (
            partition by partner_id, alert_rank order by named_at nulls last, distance desc, predictor
        ) as histogram_rank
    from weighed
)

select
    partner_id as entity_id, alert_rank, predictor, bin_label, applications, share,
    floor(expected_share * 1e9 + 0.5) / 1e9 as expected_share
from ranked
where histogram_rank <= {{ limits.histograms }}
order by partner_id, alert_rank, histogram_rank, bin
