-- One row per row of btests__metrics and bin. A view, as it is several times the size of everything else.
{{ config(enabled=btests.has_input('applications')) }}
{% set distributions = btests.segment_distributions(
    btests.from_view(ref('btests', 'int_btests__bins')),
    btests.from_view(ref('btests', 'int_btests__level_counts'))
) %}

{{ btests.with_partner_columns(btests.histograms(
    btests.from_view(ref('btests', 'btests__metrics')),
    btests.from_view(ref('btests', 'int_btests__binned_applications')),
    '(' ~ distributions ~ ')',
    btests.fit().settings.predictors
)) }}
