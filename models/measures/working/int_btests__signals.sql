-- One row per partner, step and signal, with its share of the evidence that the partner is cheating at that step.
-- macros/evidence has the formulas. Scoring uses the same query, with a run's bins and spreads.
{{ config(
    enabled=btests.is_scorecard_tuned(),
    pre_hook="{{ btests.start_batches(
        ref('btests', 'int_btests__binned_applications'),
        btests.signal_load(btests.evidence_plan(btests.row_of(ref('btests', 'int_btests__fit'))))
    ) }}",
    post_hook='{{ btests.finish_batches() }}'
) }}

{{ btests.partner_signals(
    applications=ref('btests', 'int_btests__binned_applications'),
    level_counts=ref('btests', 'int_btests__level_counts'),
    spreads=ref('btests', 'int_btests__spreads'),
    likenesses=ref('btests', 'int_btests__likenesses'),
    portfolio=ref('btests', 'int_btests__portfolio'),
    pasts=ref('btests', 'int_btests__pasts'),
    plan=btests.evidence_plan(btests.row_of(ref('btests', 'int_btests__fit')))
) }}
