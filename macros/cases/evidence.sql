{# Whether any part that gives evidence is set. #}
{% macro has_cases() %}
    {% set parts = [
        btests.has_input('applications'), btests.has_trust(), btests.has_scenarios(), btests.has_input('transactions'),
    ] %}
    {{ return(true in parts) }}
{% endmacro %}


{# Whether a day is one of the last btests_case_evidence_days. #}
{% macro is_recent(day, today) %}
    {{ return(day ~ ' > ' ~ btests.add_days(today, -btests.settings().case_evidence_days)) }}
{% endmacro %}
