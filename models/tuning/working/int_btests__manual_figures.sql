-- One row per manual trigger: how it does in this build's `train` and `test`, by the query that describes tuned ones.
{{ config(enabled=btests.has_input('applications')) }}

{{ btests.rule_figures(
    rules=btests.rule_rows(btests.manual_rules(btests.settings().predictors)),
    measures=ref('btests', 'int_btests__measures'),
    observations=ref('btests', 'int_btests__potential_losses'),
    subpopulations=btests.subpopulations(btests.settings().predictors)
) }}
