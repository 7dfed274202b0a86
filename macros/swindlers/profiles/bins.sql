{# The scoring run's B-tests, each with `bin_count`: the middle one of its grid, which its profile uses. #}
{% macro profile_predictors() %}
    {% set predictors = [] %}
    {% for predictor in btests.b_tests(btests.scope().settings.predictors) %}
        {% set bin_counts = predictor.grid.bin_count %}
        {% do predictors.append(dict(predictor, bin_count=bin_counts[bin_counts | length // 2])) %}
    {% endfor %}
    {{ return(predictors) }}
{% endmacro %}


{# One row per profiled predictor and frozen bin, with `phrase`: the bin's applications in plain words. #}
{% macro profile_bins(predictors) -%}
    select
        bins.*,
        {{ btests.bin_phrase('bins.predictor', 'bins.bin_label', 'phrases') }} as phrase
    from {{ btests.scoring_fit('bins') }} as bins
    inner join ({{ btests.literal_rows({'name': 'text', 'bin_count': 'integer'}, predictors) }}) as profiled
        on bins.predictor = profiled.name and bins.bin_count = profiled.bin_count
    inner join ({{ btests.reason_phrases(predictors) }}) as phrases
        on bins.predictor = phrases.predictor and bins.bin_count = phrases.variant
{%- endmacro %}


{# The applications that meet a condition, binned as the scoring run was. #}
{% macro profiled_applications(condition, predictors) -%}
    {%- set settings = dict(btests.scope().settings, predictors=predictors) -%}
    with

    chosen as (
        select * from {{ ref('btests', 'stg_btests__unflagged_applications') }}
        where {{ condition }}
    ),

    segments as (select distinct segment from {{ btests.scoring_fit('level_counts') }} as level_counts),

    levels as (select * from {{ btests.scoring_fit('levels') }} as fitted)

    {{ btests.binned_applications('chosen', 'levels', 'segments', settings) }}
{%- endmacro %}


{#
    One row per partner, predictor and level of a CTE `weighted`. Grouping sets count every predictor in one pass;
    Spark takes at most 64 grouping columns.
#}
{% macro profile_level_counts(predictors) -%}
    {{ btests.literal_rows({
        'partner_number': 'integer', 'predictor': 'text', 'level_number': 'integer', 'weight': 'bigint', 'history_applications': 'bigint',
    }, []) }}
    {%- for batch in predictors | batch(50) %}
    union all
    select
        partner_number,
        case {%- for predictor in batch %} when level_{{ predictor.number }} > 0 then {{ btests.text(predictor.name) }}{% endfor %} end,
        coalesce({% for predictor in batch %}level_{{ predictor.number }}, {% endfor %}0),
        {{ btests.as_bigint('sum(weight)') }},
        {{ btests.as_bigint('sum(is_history)') }}
    from weighted
    group by grouping sets (
        {%- for predictor in batch %}(partner_number, level_{{ predictor.number }}){{ ', ' if not loop.last }}{% endfor -%}
    )
    {%- endfor %}
{%- endmacro %}
