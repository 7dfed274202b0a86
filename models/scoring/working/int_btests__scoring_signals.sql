-- One row per partner, step of the scope and signal: as int_btests__signals, with the run's own bins and spreads.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.start_batches(
        ref('btests', 'int_btests__scoring_applications'),
        btests.signal_load(btests.scoring_plan(btests.row_of(ref('btests', 'int_btests__scope'))))
    ) }}",
    post_hook='{{ btests.finish_batches() }}'
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fitted = ref('btests', 'int_btests__signals') if btests.is_scorecard_tuned() %}
{% set inputs = {
    'applications': ref('btests', 'int_btests__scoring_applications'),
    'level_counts': ref('btests', 'int_btests__run_level_counts'),
    'spreads': ref('btests', 'int_btests__run_spreads'),
    'likenesses': ref('btests', 'int_btests__run_likenesses'),
    'portfolio': ref('btests', 'int_btests__scoring_portfolio'),
    'pasts': ref('btests', 'int_btests__scoring_pasts'),
} %}

{% if run.is_just_fitted and fitted %}
    select * from {{ fitted }}
    where {{ btests.is_in_batch() }} and window_number >= {{ btests.scoring_plan(run).first_step }}
{% else %}
    {{ btests.partner_signals(plan=btests.scoring_plan(run), **inputs) }}
{% endif %}
