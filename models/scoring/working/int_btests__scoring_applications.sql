-- One row per application in the scope, binned as the scoring run was.
{{ config(enabled=btests.has_input('applications'), **btests.layout_by(['applied_on'])) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fitted = ref('btests', 'int_btests__binned_applications') %}

{% if run.is_just_fitted %}
    select * from {{ fitted }}
{% else %}
    {{ btests.binned_applications(
        applications=ref('btests', 'stg_btests__recent_applications'),
        levels=ref('btests', 'int_btests__run_levels'),
        segments=ref('btests', 'int_btests__run_level_counts'),
        settings=run.settings,
        kept=btests.tracing_columns()
    ) }}
{% endif %}
