-- One row per partner-window that is large enough to score. Smaller ones go before any histogram is counted.
{{ config(enabled=btests.has_input('applications')) }}

{{ btests.partner_windows(
    ref('btests', 'int_btests__binned_applications'),
    ref('btests', 'int_btests__calendar'),
    btests.fit().settings.predictors
) }}
