{# SQL for a field of the transition that the item's action makes from `origin`; null where it makes none. #}
{% macro scenario_move(origin, transitions, field) %}
    {%- if not transitions %}{{ return('null') }}{% endif -%}
    case item.signature_number
        {%- for signature_number, moves in transitions | groupby('signature_number') %}
        when {{ signature_number }} then case so_far.{{ origin }}
            {%- for move in moves %} when {{ move.from_number }} then {{ move[field] }}{% endfor %} end
        {%- endfor %}
    end
{% endmacro %}
