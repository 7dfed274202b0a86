-- One row per row of the input, with its amount as an exact decimal: no digit may be lost.
{{ config(enabled=btests.has_input('amounts')) }}
{% set relation = btests.input_relation('amounts') %}
{% set fields = btests.resolved_fields(
    'amounts', relation, btests.mapped_fields('amounts', {'amount': 'number', 'amount_id': 'text', 'entity_id': 'text'})
) %}
{% do fields[0].update({'typed': btests.exact_number(fields[0].raw)}) %}
{% set counts = btests.check_fields('amounts', relation, fields, aggregates={
    'fractions': 'count(case when amount <> floor(amount) then 1 end)',
}) %}
{% if counts and counts.fractions == 0 and btests.settings().benford_decimals > 0 %}
    {% do btests.inform('every amount in btests_amounts is whole. Set btests_benford_decimals to 0, '
        ~ 'so that the last two digits are the tens and units, not the cents.') %}
{% endif %}

{{ btests.select_fields(relation, fields) }}
