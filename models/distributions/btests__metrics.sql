-- One row per B-test, bin count and scored partner-window.
{{ config(enabled=btests.has_input('applications'), post_hook='{{ btests.insert_other_batches() }}') }}
{% set windows = ref('btests', 'int_btests__partner_windows') %}
{% set batches = btests.batch_count(windows) %}

{{ btests.with_partner_columns(btests.window_metrics(
    btests.first_batch(ref('btests', 'int_btests__binned_applications'), batches),
    btests.first_batch(windows, batches),
    ref('btests', 'int_btests__level_counts'),
    btests.fit().settings.predictors
)) }}
