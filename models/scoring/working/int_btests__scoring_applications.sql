-- One row per application in the scope, binned as the scoring run was.
-- depends_on: {{ ref('btests', 'stg_btests__recent_applications') }}
{{ config(enabled=btests.has_input('applications')) }}
{% set scope = btests.scope() %}
{% set fitted = ref('btests', 'int_btests__binned_applications') %}
{% set level_counts, levels = btests.scoring_fit('level_counts'), btests.scoring_fit('levels') %}

{% if scope.is_just_fitted %}
    select * from {{ fitted }}
{% else %}
    with levels as (select * from {{ levels }} as fitted)

    {{ btests.binned_applications(
        ref('btests', 'stg_btests__recent_applications'),
        'levels',
        '(select distinct segment from ' ~ level_counts ~ ' as level_counts)',
        scope.settings
    ) }}
{% endif %}
