-- One row per partner, predictor and block of the scope: the partner's mix and volume before it, less odd blocks.
-- Straight after a fit it is empty, as the fit's signals will do.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fitted = ref('btests', 'int_btests__pasts') if btests.is_scorecard_tuned() %}
{% set inputs = {
    'applications': ref('btests', 'int_btests__scoring_applications'),
    'level_counts': ref('btests', 'int_btests__run_level_counts'),
    'spreads': ref('btests', 'int_btests__run_spreads'),
    'likenesses': ref('btests', 'int_btests__run_likenesses'),
    'portfolio': ref('btests', 'int_btests__scoring_portfolio'),
} %}

{% if run.is_just_fitted and fitted %}
    select * from {{ fitted }}
    where 1 = 0
{% else %}
    {{ btests.partner_pasts(plan=btests.scoring_plan(run), **inputs) }}
{% endif %}
