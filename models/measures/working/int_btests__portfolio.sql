-- One row per predictor, step and span: the whole portfolio's mix, and whether the predictor is suspended.
{{ config(enabled=btests.is_scorecard_tuned()) }}

{{ btests.portfolio_steps(
    applications=ref('btests', 'int_btests__binned_applications'),
    level_counts=ref('btests', 'int_btests__level_counts'),
    plan=btests.evidence_plan(btests.row_of(ref('btests', 'int_btests__fit')))
) }}
