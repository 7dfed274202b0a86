{#
    One row per partner, predictor and level of a CTE `weighted`. Grouping sets count every predictor in one pass;
    Spark takes at most 64 grouping columns.
#}
{% macro profile_level_counts(predictors) -%}
    {{ btests.literal_rows({
        'partner_number': 'integer', 'predictor': 'text', 'level_number': 'integer', 'weight': 'bigint',
        'history_applications': 'bigint',
    }, []) }}
    {%- for batch in predictors | batch(50) %}
    union all
    select
        partner_number,
        case
            {%- for predictor in batch %}
            when level_{{ predictor.number }} > 0 then {{ btests.text(predictor.name) }}
            {%- endfor %}
        end,
        coalesce({% for predictor in batch %}level_{{ predictor.number }}, {% endfor %}0),
        {{ btests.as_bigint('sum(weight)') }},
        {{ btests.as_bigint('sum(is_history)') }}
    from weighted
    group by grouping sets (
        (partner_number, level_{{ batch | map(attribute='number') | join('), (partner_number, level_') }})
    )
    {%- endfor %}
{%- endmacro %}
