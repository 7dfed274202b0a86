{#
    One row per staged application, with its segment and with each B-test's value replaced by its level, `level_N`.
    `levels` and `segments` are a fit's or a run's. A partner's number holds in one build. `kept` columns pass through.
    A sub-population's level is null for the applications outside it.
#}
{% macro binned_applications(applications, levels, segments, settings, kept=[]) %}
{%- set predictors = btests.with_subpopulations(settings.predictors) -%}
{%- set b_tests = btests.b_tests(predictors) -%}
{%- set numeric = b_tests | selectattr('type', 'equalto', 'numeric') | list -%}
{%- set depths = range(settings.segment_by | length, 0, -1) -%}
with

numbered_partners as (
    select partner_id, row_number() over (order by partner_id) as partner_number
    from {{ applications }}
    group by partner_id
),

-- All cuts on one row. A constant column has none, and staging admits no value above 1e28.
cuts as (
    select
        {%- for predictor in numeric %}
        {%- set is_own = 'predictor = ' ~ btests.text(predictor.name) %}
        {%- for _ in btests.level_layout(predictor).cuts %}
        coalesce(max(case when {{ is_own }} and level_number = {{ loop.index }} then upper_cut end), 1e29)
            as cut_{{ predictor.number }}_{{ loop.index }},
        {%- endfor %}
        {%- endfor %}
        count(*) as level_count
    from {{ levels }}
)

select
    {%- for predictor in b_tests %}
    {%- set layout, n = btests.level_layout(predictor), predictor.number %}
    cast(case
        {%- if predictor.among %}
        when staged.in_{{ n }} is null then null
        {%- endif %}
        when staged.value_{{ n }} is null then {{ layout.missing_level }}
        {%- if predictor.type == 'numeric' %}
        else 1
            {%- for _ in layout.cuts %} + cast(staged.value_{{ n }} > cuts.cut_{{ n }}_{{ loop.index }} as integer)
            {%- endfor %}
        {%- else %}
        else coalesce(categories_{{ n }}.level_number, {{ layout.top_level }})
        {%- endif %}
    end as smallint) as level_{{ n }},
    {%- endfor %}
    {%- for column in btests.flag_columns(predictors) + kept %}
    staged.{{ column }},
    {%- endfor %}
    {%- for own in predictors if own.among %}
    staged.in_{{ own.number }},
    {%- endfor %}
    {% if depths -%}
    coalesce({% for depth in depths %}segments_{{ depth }}.segment, {% endfor %}'(All)')
    {%- else %}{{ btests.as_text("'(All)'") }}{% endif %} as segment,
    numbered_partners.partner_number,
    staged.partner_id,
    staged.applied_on
from {{ applications }} as staged
inner join numbered_partners on staged.partner_id = numbered_partners.partner_id
{%- for depth in depths %}
left join (select distinct segment from {{ segments }}) as segments_{{ depth }}
    on staged.segment_{{ depth }} = segments_{{ depth }}.segment
{%- endfor %}
{%- for predictor in b_tests if predictor.type != 'numeric' %}
{%- set categories = 'categories_' ~ predictor.number %}
left join {{ levels }} as {{ categories }}
    on {{ categories }}.predictor = {{ btests.text(predictor.name) }}
    and staged.value_{{ predictor.number }} = {{ categories }}.category
{%- endfor %}
{{ 'cross join cuts' if numeric }}
{%- endmacro %}
