-- Each profile has each bin once and adds up to one; distances, weights and confidences are fractions.
{{ config(enabled=btests.has_input('applications')) }}

select 'histogram of ' || partner_id as fault
from {{ ref('btests', 'btests__profile_histograms') }}
group by partner_id, predictor
having count(*) != count(distinct bin) or abs(sum(current_share) - 1) + abs(sum(history_share) - 1) > 1e-9

union all

select 'distance of ' || partner_id as fault
from {{ ref('btests', 'btests__profile_distances') }}
group by partner_id, predictor
having count(*) > 1 or max(distance) not between 0 and 1

union all

select 'rule on ' || predictor as fault
from {{ ref('btests', 'btests__profile_rules') }}
group by predictor, bin
having count(*) > 1 or max(weight) not between 0 and 1

union all

select 'confidence of ' || partner_id as fault
from {{ ref('btests', 'btests__profiles') }}
where fraud_confidence not between 0 and 1 or reason is null
