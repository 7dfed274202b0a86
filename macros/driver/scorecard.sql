{# What the driver asks for while it fits the scorecard. The answers are bounded, or one row an alerted partner. #}

{% macro scorecard_plan() %}
    {{ return(dict(
        btests.constants_of(),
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
        metric_value as score
    from windows
    inner join partners on windows.partner_number = partners.partner_number
    where mod(partners.place, partners.weight) = 0
    order by 1, 2
{%- endmacro %}


{# Exact counts on all windows: for ranking quality, for the trigger's row, and of each partner's first alert. #}
{% macro scorecard_figure_queries(cutoff, settings) %}
    {% set scored = ref('btests', 'int_btests__scorecard_windows') %}
    {% set hits = 'select * from ' ~ scored ~ ' where metric_value >= ' ~ cutoff %}
    {% set ranking %}
        select sample_name, label_kind, metric_value as score, label, count(*) as window_count
        from {{ scored }} as scored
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
            from {{ scored }} as scored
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


{#
    One row per rule that alerts some partner in `test` before the scorecard and the rules with the `kept` ids do:
    how that changes the backtest's net saving.
#}
{% macro rule_gains(rules, kept, cutoff, settings) -%}
    {%- set horizon_end = btests.add_days('window_end', settings.saving_horizon_days) -%}
    with

    fit as (select * from {{ ref('btests', 'int_btests__fit') }}),

    scored as (select * from {{ ref('btests', 'int_btests__scorecard_windows') }} where sample_name = 'test'),

    rule_alerts as (
        select rules.rule_id, windows.partner_id, min(windows.window_end) as window_end
        from {{ ref('btests', 'int_btests__measures') }} as measures
        inner join ({{ btests.rule_rows(rules) }}) as rules on {{ btests.rule_fires('rules', 'measures') }}
        inner join {{ ref('btests', 'int_btests__partner_windows') }} as windows
            on measures.window_key = windows.window_key
        where measures.sample_name = 'test'
        group by rules.rule_id, windows.partner_id
    ),

    alerts as (
        select rule_id, partner_id, window_end from rule_alerts
        union all
        select '' as rule_id, partner_id, min(window_end) as window_end
        from scored
        where metric_value >= {{ cutoff }}
        group by partner_id
    ),

    spans as (
        select alerts.*, {{ horizon_end }} as loss_period_end
        from alerts
        inner join fit on {{ horizon_end }} <= fit.known_until
        {{ btests.planned_once() }}
    ),

    outcomes as ({{ btests.window_outcomes('spans', ref('btests', 'int_btests__ledger'), within=false) }}),

    -- Without amounts each loan counts as 1, as it does for the scorecard.
    savings as (
        select
            rule_id,
            partner_id,
            window_end,
            case when rule_id in {{ btests.in_list([''] + kept) }} then 1 else 0 end as is_kept,
            {{ btests.as_money(
                'case when fit.has_amount then '
                ~ btests.potential_loss('issued_amount_after', 'defaulted_amount_after')
                ~ ' else ' ~ btests.potential_loss('contracts_after', 'defaults_after') ~ ' end'
                ~ ' - ' ~ settings.investigation_cost
            ) }} as saving
        from outcomes
        cross join fit
        {{ btests.planned_once() }}
    ),

    standing as (
        select *, row_number() over (partition by partner_id order by window_end) as alert_number
        from savings
        where is_kept = 1
    ),

    -- Only a partner's first alert counts, so an earlier one takes the place of the one that stands.
    earlier as (
        select
            savings.rule_id,
            savings.partner_id,
            savings.window_end,
            savings.saving - coalesce(standing.saving, 0) as gain
        from savings
        left join standing on savings.partner_id = standing.partner_id and standing.alert_number = 1
        where standing.window_end is null or savings.window_end < standing.window_end
    ),

    -- An alert is in vain unless a scorecard's window that ends just before it holds a loss, or is followed by one.
    judged as (
        select earlier.rule_id, earlier.gain, count(scored.partner_id) as losses
        from earlier
        left join scored
            on earlier.partner_id = scored.partner_id
            and greatest(scored.is_loss, scored.is_loss_after) = 1
            and scored.window_end <= earlier.window_end
            and earlier.window_end < {{ btests.add_days('scored.window_end', settings.scorecard_window_days) }}
        group by earlier.rule_id, earlier.partner_id, earlier.gain
    )

    select
        rule_id,
        count(*) as partners,
        count(case when losses = 0 then 1 end) as in_vain,
        {{ btests.as_double('sum(gain)') }} as saving,
        sum({{ btests.as_double('gain') }} * {{ btests.as_double('gain') }}) as squares
    from judged
    group by rule_id
{%- endmacro %}
