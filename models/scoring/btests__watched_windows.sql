-- One row per measure that an active trigger watches and scored partner-window, whether it fired or not.
{{ config(enabled=btests.has_input('applications')) }}

{% call btests.with_partner_columns() %}
    select
        run_id,
        predictor,
        bin_count,
        flag_parameters,
        period_days,
        partner_id,
        sample_name,
        window_start,
        window_end,
        applications,
        metric_value
    from ({{ btests.active_rows('int_btests__scores') }}) as scores
{% endcall %}
