-- The active run, if there is one.
select run_id, tuned_at, strategy, applications, data_fingerprint from {{ ref('btests__runs') }} where is_active
