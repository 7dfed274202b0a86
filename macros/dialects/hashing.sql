{# Eight hexadecimal digits as a whole number from 0 to 2^32 - 1. #}
{% macro hex_to_bigint(digits) %}{{ return(adapter.dispatch('hex_to_bigint', 'btests')(digits)) }}{% endmacro %}

{% macro default__hex_to_bigint(digits) %}{{ return(btests.as_bigint("'0x' || " ~ digits)) }}{% endmacro %}

{% macro postgres__hex_to_bigint(digits) %}
    {{ return(btests.as_bigint("cast('x' || " ~ digits ~ " as bit(32))")) }}
{% endmacro %}

{% macro spark__hex_to_bigint(digits) %}{{ return(btests.as_bigint('conv(' ~ digits ~ ', 16, 10)')) }}{% endmacro %}

{% macro snowflake__hex_to_bigint(digits) -%}
    (0 {%- for place in range(1, 9) %}
        + {{ btests.as_bigint('position(substring(' ~ digits ~ ', ' ~ place ~ ", 1) in '123456789abcdef')") }}
        * {{ 16 ** (8 - place) }}
    {%- endfor %})
{%- endmacro %}

{% macro redshift__hex_to_bigint(digits) %}{{ return('strtol(' ~ digits ~ ', 16)') }}{% endmacro %}


{# A text's MD5 in hexadecimal. On Redshift, dbt's macro reads only the first 256 bytes. #}
{% macro md5_text(text) %}
    {{ return('md5(' ~ text ~ ')' if target.type == 'redshift' else dbt.hash(text)) }}
{% endmacro %}


{#
    A number from 0 to 2^32 - 1 that changes with any field of an application that a score rests on. Outcomes keep
    arriving, and what rests on them is worked out in every build. Where there is no id, the amount helps to tell rows
    apart. It is compared only with the same warehouse's.
#}
{% macro checksum_of(fields, without=[]) %}
    {% set without = without + ['application_id', 'defaulted', 'defaulted_on']
        + (['amount'] if btests.has_ids(fields) else []) %}
    {% set columns = fields | map(attribute='name') | reject('in', without) | sort %}
    {% if target.type == 'duckdb' %}
        {{ return(btests.as_bigint('hash(' ~ columns | join(', ') ~ ') >> 32')) }}
    {% endif %}
    {% set texts = [] %}
    {% for column in columns %}{% do texts.append('coalesce(' ~ btests.as_text(column) ~ ", '(null)')") %}{% endfor %}
    {{ return(btests.hex_to_bigint('substring(' ~ btests.md5_text(texts | join(" || '|' || ")) ~ ', 1, 8)')) }}
{% endmacro %}
