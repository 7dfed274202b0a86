-- One row per predictor: how far honest partners differ on it in `train`, between each other and over time.
-- A spread r multiplies the variance of a count among n applications by 1 + (n - 1) r. Each is a mean of moments,
-- capped so that a few fraudsters move it little, and drawn towards a cautious default while partners are few.
{{ config(enabled=btests.has_input('applications')) }}
{% set unfitted = btests.evidence_constants().unfitted_spreads %}

with

predictors as ({{ btests.literal_rows({'number': 'integer'}, btests.settings().predictors) }}),

moments as (
    select
        *,
        applications / (applications + 30) as say,
        (inflation - 1) / (applications - 1) as spread
    from {{ ref('btests', 'int_btests__moments') }}
),

ranked as (
    select
        *,
        4 * row_number() over (partition by predictor_number order by spread)
        <= 3 * count(*) over (partition by predictor_number) as is_ordinary
    from moments
),

-- Where three partners in four are much alike, a few blatant fraudsters must not pass for honest variety.
capped as (
    select
        *,
        least(1, 5e-2 + 30 * coalesce(
            max(case when is_ordinary and spread > 0 then spread end) over (partition by predictor_number), 0
        )) as cap
    from ranked
),

fitted as (
    select
        predictor_number,
        count(*) as partners,
        {{ btests.clipped(
            '(sum(say * least(spread, cap)) + 2 * ' ~ unfitted.between_spread ~ ') / (sum(say) + 2)', '3e-3', '5e-1'
        ) }} as between_spread,
        {{ btests.clipped(
            '(sum(mix_excess) + 100 * ' ~ unfitted.within_spread ~ ') / (sum(mix_say) + 100)', '3e-3', '2e-1'
        ) }} as within_spread,
        greatest(1e-2, (sum(volume_excess) + 5 * {{ unfitted.volume_spread }}) / (sum(volume_say) + 5)) as volume_spread
    from capped
    group by predictor_number
)

select
    predictors.number as predictor_number,
    {% for name, default in unfitted.items() %}
        {{ btests.rounded_share('coalesce(fitted.' ~ name ~ ', ' ~ default ~ ')', 5) }} as {{ name }},
    {% endfor %}
    {{ btests.as_integer('coalesce(fitted.partners, 0)') }} as partners
from predictors
left join fitted on predictors.number = fitted.predictor_number
