{#
    One row per partner-window of `signals`, with its score and its three strongest reasons. `points` is a points
    table. A feature's points are shared among its signals by their evidence, which ranks the reasons.
#}
{% macro scorecard_scores(signals, points, bins, predictors) -%}
    with

    points as (select feature, bin, points from {{ points }} as card where points is not null),

    totalled as (
        select *, sum(evidence) over (partition by partner_number, window_number, feature) as feature_evidence
        from {{ signals }} as signals
    ),

    credited as (
        select
            totalled.*,
            coalesce(points.points, 0) as points,
            row_number() over (
                partition by totalled.partner_number, totalled.window_number
                order by
                    coalesce(points.points * {{ btests.ratio('evidence', 'feature_evidence') }}, 0) desc,
                    totalled.predictor_number,
                    totalled.feature
            ) as reason_number
        from totalled
        left join points
            on totalled.feature = points.feature and {{ btests.evidence_bin('feature_evidence') }} = points.bin
    ),

    phrases as (
        select counted.predictor_number, counted.group_number, bins.phrase
        from ({{ btests.scorecard_group_rows(predictors) }}) as counted
        inner join {{ bins }} as bins
            on counted.predictor = bins.predictor and counted.variant = bins.variant
                and coalesce(counted.first_level, 0) = coalesce(bins.first_level, 0)
    ),

    explained as (
        select
            credited.*,
            case when reason_number <= 3 and points > 0 then
                {{ btests.as_text('observed') }}
                || coalesce(' of ' || {{ btests.as_text('applications') }} || ' ' || phrases.phrase, ' applications')
                || '; ' || {{ btests.expected_text('expected') }}
            end as reason
        from credited
        left join phrases
            on credited.predictor_number = phrases.predictor_number and credited.group_number = phrases.group_number
    )

    select
        partner_number,
        window_number,
        max(applications) as applications,
        {%- for feature in btests.scorecard_features() %}
        max(case when feature = '{{ feature }}' then points else 0 end) as {{ feature }}_points,
        {%- endfor %}
        {%- for number in [1, 2, 3] %}
        max(case when reason_number = {{ number }} then reason end) as reason_{{ number }}{{ ',' if not loop.last }}
        {%- endfor %}
    from explained
    group by partner_number, window_number
{%- endmacro %}


{#
    The rows of `hits`, a query of partner-windows at or above the cut-off, that fit in the monthly budget. A hit
    opens an investigation unless the partner had one in the horizon before it; the month's first ones are kept.
#}
{% macro within_budget(hits, settings) -%}
    {%- if not settings.monthly_investigations %}{{ return(hits) }}{% endif -%}
    select * from (
        select
            marked.*,
            row_number() over (
                partition by substr({{ btests.as_text('window_end') }}, 1, 7)
                    order by window_end, metric_value desc, partner_id
            ) as place_in_month
        from (
            select hits.*, lag(window_end) over (partition by partner_id order by window_end) as previous_hit
            from ({{ hits }}) as hits
        ) as marked
        where previous_hit is null or window_end > {{ btests.add_days('previous_hit', settings.saving_horizon_days) }}
    ) as openings
    where place_in_month <= {{ settings.monthly_investigations }}
{%- endmacro %}
