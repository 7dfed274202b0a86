{# A query of the whole numbers from 0 to count - 1, in a column `n`. #}
{% macro integers(count) %}{{ return(adapter.dispatch('integers', 'btests')(count)) }}{% endmacro %}

{% macro default__integers(count) %}
    {%- if target.type in ('spark', 'databricks') -%}
        {{ return('select cast(id as integer) as n from range(0, ' ~ count ~ ', 1, 1)') }}
    {%- endif -%}
    {%- set places = range(([count - 1, 0] | max | int | string) | length) -%}
    select n from (
        select 0 {%- for place in places %} + place_{{ place }}.digit * {{ 10 ** place }}{% endfor %} as n
        from {% for place in places %}{{ ' cross join ' if not loop.first }}
            (select {{ range(10) | join(' as digit union all select ') }} as digit) as place_{{ place }}
        {%- endfor %}
    ) as numbers
    where n < {{ count }}
{%- endmacro %}


{#
    A query of the given dictionaries, which may be none at all. `columns` maps each name to a kind of
    btests.type_of. Values travel as text and are cast, so that no engine guesses a type or rounds a float.
#}
{% macro literal_rows(columns, rows) %}
    {%- set tuples = [] -%}
    {%- for row in rows or [{}] -%}
        {%- set cells = [] -%}
        {%- for name, kind in columns.items() -%}
            {%- set value = row.get(name) -%}
            {%- do cells.append('null' if value is none else btests.text(value) if kind == 'text'
                else "'" ~ value ~ "'") -%}
        {%- endfor -%}
        {%- do tuples.append(cells) -%}
    {%- endfor -%}
    select
        {%- for name, kind in columns.items() %}
        cast({{ name }} as {{ btests.type_of(kind) }}) as {{ name }}{{ ',' if not loop.last }}
        {%- endfor %}
    from {{ adapter.dispatch('literal_table', 'btests')(columns, tuples) }}
    {{ 'where 1 = 0' if not rows }}
{%- endmacro %}

{% macro default__literal_table(columns, tuples) -%}
    (values {% for cells in tuples %}
        ({{ cells | join(', ') }}){{ ',' if not loop.last }}
    {%- endfor %}
    ) as literals ({{ columns | join(', ') }})
{%- endmacro %}

{% macro bigquery__literal_table(columns, tuples) -%}
    unnest(array<struct<{{ columns | join(' string, ') }} string>>[
        {%- for cells in tuples %}struct({{ cells | join(', ') }}){{ ',' if not loop.last }}{% endfor -%}
    ])
{%- endmacro %}

{# Redshift has no `values` in a query, and casts a literal to a boolean but not a column of text. #}
{% macro redshift__literal_table(columns, tuples) -%}
    (
        {%- for cells in tuples %}
        {{ 'union all' if not loop.first }} select
            {%- for name, kind in columns.items() %}
            cast({{ cells[loop.index0] }} as {{ btests.type_of(kind) }}) as {{ name }}{{ ',' if not loop.last }}
            {%- endfor %}
        {%- endfor %}
    ) as literals
{%- endmacro %}


{# A select list of some of a dictionary's values. `columns` is as for btests.literal_rows, and `json` is text. #}
{% macro literals(values, columns) %}
    {% set cells = [] %}
    {% for name, kind in columns.items() %}
        {% set value = tojson(values[name], sort_keys=true) if kind == 'json' else values.get(name) %}
        {% do cells.append('cast(' ~ ('null' if value is none else btests.text(value))
            ~ ' as ' ~ btests.type_of('text' if kind == 'json' else kind) ~ ') as ' ~ name) %}
    {% endfor %}
    {{ return(cells | join(',\n    ')) }}
{% endmacro %}


{# A list for `in (...)`, of texts or of numbers. An empty list matches nothing. #}
{% macro in_list(values) %}
    {% set literals = [] %}
    {% for value in values %}{% do literals.append(btests.text(value) if value is string else value) %}{% endfor %}
    {{ return('(' ~ (literals | join(', ') or 'null') ~ ')') }}
{% endmacro %}


{# Whether a column is one of very many whole numbers. #}
{% macro is_among(column, numbers) %}{{ return(adapter.dispatch('is_among', 'btests')(column, numbers)) }}{% endmacro %}

{% macro default__is_among(column, numbers) %}
    {% set listed = numbers | join(',') %}
    {# DuckDB takes longer to plan a list of values than to scan millions of rows for them. #}
    {% set members = "select unnest(cast('[" ~ listed ~ "]' as bigint[]))" if target.type == 'duckdb' else listed %}
    {{ return(column ~ ' in (' ~ members ~ ')') }}
{% endmacro %}


{# SQL for the column whose name is `pattern` with the value of `chooser`, one of `numbers`, for its #. #}
{% macro numbered_column(chooser, numbers, pattern) -%}
    case {{ chooser }} {%- for n in numbers %} when {{ n }} then {{ pattern | replace('#', n) }}{% endfor %} end
{%- endmacro %}
