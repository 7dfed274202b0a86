{#
    A predictor is binned once, into levels: the finest bins, of which the bins of every bin count are runs.
    A number's levels lie between the quantiles j/k of all its bin counts k. A category's are its ranks by
    frequency, and then "other". The last level is for missing values. The layout follows from the settings
    alone; a level that the data leaves empty changes no metric.

    Returns `cuts` (the [j, k] that closes each numeric level), `top_level`, `missing_level`, and `bins`:
    for each bin count, the [first, last] level of each bin.
#}
{% macro level_layout(predictor) %}
    {% set bin_counts, bins, quantiles = predictor.grid.bin_count, {}, {} %}
    {% if predictor.type == 'numeric' %}
        {% for k in bin_counts %}
            {% for j in range(1, k) %}{% do quantiles.setdefault(j / k, [j, k]) %}{% endfor %}
        {% endfor %}
    {% endif %}
    {% set fractions = quantiles | sort %}
    {% set top_level = fractions | length + 1 if fractions else bin_counts | max %}

    {% for k in bin_counts %}
        {% set runs = [] %}
        {% for j in range(1, k + 1) %}
            {% set last_level = top_level if j == k else fractions.index(j / k) + 1 if fractions else j %}
            {% do runs.append([runs[-1][1] + 1 if runs else 1, last_level]) %}
        {% endfor %}
        {% do bins.update({k: runs + [[top_level + 1, top_level + 1]]}) %}
    {% endfor %}
    {{ return({
        'cuts': quantiles | dictsort | map('last') | list,
        'top_level': top_level,
        'missing_level': top_level + 1,
        'bins': bins,
    }) }}
{% endmacro %}


{#
    One row per application, with its segment and with each B-test's value replaced by its level, `level_N`.
    `levels` and `segments` are a fit's, current or stored. A partner's number holds within one build.
#}
{% macro binned_applications(applications, levels, segments, settings) %}
    {%- set b_tests = btests.b_tests(settings.predictors) -%}
    {%- set numeric = b_tests | selectattr('type', 'equalto', 'numeric') | list -%}
    {%- set depths = range(settings.segment_by | length, 0, -1) -%}
    select
        {%- for predictor in b_tests %}
        {%- set layout, value = btests.level_layout(predictor), 'applications.value_' ~ predictor.number %}
        cast(case
            when {{ value }} is null then {{ layout.missing_level }}
            {%- if predictor.type == 'numeric' %}
            else 1 {%- for cut in layout.cuts %} + cast({{ value }} > cuts.cut_{{ predictor.number }}_{{ loop.index }} as integer){% endfor %}
            {%- else %}
            else coalesce(categories_{{ predictor.number }}.level_number, {{ layout.top_level }})
            {%- endif %}
        end as smallint) as level_{{ predictor.number }},
        {%- endfor %}
        {%- for column in btests.flag_columns(settings.predictors) %}
        applications.{{ column }},
        {%- endfor %}
        {% if depths -%}
        coalesce({% for depth in depths %}segments_{{ depth }}.segment, {% endfor %}'(All)')
        {%- else %}{{ btests.as_text("'(All)'") }}{% endif %} as segment,
        partners.partner_number,
        applications.partner_id,
        applications.applied_on
    from {{ applications }} as applications
    inner join (
        select partner_id, row_number() over (order by partner_id) as partner_number
        from {{ applications }}
        group by partner_id
    ) as partners on applications.partner_id = partners.partner_id
    {%- for depth in depths %}
    left join {{ segments }} as segments_{{ depth }} on applications.segment_{{ depth }} = segments_{{ depth }}.segment
    {%- endfor %}
    {%- for predictor in b_tests if predictor.type != 'numeric' %}
    left join (
        select category, level_number from {{ levels }} where predictor = {{ btests.text(predictor.name) }}
    ) as categories_{{ predictor.number }} on applications.value_{{ predictor.number }} = categories_{{ predictor.number }}.category
    {%- endfor %}
    {%- if numeric %}
    cross join (
        select
            {%- for predictor in numeric %}
            {%- set name, is_last = btests.text(predictor.name), loop.last %}
            {%- for cut in btests.level_layout(predictor).cuts %}
            {#- A constant column has no cuts; staging admits no value above 1e28. #}
            coalesce(max(case when predictor = {{ name }} and level_number = {{ loop.index }} then upper_cut end), 1e29)
                as cut_{{ predictor.number }}_{{ loop.index }}{{ ',' if not (is_last and loop.last) }}
            {%- endfor %}
            {%- endfor %}
        from {{ levels }}
    ) as cuts
    {%- endif %}
{%- endmacro %}


{% macro flag_columns(predictors) %}
    {% set columns = [] %}
    {% for predictor in btests.concentrations(predictors) %}
        {% for variant in btests.variants(predictor) %}
            {% do columns.append('flag_' ~ predictor.number ~ '_' ~ variant.variant) %}
        {% endfor %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{# SQL for an application's level under the predictor that a row names. #}
{% macro level_of(predictor_name, predictors) -%}
    {%- set b_tests = btests.b_tests(predictors) -%}
    {%- if b_tests -%}
    case {{ predictor_name }}
        {%- for predictor in b_tests %} when {{ btests.text(predictor.name) }} then level_{{ predictor.number }}{% endfor %}
    end
    {%- else -%}
    {{ btests.as_integer('null') }}
    {%- endif -%}
{%- endmacro %}


{# One row per predictor and known value in the given days of a CTE `applications`, with its count. #}
{% macro value_counts(predictors, kind, days) -%}
    {{ btests.literal_rows({'predictor': 'text', 'known_value': kind, 'applications': 'bigint'}, []) }}
    {%- for predictor in predictors %}
    union all
    select {{ btests.text(predictor.name) }}, value_{{ predictor.number }}, count(*)
    from applications
    where value_{{ predictor.number }} is not null and {{ btests.within('applied_on', days) }}
    group by value_{{ predictor.number }}
    {%- endfor %}
{%- endmacro %}
