-- One row: the run that this build scores with, and the days that it scores anew.
{{ config(enabled=btests.has_input('applications')) }}
{% set applications = btests.input_relation('applications') %}
{% set input = btests.applications_input() %}
{% set runs, triggers = ref('btests', 'store_btests__runs'), ref('btests', 'store_btests__triggers') %}
{% set scorecard = ref('btests', 'store_btests__scorecard_bins') %}
{% set fit = ref('btests', 'int_btests__fit') %}
{# Read by new_scope, which does not run while dbt parses and collects dependencies. #}
{% do [btests.manual_rules([]), btests.as_of()] if not execute %}

{{ btests.details_row(
    btests.new_scope(applications, input, runs, triggers, scorecard, fit)
    if input.applications else btests.unbuilt_scope()
) }}
