{# A rule's public columns, from a row of the grid's form. The id is readable, and the same in every build. #}
{% macro rule_columns() -%}
    predictor || '|p' || {{ btests.as_text('period_days') }}
        || '|n' || {{ btests.as_text('min_support') }}
        || coalesce('|k' || {{ btests.as_text('bin_count') }}, '|' || flag_parameters, '')
        || '|t' || {{ btests.number_text('threshold', 9) }}
        || '|l' || {{ btests.as_text('loss_period_days') }} as rule_id,
    predictor,
    period_days,
    case when bin_count is not null then min_support end as min_applications,
    case when bin_count is null then min_support end as min_hits,
    bin_count,
    flag_parameters,
    threshold,
    loss_period_days,
    variant,
    min_support
{%- endmacro %}


{# The condition on which a rule fires in a measured window. Tuning and scoring share it. #}
{% macro rule_fires(rules, measures) -%}
    {{ rules }}.predictor = {{ measures }}.predictor
    and {{ rules }}.variant = {{ measures }}.variant
    and {{ rules }}.period_days = {{ measures }}.period_days
    and {{ measures }}.support >= {{ rules }}.min_support
    and {{ measures }}.metric_value >= {{ rules }}.threshold
{%- endmacro %}


{# The figures of a rule as deployed, alone and on all partners, and their kinds. `test`'s have the prefix test_. #}
{% macro rule_figure_columns() %}
    {% set columns = {} %}
    {% for prefix in ['', 'test_'] %}
        {% for name, kind in [
            ('deployed_hits', 'bigint'), ('deployed_avg_loss', 'double'), ('deployed_target_value', 'double'),
            ('windows_counted', 'bigint'), ('partners_counted', 'bigint'), ('applications_counted', 'bigint'),
            ('partners_hit', 'bigint'), ('applications_hit', 'bigint'),
            ('partner_hit_rate', 'double'), ('application_hit_rate', 'double'),
            ('loss_making_partners', 'bigint'), ('loss_making_share', 'double'),
            ('profitable_partners', 'bigint'), ('profitable_share', 'double'),
        ] %}
            {% do columns.update({prefix ~ name: kind}) %}
        {% endfor %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{# An investigation judges the alerts of this many days before it closed. #}
{% macro verdict_days() %}{{ return(365) }}{% endmacro %}
