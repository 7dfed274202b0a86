-- One row per active trigger and partner-window that meets its conditions, in all three samples.
{{ config(enabled=btests.has_input('applications')) }}

{% call btests.with_partner_columns() %}
    select {{ btests.alert_columns() | join(', ') }}
    from ({{ btests.active_rows('int_btests__alerts') }}) as alerts
{% endcall %}
