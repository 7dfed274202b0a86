{#
    The rows of the CTE `signals` with a `reason` in words, where `is_told` holds: "22 of 74 applicants aged 27 or less;
    6 expected". `bins` are those of the run, with their phrases.
#}
{% macro told_signals(signals, bins, predictors, is_told) -%}
    select
        signals.*,
        case when {{ is_told }} then
            {{ btests.as_text('observed') }} || ' '
            || coalesce('of ' || {{ btests.as_text('span_applications') }} || ' ' || phrases.phrase, 'applications')
            || '; ' || {{ btests.expected_text('expected') }}
        end as reason
    from {{ signals }} as signals
    left join ({{ btests.group_phrases(bins, predictors) }}) as phrases
        on signals.predictor_number = phrases.predictor_number and signals.group_number = phrases.group_number
{%- endmacro %}


{# One row per predictor and group that the engine counts, with its `phrase`. #}
{% macro group_phrases(bins, predictors) -%}
    select counted.predictor_number, counted.group_number, bins.phrase
    from ({{ btests.scorecard_group_rows(predictors) }}) as counted
    inner join {{ bins }} as bins
        on counted.predictor = bins.predictor
        and counted.variant = bins.variant
        and coalesce(counted.first_level, 0) = coalesce(bins.first_level, 0)
{%- endmacro %}


{# SQL for up to three reasons as one text, and the days that they count unless those are the window's. #}
{% macro joined_reasons(row, window_days=0) -%}
    {{ row }}.reason_1 || coalesce('. ' || {{ row }}.reason_2, '') || coalesce('. ' || {{ row }}.reason_3, '')
    {%- set other_days = btests.as_text('nullif(' ~ row ~ '.counted_days, ' ~ window_days ~ ')') %}
    || coalesce(' (in ' || {{ other_days }} || ' days)', '')
{%- endmacro %}
