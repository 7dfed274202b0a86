-- The scorecard: one row per feature and bin.
select feature, bin, lower_bound, upper_bound, points from {{ ref('btests__scorecard') }} order by bin, feature
