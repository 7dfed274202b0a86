{# Fails for each row where a condition is false or null. #}
{% test always_true(model, condition) %}
    select * from {{ model }} where not coalesce({{ condition }}, false)
{% endtest %}
