-- One row per B-test, bin count and bin: its label, and the run of levels that it covers.
{{ config(enabled=btests.has_input('applications')) }}
{% set slots = [] %}
{% for predictor in btests.b_tests(btests.with_subpopulations(btests.settings().predictors)) %}
    {% for bin_count, bins in btests.level_layout(predictor).bins.items() %}
        {% for first_level, last_level in bins %}
            {% do slots.append({
                'predictor': predictor.name,
                'bin_count': bin_count,
                'first_level': first_level,
                'last_level': last_level,
                'holds': 'missing' if loop.last else 'numbers' if predictor.type == 'numeric'
                    else 'other' if loop.index == bin_count else 'category',
            }) %}
        {% endfor %}
    {% endfor %}
{% endfor %}

with

levels as (select * from {{ ref('btests', 'int_btests__levels') }}),

slots as (
    {{ btests.literal_rows({
        'predictor': 'text', 'bin_count': 'integer', 'first_level': 'integer', 'last_level': 'integer', 'holds': 'text',
    }, slots) }}
),

bounded as (
    select
        slots.*,
        below.upper_cut as lower_cut,
        own.upper_cut,
        own.category,
        -- Bins of whole numbers are labelled by their own first value: 2004-2007, not "over 2003".
        below.is_whole
    from slots
    left join levels as below on slots.predictor = below.predictor and slots.first_level - 1 = below.level_number
    left join levels as own on slots.predictor = own.predictor and slots.last_level = own.level_number
),

-- Equal cuts merge, and a predictor may have fewer categories than bins.
filled as (
    select
        *,
        {{ btests.number_text('lower_cut + case when is_whole then 1 else 0 end') }} as lower_text,
        {{ btests.number_text('upper_cut') }} as upper_text
    from bounded
    where
        case holds
            when 'numbers' then first_level = 1 or coalesce(lower_cut < upper_cut, lower_cut is not null)
            when 'category' then category is not null
            else true
        end
)

select
    predictor,
    bin_count,
    cast(row_number() over (partition by predictor, bin_count order by first_level) as integer) as bin,
    case
        when holds = 'missing' then '(Missing)'
        when holds = 'other' then '(Other)'
        when holds = 'category' then category
        when lower_cut is null then coalesce(upper_text || ' or less', 'any value')
        when not is_whole then 'over ' || lower_text || coalesce(' up to ' || upper_text, '')
        when upper_cut is null then lower_text || ' or more'
        when lower_text = upper_text then upper_text
        when lower_cut < -1 then lower_text || ' to ' || upper_text
        else lower_text || '-' || upper_text
    end as bin_label,
    first_level,
    last_level
from filled
