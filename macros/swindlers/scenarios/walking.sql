{# A query of signature actions, each with the `action_key` that its events have. #}
{% macro signature_rows(signatures) -%}
    select *, {{ btests.read_as('category', 'action') }} as action_key
    from (
        {{ btests.literal_rows({'scenario': 'text', 'action': 'text', 'signature_number': 'integer'}, signatures) }}
    ) as given_signatures
{%- endmacro %}


{# SQL for btests.scan: the state that a signature action leads to, or the same state where it does not apply. #}
{% macro next_state_number(transitions) %}
    {%- if not transitions %}{{ return('so_far.state_number') }}{% endif -%}
    case item.signature_number
        {%- for signature_number, moves in transitions | groupby('signature_number') %}
        when {{ signature_number }} then case so_far.state_number
            {%- for move in moves %} when {{ move.from_number }} then {{ move.to_number }}{% endfor %}
            else so_far.state_number
        end
        {%- endfor %}
    end
{% endmacro %}
