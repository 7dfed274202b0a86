{# A query of the whole numbers from 0 to count - 1, in a column `n`. Joined digits need no engine's series. #}
{% macro integers(count) %}
    {%- set places = range(([count - 1, 0] | max | int | string) | length) -%}
    select n from (
        select {% for place in places %}{{ ' + ' if not loop.first }}place_{{ place }}.digit * {{ 10 ** place }}{% endfor %} as n
        from {% for place in places %}{{ ' cross join ' if not loop.first }}
            (select 0 as digit{% for digit in range(1, 10) %} union all select {{ digit }}{% endfor %}) as place_{{ place }}
        {%- endfor %}
    ) as numbers
    where n < {{ count }}
{%- endmacro %}
