{# Aggregates over a case's evidence, which has `kind_rank` and `others`. No engine's ordered string_agg is needed. #}

{% macro evidence_kind_list() -%}
    substr(
        {%- for kind in btests.evidence_kinds() %}
        max(case when kind = '{{ kind }}' then ', {{ kind }}' else '' end){{ ' ||' if not loop.last else ',' }}
        {%- endfor %}
        3
    )
{%- endmacro %}


{% macro evidence_summary() -%}
    substr(
        {%- for kind, noun in btests.evidence_kinds().items() %}
        coalesce(max(case when kind = '{{ kind }}' and kind_rank = 1 then
            ' ' || description
            {%- if noun %} || case
                when others = 0 then ''
                when others = 1 then ' (1 more {{ noun }}.)'
                else ' (' || {{ btests.as_text('others') }} || ' more {{ noun }}s.)'
            end{% endif %}
        end), ''){{ ' ||' if not loop.last else ',' }}
        {%- endfor %}
        2
    )
{%- endmacro %}
