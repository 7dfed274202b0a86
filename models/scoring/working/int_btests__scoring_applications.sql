-- One row per application in the scope, binned as the scoring run was.
{{ config(enabled=btests.has_input('applications')) }}
{% set scope = btests.scope() %}

with

applications as (
    select * from {{ ref('btests', 'stg_btests__scoring_applications') }}
    where applied_on >= {{ btests.date(scope.first_read_day) }}
),

segments as (select distinct segment from {{ btests.scoring_fit('level_counts') }} as level_counts),

levels as (select * from {{ btests.scoring_fit('levels') }} as fitted)

{{ btests.binned_applications('applications', 'levels', 'segments', scope.settings) }}
