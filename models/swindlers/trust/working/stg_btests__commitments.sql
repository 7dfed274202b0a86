-- One row per term of a settled commitment. For term N, `promised_N` and `actual_N` hold its values, typed.
{{ config(enabled=btests.has_commitments()) }}
{% set relation = btests.input_relation('commitments') %}
{% set fields = btests.commitment_fields(relation, btests.commitment_terms()) %}
{% do btests.check_fields('commitments', relation, fields) %}

with

typed as ({{ btests.select_fields(relation, fields) }})

select * from typed
where {{ btests.is_in_span('settled_at', btests.input_span('commitments')) }}
