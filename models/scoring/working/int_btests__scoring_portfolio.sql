-- One row per predictor, step and span of the scope: the whole portfolio's mix, and whether the predictor is suspended.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fitted = ref('btests', 'int_btests__portfolio') if btests.is_scorecard_tuned() %}
{% set applications = ref('btests', 'int_btests__scoring_applications') %}
{% set level_counts = ref('btests', 'int_btests__run_level_counts') %}

{% if run.is_just_fitted and fitted %}
    select * from {{ fitted }}
{% else %}
    {{ btests.portfolio_steps(applications, level_counts, btests.scoring_plan(run)) }}
{% endif %}
