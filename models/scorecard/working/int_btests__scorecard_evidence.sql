-- One row per feature, or one predictor's part of it, and bin that `train` fills: its WoE and Information Value.
{{ config(enabled=btests.is_scorecard_tuned()) }}
{% set parts = [] %}
{% for predictor in btests.settings().predictors %}
    {% for feature in btests.features_of(predictor) %}
        {% do parts.append({'feature': feature, 'predictor': predictor.name, 'predictor_number': predictor.number}) %}
    {% endfor %}
{% endfor %}

with

signals as (select * from {{ ref('btests', 'int_btests__signals') }}),

windows as (
    select * from {{ ref('btests', 'int_btests__scorecard_windows') }}
    where is_fitted = 1 and label is not null
),

parts as ({{ btests.literal_rows({'feature': 'text', 'predictor': 'text', 'predictor_number': 'integer'}, parts) }}),

binned_signals as (
    select
        signals.feature,
        signals.predictor_number,
        windows.label,
        {{ btests.evidence_bin('signals.evidence') }} as bin
    from signals
    inner join windows
        on signals.partner_number = windows.partner_number and signals.window_number = windows.window_number
),

part_counts as (
    select
        parts.feature,
        parts.predictor,
        binned_signals.bin,
        count(*) - sum(binned_signals.label) as goods,
        sum(binned_signals.label) as bads
    from binned_signals
    inner join parts
        on binned_signals.feature = parts.feature and binned_signals.predictor_number = parts.predictor_number
    where binned_signals.bin > 1
    group by parts.feature, parts.predictor, binned_signals.bin
),

totals as (
    select
        count(*) - coalesce(sum(label), 0) as goods,
        coalesce(sum(label), 0) as bads
    from windows
),

counts as (
    select * from part_counts
    union all
    -- A window without a signal has no row, so the first bin is what the others leave.
    select
        parts.feature,
        parts.predictor,
        1 as bin,
        max(totals.goods) - coalesce(sum(part_counts.goods), 0) as goods,
        max(totals.bads) - coalesce(sum(part_counts.bads), 0) as bads
    from parts
    cross join totals
    left join part_counts on parts.feature = part_counts.feature and parts.predictor = part_counts.predictor
    group by parts.feature, parts.predictor
    {% for feature in btests.scorecard_features() %}
        union all
        select
            '{{ feature }}' as feature,
            {{ btests.as_text('null') }} as predictor,
            {{ feature }}_bin as bin,
            count(*) - sum(label) as goods,
            sum(label) as bads
        from windows
        group by {{ feature }}_bin
    {% endfor %}
),

shares as (
    select
        {% for class in ['good', 'bad'] %}
            {% set total = 'sum(' ~ class ~ 's) over (partition by feature, predictor)' %}
            {{ btests.as_double(total) }} as all_{{ class }}s,
            {{ btests.ratio(class ~ 's', total) }} as {{ class }}_share,
        {% endfor %}
        *
    from counts
    where goods + bads > 0
),

-- A bin with one class counts half a case of the other, and where that would turn its sign, its WoE is 0.
weighed as (
    select
        *,
        case
            when good_share is null or bad_share is null then null
            when bads = 0 then greatest(0, ln(good_share * all_bads / 0.5))
            when goods = 0 then least(0, ln(0.5 / all_goods / bad_share))
            else ln(good_share / bad_share)
        end as woe
    from shares
)

select
    feature,
    predictor,
    bin,
    cast(goods as bigint) as honest_windows,
    cast(bads as bigint) as fraud_windows,
    {{ btests.rounded_share('woe') }} as woe,
    {{ btests.rounded_share('(good_share - bad_share) * woe') }} as information_value
from weighed
