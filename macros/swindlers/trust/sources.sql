{# Whether anything gives ratings: a table of them, commitments, or loans against an agreed default rate. #}
{% macro has_trust() %}
    {{ return([btests.has_input('ratings'), btests.has_commitments(), btests.rates_loans()] | select | list != []) }}
{% endmacro %}


{% macro has_commitments() %}
    {{ return(btests.are_both_set('commitments', 'commitment_terms', 'docs/trust.md')) }}
{% endmacro %}


{% macro rates_loans() %}
    {% set settings = btests.settings() %}
    {% if settings.agreed_default_rate is none %}{{ return(false) }}{% endif %}
    {% if not btests.has_input('applications') %}
        {% do btests.fail('btests_agreed_default_rate rates partners by their loans. Set btests_applications too.') %}
    {% elif settings.agreed_default_rate >= settings.unacceptable_default_rate %}
        {% do btests.refuse('btests_unacceptable_default_rate', settings.unacceptable_default_rate,
            'above btests_agreed_default_rate, which is ' ~ settings.agreed_default_rate) %}
    {% endif %}
    {{ return(true) }}
{% endmacro %}


{# Whether two settings that need each other are set. One alone is a mistake, and would build nothing in silence. #}
{% macro are_both_set(first, second, manual) %}
    {% for given, lacking in [(first, second), (second, first)] %}
        {% if btests.has_input(given) and not btests.has_input(lacking) %}
            {% do btests.fail('btests_' ~ given ~ ' is set, but btests_' ~ lacking ~ ' is not. '
                ~ 'Set both, as ' ~ manual ~ ' shows, or neither.') %}
        {% endif %}
    {% endfor %}
    {{ return(btests.has_input(first)) }}
{% endmacro %}


{# An `order by` list for an id that is kept as text: numbers by value, so that 9 precedes 10, then other text. #}
{% macro id_order(id) %}
    {{ return(btests.read_as('number', id) ~ ' nulls last, ' ~ btests.by_code_point(id) ~ ' nulls last') }}
{% endmacro %}
