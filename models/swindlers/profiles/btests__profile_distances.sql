-- One row per compared partner and B-test: how far its mix has moved, and how much that says.
{{ config(enabled=btests.has_input('applications')) }}
{% set constants = btests.profile_constants() %}

with

histograms as (select * from {{ ref('btests', 'btests__profile_histograms') }}),

sizes as (select * from {{ ref('btests', 'int_btests__profile_sizes') }}),

distances as (
    select
        histograms.partner_id,
        histograms.predictor,
        sizes.effective_applications,
        {{ btests.as_integer('count(*) - 1') }} as degrees_of_freedom,
        {{ btests.hellinger_distance('current_share', 'history_share') }} as distance,
        -- Scaled by the sample's size, its square is about chi-square by chance. Anscombe's 3/8 tames empty bins.
        {{ btests.rounded_share('4 * sum(power(sqrt(effective_applications * current_share + 3.75e-1)'
            ~ ' - sqrt(effective_applications * history_share + 3.75e-1), 2))') }} as chi_square
    from histograms
    inner join sizes on histograms.partner_id = sizes.partner_id
    group by histograms.partner_id, histograms.predictor, sizes.effective_applications
),

drifts as (
    select
        predictor,
        (chi_square / greatest(degrees_of_freedom, 1) - 1) / effective_applications as drift
    from distances
),

ranked_drifts as (
    select
        *,
        row_number() over (partition by predictor order by drift) as drift_rank,
        count(*) over (partition by predictor) as peers
    from drifts
),

-- What moves the median partner, such as a new form or a new season, is no evidence against any one of them.
common_drifts as (
    select
        predictor,
        drift
    from ranked_drifts
    where peers >= {{ constants.min_peers }} and 2 * drift_rank in (peers, peers + 1)
),

allowed as (
    select
        distances.*,
        1 + distances.effective_applications
        * greatest(coalesce(common_drifts.drift, 0), {{ constants.honest_drift }}) as honest_variance
    from distances
    left join common_drifts on distances.predictor = common_drifts.predictor
)

-- The log of how much likelier the statistic is with a fraud's variance than with an honest partner's.
select
    partner_id,
    predictor,
    distance,
    chi_square,
    degrees_of_freedom,
    {{ btests.rounded_share('honest_variance') }} as honest_variance,
    {% set fraud_variance = '(honest_variance + effective_applications * ' ~ constants.fraud_drift ~ ')' %}
    {{ btests.rounded_share('(chi_square * (1 / honest_variance - 1 / ' ~ fraud_variance ~ ')'
        ~ ' - degrees_of_freedom * ln(' ~ fraud_variance ~ ' / honest_variance)) / 2') }} as log_bayes_factor
from allowed
