-- One row per feature, or one predictor's part of it, and bin that `train` fills: its WoE and Information Value.
-- It has rows only while `btests tune` weighs a draft against outcomes.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set windows, terms = ref('btests', 'int_btests__scorecard_windows'), ref('btests', 'int_btests__terms') %}
{% set weeks, constants = ref('btests', 'int_btests__weekly_evidence'), ref('btests', 'int_btests__constants') %}

{% if not run.is_draft %}
    {{ btests.literal_rows({'feature': 'text'}, []) }}
{% else %}
    with

    windows as (
        select
            windows.partner_id,
            windows.window_number,
            windows.label,
            constants.constant_value as scale
        from {{ windows }} as windows
        inner join {{ constants }} as constants on constants.name = 'scale'
        where windows.is_fitted = 1 and windows.label is not null
    ),

    signals as ({{ btests.signal_rows(run) }}),

    parts as (
        select
            {{ btests.feature_of(btests.counted_signals(run)) }} as feature,
            predictor_number,
            windows.label,
            windows.scale * terms.raw_evidence as evidence
        from {{ terms }} as terms
        inner join windows on terms.entity_id = windows.partner_id and terms.week_number = windows.window_number
        where predictor_number > 0
        {% for feature in btests.scorecard_features() %}
            union all
            select
                '{{ feature }}' as feature,
                null as predictor_number,
                windows.label,
                windows.scale * weeks.{{ feature }} as evidence
            from {{ weeks }} as weeks
            inner join windows on weeks.entity_id = windows.partner_id and weeks.week_number = windows.window_number
        {% endfor %}
    ),

    counts as (
        select
            binned.feature,
            signals.predictor,
            binned.bin,
            count(*) - sum(binned.label) as goods,
            sum(binned.label) as bads
        from (
            select
                *,
                case
                    {% for bound in btests.evidence_bounds()[1:] %}
                        when evidence < {{ bound }} then {{ loop.index }}
                    {% endfor %}
                    else {{ btests.evidence_bounds() | length }}
                end as bin
            from parts
        ) as binned
        left join signals on binned.predictor_number = signals.predictor_number
        group by binned.feature, signals.predictor, binned.bin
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
{% endif %}
