-- One row per partner, predictor and block: the partner's mix and volume in the blocks before it, less the odd ones.
{{ config(enabled=btests.is_scorecard_tuned()) }}

{{ btests.partner_pasts(
    applications=ref('btests', 'int_btests__binned_applications'),
    level_counts=ref('btests', 'int_btests__level_counts'),
    spreads=ref('btests', 'int_btests__spreads'),
    likenesses=ref('btests', 'int_btests__likenesses'),
    portfolio=ref('btests', 'int_btests__portfolio'),
    plan=btests.evidence_plan(btests.row_of(ref('btests', 'int_btests__fit')))
) }}
