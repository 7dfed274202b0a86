-- One row per manual trigger: how it does in this build's `train` and `test`.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.fit().settings %}

{{ btests.rule_figures(btests.rule_rows(btests.manual_rules(settings.predictors)), settings) }}
