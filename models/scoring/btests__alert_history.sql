-- One row per run and alert that it raised, kept after retuning and after corrections.
{{ config(enabled=btests.has_input('applications')) }}

{% call btests.with_partner_columns() %}
    select
        history.{{ btests.alert_columns() | join(', history.') }},
        history.raised_at,
        standing.alert_id is not null as is_current
    from (
        {{ btests.valid_history(
            btests.from_view(ref('btests', 'store_btests__alert_history')),
            btests.from_view(ref('btests', 'store_btests__void_alerts'))
        ) }}
    ) as history
    left join ({{ btests.active_rows('int_btests__alerts') }}) as standing
        on history.run_key = standing.run_key and history.alert_id = standing.alert_id
{% endcall %}
