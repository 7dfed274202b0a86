{# The rows of a query with `partner_id`, given as text or as a call block, and then btests_passthrough_columns. #}
{% macro with_partner_columns(query=none) %}
    {%- set query = query or caller() -%}
    {%- set details = btests.from_view(ref('btests', 'stg_btests__partner_details')) -%}
    {%- set names = btests.settings().passthrough_columns -%}
    {%- if not names %}{{ return(query) }}{% endif -%}
    {%- if btests.is_built(ref('btests', 'stg_btests__partner_details')) and flags.WHICH in ('run', 'build') -%}
        {%- set taken = get_columns_in_query(query) | map('lower') | list -%}
        {%- for name in names -%}
            {%- if name | lower in taken -%}
                {%- do btests.fail("btests_passthrough_columns names '" ~ name ~ "', and " ~ this.identifier
                    ~ ' has a column of that name already. Rename the column upstream.') -%}
            {%- endif -%}
            {%- do taken.append(name | lower) -%}
        {%- endfor -%}
    {%- endif -%}
    select
        own.*
        {%- for name in names %},
        details.detail_{{ loop.index }} as {{ btests.identifier(name) }}
        {%- endfor %}
    from (
        {{ query }}
    ) as own
    left join (
        select
            {%- for name in names %}
            max(case when column_name = {{ btests.text(name) }} then column_value end) as detail_{{ loop.index }},
            {%- endfor %}
            partner_id
        from {{ details }}
        group by partner_id
    ) as details on own.partner_id = details.partner_id
{%- endmacro %}


{# A pre-hook of stg_btests__partner_details: removes the rows that this build makes anew. #}
{% macro forget_present_partners() %}
    {% if not is_incremental() or flags.EMPTY %}{{ return('') }}{% endif %}
    {% if not btests.settings().passthrough_columns %}{{ return(btests.delete_rows(this, '1 = 1')) }}{% endif %}
    {{ return(btests.delete_rows(this, 'partner_id in (select entity_id from (' ~ btests.dated_rows('applications') ~ ') as dated where '
        ~ btests.is_in_span('row_day', btests.applications_input()) ~ ')')) }}
{% endmacro %}
