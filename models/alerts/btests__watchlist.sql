-- One row per entity with a recent application, with or without a case: how likely it is to be cheating now, and why.
-- depends_on: {{ ref('btests', 'int_btests__active_run') }}
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set prior = run.settings.expected_fraud_share or btests.settings().expected_fraud_share %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

signals as (
    select * from {{ ref('btests', 'int_btests__scoring_signals') }}
    where window_number = {{ btests.scoring_plan(run).last_step }}
    {% if btests.has_levels() %}
        union all
        select * from {{ ref('btests', 'int_btests__level_signals') }}
    {% endif %}
),

-- Where outcomes have refined the scorecard, a feature's evidence counts more or less than once.
weights as (
    select
        card.feature,
        card.points * ln(2) / {{ run.settings.scorecard_points_to_double }} / card.lower_bound as weight
    from {{ ref('btests', 'store_btests__scorecard_bins') }} as card
    inner join scope on card.run_id = scope.run_id and scope.format_version > 1
    where card.points is not null and card.lower_bound > 0 and card.upper_bound is null
),

ranked as (
    select
        signals.*,
        coalesce({{ btests.rounded_share('weights.weight', 2) }}, 1) as weight,
        row_number() over (
            partition by signals.partner_id order by signals.evidence desc, signals.predictor_number asc
        ) as reason_number
    from signals
    left join weights on signals.feature = weights.feature
),

explained as (
    {{ btests.told_signals(
        'ranked', ref('btests', 'int_btests__run_bins'), run.settings.predictors,
        'reason_number <= 3 and evidence > 0 and total_evidence > 0'
    ) }}
),

entities as (
    select
        {% for number in [1, 2, 3] %}
            max(case when reason_number = {{ number }} then reason end) as reason_{{ number }},
        {% endfor %}
        partner_id,
        max(applications) as recent_applications,
        max(span_days) as counted_days,
        max(likely_since) as likely_since,
        {{ btests.rounded_share('(max(total_evidence) + sum((weight - 1) * evidence)) / 1000', 3) }} as evidence
    from explained
    group by partner_id
),

watchlist as (
    select
        entities.partner_id as entity_id,
        {{ btests.level_name('entities.partner_id') }} as entity_level,
        cast(row_number() over (
            order by entities.evidence desc, {{ btests.by_code_point('entities.partner_id') }} asc
        ) as integer) as watch_rank,
        {{ btests.probability_of(btests.log_odds_of(prior) ~ ' + entities.evidence') }} as fraud_probability,
        case when entities.reason_1 is not null then entities.likely_since end as likely_since,
        coalesce({{ btests.joined_reasons('entities') }}, 'Nothing unusual') as reason,
        entities.evidence,
        entities.recent_applications,
        scope.run_id,
        scope.last_day as as_of,
        case when {{ btests.level_name('entities.partner_id') }} = 'partner' then entities.partner_id end as partner_id
    from entities
    cross join scope
)

{{ btests.with_partner_columns('watchlist', ref('btests', 'stg_btests__partner_details'), left_out=[
    'entity_level', 'watch_rank', 'fraud_probability', 'likely_since', 'evidence', 'recent_applications'
]) }}
