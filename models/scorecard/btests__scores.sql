-- One row per partner-window that the active run's scorecard scores, with its points and top reasons.
{{ config(enabled=btests.has_input('applications'), tags=['btests_refresh']) }}

{% call btests.with_partner_columns() %}
    select
        run_id,
        partner_id,
        sample_name,
        window_start,
        window_end,
        applications,
        score,
        {{ btests.scorecard_features() | join('_points, ') }}_points,
        reason_1,
        reason_2,
        reason_3
    from ({{ btests.active_rows('int_btests__scorecard_scores') }}) as scores
{% endcall %}
