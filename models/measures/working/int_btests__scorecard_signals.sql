-- One row per partner-window of `train` and `test`, and signal in it.
{{ config(enabled=btests.is_scorecard_tuned()) }}
{% set fit = btests.row_of(ref('btests', 'int_btests__fit')) %}

with

signals as (
    {{ btests.scorecard_signals(
        ref('btests', 'int_btests__binned_applications'),
        ref('btests', 'int_btests__level_counts'),
        btests.scorecard_calendar(fit, [fit.train_first_day, fit.test_last_day or fit.train_first_day]),
        fit.settings,
        btests.scorecard_features()
    ) }}
)

select
    partner_number,
    window_number,
    applications,
    feature,
    predictor_number,
    evidence
from signals
