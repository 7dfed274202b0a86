{# What the driver asks for while it fits the scorecard. The answers are bounded, or one row an alerted partner. #}

{% macro scorecard_plan(settings) %}
    {{ return(dict(
        btests.evidence_design(settings), floor=btests.evidence_constants().floor,
        name=btests.scorecard_name(), features=btests.scorecard_features() | list, bounds=btests.evidence_bounds(),
    )) }}
{% endmacro %}


{#
    The windows of `train` to fit on, or those of `test` to check on. Partners with a loss, and the others, are each
    thinned to about `most_windows` by keeping every n-th partner whole, with the weight n.
#}
{% macro scorecard_sample(sample_name, most_windows) -%}
    with

    windows as (
        select * from {{ ref('btests', 'int_btests__scorecard_windows') }}
        where {{ 'is_fitted = 1' if sample_name == 'train' else "sample_name = 'test' and is_observation = 1" }}
    ),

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


{#
    Exact counts on all windows: for ranking quality, for the trigger's row, and of each partner's first alert.
    `points` maps each feature to its bins' points.
#}
{% macro scorecard_figure_queries(base_points, points, cutoff, settings) %}
    {% set scored %}
        select
            *,
            {{ base_points }}
            {%- for feature, by_bin in points.items() %}
            + case {{ feature }}_bin {%- for value in by_bin %} when {{ loop.index }} then {{ value }}{% endfor %} end
            {%- endfor %} as metric_value
        from {{ ref('btests', 'int_btests__scorecard_windows') }}
    {% endset %}
    {% set hits = 'select * from (' ~ scored ~ ') as scored where metric_value >= ' ~ cutoff %}
    {% set ranking %}
        select sample_name, label_kind, metric_value as score, label, count(*) as window_count
        from ({{ scored }}) as scored
        where is_observation = 1 and label is not null
        group by sample_name, label_kind, metric_value, label
    {% endset %}
    {# The scorecard as one rule, whose figures are then those of any trigger. #}
    {% set rule = {'predictor': '', 'variant': 0, 'period_days': 0, 'loss_period_days': 0, 'min_support': 0} %}
    {% set observations %}
        (
            select
                scored.*,
                {{ btests.window_key('partner_number', 'window_number') }} as window_key,
                applications as support, '' as predictor, 0 as variant, 0 as period_days, 0 as loss_period_days
            from ({{ scored }}) as scored
            where is_observation = 1
        )
    {% endset %}
    {% set totals = btests.rule_figures(btests.rule_rows([dict(rule, threshold=cutoff)]), observations, observations) %}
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
