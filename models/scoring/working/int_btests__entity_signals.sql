-- As int_btests__scoring_signals, for the entities of the further levels and today's step.
{{ config(enabled=btests.has_levels()) }}

{{ btests.partner_signals(
    applications=ref('btests', 'int_btests__entity_applications'),
    level_counts=ref('btests', 'int_btests__run_level_counts'),
    spreads=ref('btests', 'int_btests__run_spreads'),
    likenesses=ref('btests', 'int_btests__run_likenesses'),
    portfolio=ref('btests', 'int_btests__scoring_portfolio'),
    pasts=ref('btests', 'int_btests__entity_pasts'),
    plan=btests.entity_plan(btests.row_of(ref('btests', 'int_btests__scope')))
) }}
