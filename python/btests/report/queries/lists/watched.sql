-- One row per predictor and variant that an active trigger reads.
select distinct measures.predictor, measures.variant, measures.flag_parameters
from {{ ref('int_btests__triggers') }} as measures
inner join {{ ref('btests__triggers') }} as triggers
    on measures.trigger_id = triggers.trigger_id and coalesce(measures.run_id, '') = coalesce(triggers.run_id, '')
where triggers.is_active
order by 1, 2
