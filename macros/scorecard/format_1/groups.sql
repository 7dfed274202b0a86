{#
    CTEs that end in `strongest`: each row of `expectations` with its most surprising group. The surprise is
    discounted for a tiny window, a short past and a huge window, and the first unit, which chance gives, is dropped.
#}
{% macro format_1_groups(groups) -%}
    {#- Surprise and group share one number, so that each logarithm is taken once. Ties go to the first group. #}
    ranked as (
        select
            *,
            greatest(0 {%- for number in groups %},
                {%- set surprise = btests.surprise('hits_' ~ number, 'applications', 'share_' ~ number) %}
                {{ btests.as_bigint('floor(1e6 * (' ~ surprise ~ '))') }} * 100 + {{ 100 - number }}
            {%- endfor %}) as packed
        from expectations
    ),

    strongest as (
        select
            partner_number,
            window_number,
            applications,
            feature,
            predictor_number,
            {{ btests.as_integer('100 - mod(packed, 100)') }} as group_number,
            {%- for name, value in {'observed': 'hits_', 'expected': 'applications * share_'}.items() %}
            case 100 - mod(packed, 100)
                {%- for number in groups %} when {{ number }} then {{ value ~ number }}{% endfor %}
            end as {{ name }},
            {%- endfor %}
            {{ btests.as_integer('floor(' ~ btests.as_double('packed') ~ ' / 1e5 * applications / (applications + 5)'
                ~ ' / (1 + applications / basis + 0.005 * applications) + 0.5) - 1000') }} as evidence
        from ranked
    )
{%- endmacro %}
