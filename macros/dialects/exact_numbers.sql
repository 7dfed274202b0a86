{#
    A number of any type, or its text, as the decimal that a person would write, to six places; null if it is none.
    A float goes through its shortest text, as a direct cast keeps its binary error: 19.99 is not 19.989999.
#}
{% macro exact_number(expression) %}
    {% set text = adapter.dispatch('shortest_text', 'btests')(expression) %}
    {{ return('case when abs(' ~ btests.try_number(text, btests.type_double()) ~ ') < 1e21'
        ~ ' then ' ~ btests.try_decimal(text, 28, 6) ~ ' end') }}
{% endmacro %}

{% macro default__shortest_text(expression) %}
    {% set text = btests.as_text(expression) %}
    {% if target.type not in ('spark', 'databricks') %}{{ return(text) }}{% endif %}
    {# Before version 19, Java writes the four-byte float 1e11 as 9.9999998E10. #}
    {% set short = "format_string('%.5e', try_cast(" ~ text ~ ' as double))' %}
    {{ return('case when typeof(' ~ expression ~ ") = 'float' and try_cast(" ~ short ~ ' as float) = try_cast('
        ~ text ~ ' as float) then ' ~ short ~ ' else ' ~ text ~ ' end') }}
{% endmacro %}
