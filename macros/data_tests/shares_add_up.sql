{# Fails for each group whose shares do not add up to 1, or that has a bin twice. #}
{% test shares_add_up(model, group_by, shares) %}
    select {{ group_by | join(', ') }}
    from {{ model }}
    group by {{ group_by | join(', ') }}
    having
        count(distinct bin) < count(*)
        {%- for share in shares %}
        or abs(sum({{ share }}) - 1) > 1e-9 or min({{ share }}) < 0
        {%- endfor %}
{% endtest %}
