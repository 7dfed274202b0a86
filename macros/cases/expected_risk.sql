{#
    SQL for what a case puts at risk, from SQL for its three arguments. A confidence is never null; the cost is
    where there is no amount. To use a formula of your own, define default__expected_risk in your project.
#}
{% macro expected_risk(fraud_confidence, di_confidence, estimated_cost) %}
    {{ return(adapter.dispatch('expected_risk', 'btests')(fraud_confidence, di_confidence, estimated_cost)) }}
{% endmacro %}


{# Section 4 of Bhargava, Zhong and Lu, "Fraud Formalization and Detection". #}
{% macro default__expected_risk(fraud_confidence, di_confidence, estimated_cost) %}
    {{ return('greatest(' ~ fraud_confidence ~ ', ' ~ di_confidence ~ ') * (' ~ estimated_cost ~ ')') }}
{% endmacro %}
