{# The public columns of an alert, shared by btests__alerts and btests__alert_history. #}
{% macro alert_columns() %}
    {{ return([
        'alert_id', 'trigger_id', 'run_id', 'partner_id', 'sample_name', 'window_start', 'alerted_on', 'reason',
        'predictor', 'bin_count', 'flag_parameters', 'period_days', 'applications', 'metric_value', 'threshold',
    ]) }}
{% endmacro %}


{# The rows of the history that are not void. #}
{% macro valid_history(history, void_alerts) -%}
    select * from {{ history }} as stored
    where not exists (
        select 1 from {{ void_alerts }} as voided
        where voided.run_key = stored.run_key and voided.alert_id = stored.alert_id and voided.raised_at = stored.raised_at
    )
{%- endmacro %}
