{#
    Who is watched beside the partners: btests_levels as a list. An entity of level N has the id `<name>:<id>`, in the
    staged column `entity_N`. No run freezes these, so a new level needs only a refresh.
#}
{% macro entity_levels() %}
    {% set levels, given = [], btests.settings().levels %}
    {% if given | length > 5 %}{% do btests.refuse('btests_levels', given | list, 'at most 5 levels') %}{% endif %}
    {% for name in given if name is not string or not name or name != name | trim or ':' in name or name == 'partner' %}
        {% do btests.refuse('a name in btests_levels', name, 'text with no colon, such as employee, and not partner') %}
    {% endfor %}
    {% for name in given | sort(case_sensitive=true) %}
        {% do levels.append({
            'name': name,
            'staged': 'entity_' ~ loop.index,
            'column': btests.checked_column('btests_levels.' ~ name, given[name]),
        }) %}
    {% endfor %}
    {{ return(levels) }}
{% endmacro %}


{% macro has_levels() %}{{ return(btests.has_input('applications') and btests.entity_levels() != []) }}{% endmacro %}


{% macro level_fields() %}
    {% set fields = [] %}
    {% for level in btests.entity_levels() %}
        {% do fields.append({
            'name': level.staged, 'column': level.column, 'kind': 'text', 'setting': 'btests_levels.' ~ level.name,
            'faults': [(
                btests.is_of_level('partner_id', level),
                "gives ids that start with '" ~ level.name ~ ":', and so does partner_id",
                'Give the level another name.',
            )],
        }) %}
    {% endfor %}
    {{ return(fields) }}
{% endmacro %}


{# The staged columns that lead from a binned application back to the loan and its people. #}
{% macro tracing_columns() %}
    {{ return(['application_id', 'amount', 'defaulted'] + btests.entity_levels() | map(attribute='staged') | list) }}
{% endmacro %}


{# The start of a select list: each further level's value as an entity's id, which begins with the level's name. #}
{% macro entity_id_columns() -%}
    {%- for level in btests.entity_levels() %}
    {{ btests.text(level.name ~ ':') }} || {{ level.staged }} as {{ level.staged }},
    {%- endfor %}
{%- endmacro %}


{% macro is_of_level(entity_id, level) %}
    {{ return('substring(' ~ entity_id ~ ', 1, ' ~ (level.name | length + 1) ~ ') = '
        ~ btests.text(level.name ~ ':')) }}
{% endmacro %}


{# SQL for the name of an entity's level. #}
{% macro level_name(entity_id, otherwise="'partner'") -%}
    cast(case
        {%- for level in btests.entity_levels() %}
        when {{ btests.is_of_level(entity_id, level) }} then {{ btests.text(level.name) }}
        {%- endfor %}
        when true then {{ otherwise }}
    end as {{ btests.type_of('text') }})
{%- endmacro %}


{# Each staged application once for its partner and once for each of its further entities, as `entity_id`. #}
{% macro by_entity(applications) -%}
    {%- set levels = btests.entity_levels() -%}
    {%- set entity_id = btests.numbered_column('copy_numbers.n', range(1, levels | length + 1), 'entity_#') -%}
    {%- if levels -%}
    select applications.*, coalesce({{ entity_id }}, partner_id) as entity_id
    from {{ applications }} as applications
    cross join ({{ btests.integers(levels | length + 1) }}) as copy_numbers
    where copy_numbers.n = 0 or {{ entity_id }} is not null
    {%- else -%}
    select *, partner_id as entity_id from {{ applications }}
    {%- endif -%}
{%- endmacro %}
