{# The public columns of an alert, shared by btests__alerts and btests__alert_history. #}
{% macro alert_columns() %}
    {{ return([
        'alert_id', 'trigger_id', 'run_id', 'partner_id', 'sample_name', 'window_start', 'alerted_on', 'reason',
        'predictor', 'bin_count', 'flag_parameters', 'period_days', 'applications', 'metric_value', 'threshold',
    ]) }}
{% endmacro %}
