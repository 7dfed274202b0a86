{# A case's evidence in words. The aggregates need no engine's ordered string_agg. #}

{% macro evidence_kind_list() -%}
    substr(
        {%- for kind in btests.evidence_kinds() %}
        max(case when kind = '{{ kind }}' then ', {{ kind }}' else '' end){{ ' ||' if not loop.last else ',' }}
        {%- endfor %}
        3
    )
{%- endmacro %}


{# For a piece of evidence: how many `others` of its kind there are. #}
{% macro more_of_its_kind() -%}
    case when others = 0 then '' else coalesce(
        ' (' || {{ btests.as_text('others') }} || ' more ' || case kind
            {%- for kind, noun in btests.evidence_kinds().items() if noun %}
            when '{{ kind }}' then '{{ noun }}'
            {%- endfor %}
        end || case when others = 1 then '.)' else 's.)' end,
        ''
    ) end
{%- endmacro %}


{# The `sentence` of each kind's leading piece, in the order of `place`. #}
{% macro evidence_summary() -%}
    substr(
        {%- for kind in btests.evidence_kinds() %}
        coalesce(max(case when kind_rank = 1 and place = {{ loop.index }} then ' ' || sentence end), ''){{ ' ||' if not loop.last else ',' }}
        {%- endfor %}
        2
    )
{%- endmacro %}
