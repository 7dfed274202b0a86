{#
    One row per concentration predictor, variant of its flag and scored partner-window, with its flagged applications.
    A flag counts only if it was known by the window's last day.
#}
{% macro window_concentrations(applications, windows, predictors) %}
{%- set concentrations = btests.concentrations(predictors) -%}
{%- set columns, variants = btests.flag_columns(concentrations), [] -%}
{%- for predictor in concentrations -%}
    {%- set own = {'predictor': predictor.name, 'fewest_hits': predictor.grid.min_hits | min} -%}
    {%- for variant in btests.variants(predictor) -%}
        {%- do variants.append(dict(variant, flag_number=variants | length + 1, **own)) -%}
    {%- endfor -%}
{%- endfor -%}
with

members as ({{ btests.window_members(applications, windows, concentrations, columns) }}),

counts as (
    select
        {%- for column in columns %}
        count(case when {{ column }} <= days_left then 1 end) as {{ column }},
        {%- endfor %}
        window_key
    from members
    group by window_key
),

variants as (
    {{ btests.literal_rows({
        'predictor': 'text', 'variant': 'integer', 'flag_parameters': 'text', 'flag_number': 'integer',
        'fewest_hits': 'integer',
    }, variants) }}
),

flagged as (
    select
        scored.window_key, scored.partner_id, scored.sample_name, scored.period_days, scored.window_start,
        scored.window_end,
        {{ btests.window_size('scored', concentrations) }} as applications,
        variants.*,
        cast(case variants.flag_number
            when 0 then 0
            {%- for column in columns %} when {{ loop.index }} then counts.{{ column }}{% endfor %}
        end as integer) as flagged_applications
    from counts
    inner join {{ windows }} as scored on counts.window_key = scored.window_key
    cross join variants
    where {{ btests.is_scored('scored', concentrations) }}
)

select *, {{ btests.rounded_share(btests.ratio('flagged_applications', 'applications')) }} as share
from flagged
{%- endmacro %}
