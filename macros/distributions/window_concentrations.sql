{#
    One row per concentration predictor, variant of its flag and scored partner-window.
    A flag counts only if it was known by the window's last day.
#}
{% macro window_concentrations(applications, windows, predictors) %}
    {%- set concentrations = btests.concentrations(predictors) -%}
    {%- set columns, variants = btests.flag_columns(concentrations), [] -%}
    {%- for predictor in concentrations -%}
        {%- for variant in btests.variants(predictor) -%}
            {%- do variants.append(dict(
                variant, predictor=predictor.name, flag_number=variants | length + 1, fewest_hits=predictor.grid.min_hits | min
            )) -%}
        {%- endfor -%}
    {%- endfor -%}
    select *, {{ btests.rounded_share(btests.ratio('flagged_applications', 'applications')) }} as share
    from (
        select
            windows.window_key,
            variants.predictor,
            variants.variant,
            variants.flag_parameters,
            variants.fewest_hits,
            windows.period_days,
            windows.partner_id,
            windows.sample_name,
            windows.window_start,
            windows.window_end,
            windows.applications,
            cast(case variants.flag_number
                when 0 then 0
                {%- for column in columns %} when {{ loop.index }} then counts.{{ column }}{% endfor %}
            end as integer) as flagged_applications
        from (
            select
                {%- for column in columns %}
                count(case when {{ column }} <= days_left then 1 end) as {{ column }},
                {%- endfor %}
                window_key
            from ({{ btests.window_members(applications, windows, concentrations, columns) }}) as members
            group by window_key
        ) as counts
        inner join {{ windows }} as windows on counts.window_key = windows.window_key
        cross join (
            {{ btests.literal_rows({
                'predictor': 'text', 'variant': 'integer', 'flag_parameters': 'text', 'flag_number': 'integer', 'fewest_hits': 'integer',
            }, variants) }}
        ) as variants
        where {{ btests.is_scored('windows', concentrations) }}
    ) as flagged
{%- endmacro %}
