-- One row per page with a profile and bin of the B-test that has moved most.
select bins.partner_id as entity_id, bins.predictor, bins.bin_label, bins.current_share, bins.history_share
from {{ ref('btests__profile_histograms') }} as bins
inner join {{ ref('btests__profiles') }} as profiles
    on bins.partner_id = profiles.partner_id and bins.predictor = profiles.predictor
where bins.partner_id in {{ pages }}
order by bins.partner_id, bins.bin
