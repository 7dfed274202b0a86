-- Histograms for the scorecard's shown alerts, which have none stored: first those of the B-tests that the alert's
-- reason names, then those furthest from the segment. They are made by scoring's own macros, in the run's own bins.
{{ needs(scope and scope.scorecard_features) }}
{% set predictors = scope.settings.predictors %}
{% set of_run = 'where run_id = ' ~ package('text', value=scope.run_id) %}
with

alerts as (
    select * from ({% include 'shown_alerts.sql' %}) as shown where predictor = '{{ package('scorecard_name') }}'
),

levels as (select * from {{ ref('store_btests__levels') }} {{ of_run }}),

level_counts as (select * from {{ ref('store_btests__level_counts') }} {{ of_run }}),

bins as (select * from {{ ref('store_btests__bins') }} {{ of_run }}),

segments as (select distinct segment from level_counts),

distributions as ({{ package('segment_distributions', bins='bins', level_counts='level_counts') }}),

staged as (
    select * from {{ ref(staged_model) }} as given
    where partner_id in {{ pages }} and exists (
        select 1 from alerts
        where given.partner_id = alerts.partner_id
            and given.applied_on between alerts.window_start and alerts.alerted_on
    )
),

binned as (
    {{ package(
        'binned_applications', applications='staged', levels='levels', segments='segments', settings=scope.settings
    ) }}
),

scored as (
    select
        b_tests.predictor, b_tests.variant as bin_count, alerts.period_days, alerts.partner_id, alerts.window_start,
        alerts.alerted_on as window_end, alerts.sample_name
    from alerts
    cross join (
        select distinct predictor, variant
        from ({{ package('scorecard_group_rows', predictors=predictors) }}) as counted
        where first_level is not null
    ) as b_tests
),

histograms as (
    {{ package(
        'histograms', scored='scored', applications='binned', distributions='distributions', predictors=predictors
    ) }}
),

{% set phrase = package('bin_phrase', predictor='histograms.predictor', bin_label='bin_label', phrases='words') %}
{% set histogram = 'partition by alerts.alert_id, histograms.predictor' %}
weighed as (
    select
        histograms.*,
        alerts.alert_rank,
        min(nullif(position(' ' || {{ phrase }} || ';' in alerts.reason), 0)) over ({{ histogram }}) as named_at,
        sum(cast(abs(share - expected_share) as decimal(18, 9))) over ({{ histogram }}) as distance
    from histograms
    inner join alerts on histograms.partner_id = alerts.partner_id and histograms.window_end = alerts.alerted_on
    inner join ({{ package('reason_phrases', predictors=predictors) }}) as words
        on histograms.predictor = words.predictor and histograms.bin_count = words.variant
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
    cast(expected_share as decimal(18, 9)) as expected_share
from ranked
where histogram_rank <= {{ limits.histograms }}
order by partner_id, alert_rank, histogram_rank, bin
