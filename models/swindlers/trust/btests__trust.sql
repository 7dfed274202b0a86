-- One row per entity and rating: what the deceiving-intention predictor believed just after it.
{{ config(enabled=btests.has_trust()) }}
{% set ratings = ref('btests', 'int_btests__ratings') %}
{% set so_far = 'over (partition by entity_id order by rating_number rows unbounded preceding)' %}
{% set good_rating, suspect_confidence, shortest_good_spell = 0.5, 0.7, 3 %}

with

ratings as (select * from {{ ratings }}),

profiles as (
    {{ btests.scan(ratings, ['entity_id'], 'rating_number', ['rating'], btests.dip_state()) }}
),

beliefs as (
    select
        ratings.*,
        profiles.construction_factor,
        profiles.destruction_factor,
        profiles.supervision_left,
        1 - profiles.trust as distrust,
        ratings.rating >= {{ good_rating }} as is_good
    from ratings
    inner join profiles on ratings.entity_id = profiles.entity_id and ratings.rating_number = profiles.rating_number
),

-- The lapse is the first bad rating that left the entity suspect.
histories as (
    select
        *,
        count(case when is_proof then 1 end) {{ so_far }} > 0 as is_proven,
        count(case when is_good then 1 end) {{ so_far }} as good_ratings,
        min(case when not is_good and distrust >= {{ suspect_confidence }} then rating_number end) {{ so_far }}
            as lapse_number,
        max(case when not is_good then rating_number end) {{ so_far }} as last_bad_number,
        max(rating_number) over (partition by entity_id) as last_number
    from beliefs
),

spells as (
    select
        *,
        case when is_proven then 1 else distrust end as di_confidence,
        rating_number - good_ratings as bad_ratings,
        max(case when rating_number = lapse_number then good_ratings end) {{ so_far }} as good_before_lapse,
        max(case when not is_good then good_ratings end) {{ so_far }} as good_before_last_bad
    from histories
)

select
    entity_id,
    rating_number,
    rated_at,
    rating,
    di_confidence,
    case
        when di_confidence < {{ suspect_confidence }} or bad_ratings < 2 then null
        when
            good_before_last_bad - good_before_lapse >= {{ shortest_good_spell }}
            and 4 * (good_before_last_bad - good_before_lapse) >= last_bad_number - lapse_number
            then 'illusive'
        when good_before_lapse >= {{ shortest_good_spell }} then 'trapping'
        when bad_ratings > good_ratings then 'uncovered'
    end as pattern,
    is_proven,
    rating <= {{ btests.as_double(btests.dip_parameters().foul_threshold) }} as is_foul,
    supervision_left,
    construction_factor,
    destruction_factor,
    rating_source,
    rating_id,
    reason,
    rating_number = last_number as is_latest
from spells
