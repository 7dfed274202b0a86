-- One row per partner-window of `train` and `test`, and signal in it.
{{ config(enabled=btests.is_scorecard_tuned(), tags=['btests_tuning']) }}
{% set fit = btests.fit() %}
{% set last_day = fit.dates.test[1] if fit.dates.test else fit.dates.train[0] %}

with

signals as (
    {{ btests.scorecard_signals(
        ref('btests', 'int_btests__binned_applications'),
        ref('btests', 'int_btests__level_counts'),
        btests.scorecard_calendar(fit.settings, fit.dates, [fit.dates.train[0], last_day]),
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
