-- One row per measure of a partner-window that a rule can fire on: B-tests and concentrations in one form.
{{ config(enabled=btests.has_input('applications')) }}

select
    window_key,
    predictor,
    period_days,
    sample_name,
    bin_count as variant,
    applications as support,
    {{ btests.settings().metric }} as metric_value
from {{ btests.from_view(ref('btests', 'btests__metrics')) }}
union all
select
    window_key,
    predictor,
    period_days,
    sample_name,
    variant,
    flagged_applications as support,
    share as metric_value
from {{ btests.from_view(ref('btests', 'btests__concentrations')) }}
