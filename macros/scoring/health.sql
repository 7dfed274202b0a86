{# The days before the last application that the health table looks at. #}
{% macro health_days() %}{{ return({'drift': 30, 'hit_rate': 90, 'volume': 7}) }}{% endmacro %}


{% macro first_drift_day(last_day) %}{{ return(btests.day_after(last_day, 1 - btests.health_days().drift)) }}{% endmacro %}


{# Rows of btests__health for what the scope found wrong. There is none while all is well. #}
{% macro scope_faults(scope) %}
    {% set faults, input = [], scope.input %}
    {% if scope.missing %}
        {% do faults.append({
            'check_name': 'volume', 'subject': 'days already scored', 'status': 'stopped', 'explanation': scope.missing.message,
            'tuned_value': scope.missing.had, 'live_value': scope.missing.have, 'live_count': scope.missing.have,
        }) %}
    {% elif scope.run_id and input.last_plausible_day < btests.first_drift_day(scope.fitted_until) %}
        {% do faults.append({
            'check_name': 'run', 'subject': 'dates', 'status': 'retune',
            'explanation': 'The run was tuned on applications up to ' ~ scope.fitted_until ~ ', and they now end on '
                ~ input.last_plausible_day ~ '. If a mistyped date misled it, tune again, or activate an earlier run.',
        }) %}
    {% endif %}
    {% if scope.run_id and not input.knows_outcomes %}
        {% do faults.append({
            'check_name': 'outcomes', 'subject': 'applications', 'status': 'watch',
            'explanation': 'No application has an outcome. Alerts need none, but the backtest stands still, and nothing can be tuned.',
        }) %}
    {% endif %}
    {{ return(faults) }}
{% endmacro %}
