{# What the driver asks for while it fits the scorecard. The answers are bounded, or one row an alerted partner. #}

{% macro scorecard_plan(settings) %}
    {{ return(dict(
        btests.scorecard_design(settings),
        name=btests.scorecard_name(), features=btests.scorecard_features() | list, bounds=btests.evidence_bounds(),
    )) }}
{% endmacro %}


{#
    The `train` windows to fit on. Partners with a loss, and the others, are each thinned to about `most_windows`
    by keeping every n-th partner whole, with the weight n.
#}
{% macro scorecard_sample(most_windows) -%}
    with

    windows as (select * from {{ ref('btests', 'int_btests__scorecard_windows') }} where is_fitted = 1),

    partners as (
        select
            partner_number,
            row_number() over (partition by max(is_loss) order by count(*), partner_number) as place,
            {%- set excess = btests.ratio('sum(count(*)) over (partition by max(is_loss))', most_windows) %}
            {{ btests.as_integer('ceil(' ~ excess ~ ')') }} as weight
        from windows
        group by partner_number
    )

    select
        windows.partner_number as partner,
        {{ btests.as_integer(btests.days_between(btests.date('1970-01-01'), 'window_end')) }} as day_number,
        partners.weight,
        applications,
        coalesce(label, -1) as label,
        is_loss,
        greatest(is_loss, is_loss_after, coalesce(label, 0)) as is_justified,
        {{ btests.as_double('potential_loss') }} as potential_loss,
        {{ btests.as_double('target_sum') }} as target_sum,
        target_weight,
        {{ btests.scorecard_features() | join('_bin, ') }}_bin
    from windows
    inner join partners on windows.partner_number = partners.partner_number
    where mod(partners.place, partners.weight) = 0
    order by 1, 2
{%- endmacro %}


{# The tuning windows with their score as `metric_value`. `points` maps each chosen feature to its bins' points. #}
{% macro scored_tuning_windows(base_points, points) -%}
    select
        *,
        {{ base_points }}
        {%- for feature, by_bin in points.items() %}
        + case {{ feature }}_bin {%- for value in by_bin %} when {{ loop.index }} then {{ value }}{% endfor %} end
        {%- endfor %} as metric_value
    from {{ ref('btests', 'int_btests__scorecard_windows') }}
{%- endmacro %}


{# Exact counts on all windows: for ranking quality, for the trigger's row, and of each partner's first alert. #}
{% macro scorecard_figure_queries(base_points, points, cutoff, settings) %}
    {% set cutoff = btests.as_integer('null') if cutoff is none else cutoff %}
    {% set scored = btests.scored_tuning_windows(base_points, points) %}
    {% set hits = 'select * from (' ~ scored ~ ') as scored where metric_value >= ' ~ cutoff %}
    {% set ranking %}
        select sample_name, label_kind, metric_value as score, label, count(*) as window_count
        from ({{ scored }}) as scored
        where is_observation = 1 and label is not null
        group by sample_name, label_kind, metric_value, label
    {% endset %}
    {% set totals %}
        select
            sample_name,
            count(*) as partners_counted,
            {%- for column in ['windows_counted', 'applications_counted', 'hits', 'applications_hit',
                'potential_loss', 'target_sum', 'target_weight'] %}
            coalesce(sum({{ column }}), 0) as {{ column }},
            {%- endfor %}
            count(case when hits > 0 then 1 end) as partners_hit,
            count(case when round(potential_loss, 2) > 0 then 1 end) as loss_making_partners
        from (
            select
                sample_name,
                {%- for name, value in {
                    'hits': 1, 'applications_hit': 'applications', 'potential_loss': 'potential_loss',
                    'target_sum': 'target_sum', 'target_weight': 'target_weight',
                }.items() %}
                sum(case when metric_value >= {{ cutoff }} then {{ value }} end) as {{ name }},
                {%- endfor %}
                count(*) as windows_counted,
                sum(applications) as applications_counted
            from ({{ scored }}) as scored
            where is_observation = 1
            group by sample_name, partner_number
        ) as partners
        group by sample_name
    {% endset %}
    {% set first_alerts %}
        select sample_name, {{ btests.as_double('potential_loss') }} as potential_loss
        from (
            select *, row_number() over (partition by sample_name, partner_id order by window_end) as alert_number
            from ({{ btests.within_budget(hits, settings) }}) as alerts
            where is_observation = 1
        ) as numbered
        where alert_number = 1
        order by 1, 2
    {% endset %}
    {{ return({'ranking': ranking, 'totals': totals, 'first_alerts': first_alerts}) }}
{% endmacro %}
