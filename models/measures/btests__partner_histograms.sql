-- One row per row of btests__metrics and bin. A view, as it is several times the size of everything else.
{{ config(enabled=btests.has_input('applications')) }}
{% set predictors = btests.with_subpopulations(btests.settings().predictors) %}

with

metrics as (select * from {{ btests.from_view(ref('btests', 'btests__metrics')) }}),

binned as (select * from {{ btests.from_view(ref('btests', 'int_btests__binned_applications')) }}),

bins as (select * from {{ btests.from_view(ref('btests', 'int_btests__bins')) }}),

level_counts as (select * from {{ btests.from_view(ref('btests', 'int_btests__level_counts')) }}),

distributions as ({{ btests.segment_distributions('bins', 'level_counts') }}),

histograms as ({{ btests.bin_histograms('metrics', 'binned', 'distributions', predictors) }})

{{ btests.with_partner_columns('histograms', ref('btests', 'stg_btests__partner_details')) }}
