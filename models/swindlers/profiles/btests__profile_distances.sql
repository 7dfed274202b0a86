-- One row per compared partner and B-test: how far its mix has moved, and what the engine of evidence makes of that.
{{ config(enabled=btests.has_input('applications')) }}
{% set plan = btests.evidence_plan(btests.row_of(ref('btests', 'int_btests__scope'))) %}

with

histograms as (select * from {{ ref('btests', 'btests__profile_histograms') }}),

sizes as (select * from {{ ref('btests', 'int_btests__profile_sizes') }}),

spreads as (select * from {{ ref('btests', 'int_btests__spreads') }}),

terms as (
    select
        terms.*,
        constants.constant_value * terms.raw_evidence as evidence
    from {{ ref('btests', 'int_btests__terms') }} as terms
    inner join {{ ref('btests', 'int_btests__constants') }} as constants on constants.name = 'scale'
    where terms.week_number = {{ plan.last_week }}
),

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
)

select
    distances.partner_id,
    distances.predictor,
    distances.distance,
    distances.chi_square,
    distances.degrees_of_freedom,
    {{ btests.rounded_share('1 + distances.effective_applications * spreads.within_spread') }} as honest_variance,
    {{ btests.rounded_share('coalesce(terms.evidence, 0)') }} as log_bayes_factor
from distances
inner join spreads on distances.predictor = spreads.predictor
left join terms on distances.partner_id = terms.entity_id and spreads.predictor_number = terms.predictor_number
