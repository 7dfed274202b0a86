{# dbt 2 lets no macro see a project's configuration, or keep anything between models. Those that do so ask first. #}
{% macro is_dbt_1() %}{{ return(dbt_version.startswith('1.')) }}{% endmacro %}
