-- One row per B-test, bin count and scored partner-window.
{{ config(enabled=btests.has_input('applications')) }}

{{ btests.with_partner_columns(btests.window_metrics(
    ref('btests', 'int_btests__binned_applications'),
    ref('btests', 'int_btests__partner_windows'),
    ref('btests', 'int_btests__level_counts'),
    btests.fit().settings.predictors
)) }}
