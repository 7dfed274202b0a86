{# The var `btests_demo`, checked and merged over the defaults. docs/demo.md explains each key. #}
{% macro demo_options() %}
    {% set known = {
        'seed': {'default': 1, 'low': 0, 'high': 2147483647, 'whole': true},
        'applications': {'default': 120000, 'low': 100, 'high': 1000000000, 'whole': true},
        'partners': {'default': 500, 'low': 1, 'high': 1000000, 'whole': true},
        'days': {'default': 1216, 'low': 30, 'high': 7300, 'whole': true},
        'fraud_share': {'default': 0.04, 'low': 0, 'high': 1},
        'one_field_share': {'default': 0.1, 'low': 0, 'high': 1},
        'flat_volume_share': {'default': 0.2, 'low': 0, 'high': 1},
        'informed_share': {'default': 0.1, 'low': 0, 'high': 1},
        'drift': {'default': 0.1, 'low': 0, 'high': 1},
    } %}
    {% set given = var('btests_demo', none) %}
    {% set given = {} if given is none else given %}
    {% if given is not mapping %}
        {% do exceptions.raise_compiler_error(
            "btests_demo must be a dictionary, such as {seed: 2}; got '" ~ given ~ "'."
        ) %}
    {% endif %}
    {% for key in given if key not in known %}
        {% do exceptions.raise_compiler_error(
            "btests_demo has no key '" ~ key ~ "'. Use one of: " ~ known | join(', ') ~ '.'
        ) %}
    {% endfor %}

    {% set options = {} %}
    {% for key, rule in known.items() %}
        {% set value = given.get(key, rule.default) %}
        {% set is_number = value is number and value is not boolean %}
        {% if not (is_number and rule.low <= value <= rule.high) or (rule.whole and value != value | int) %}
            {% do exceptions.raise_compiler_error(
                'btests_demo.' ~ key ~ ' must be a ' ~ ('whole ' if rule.whole else '') ~ 'number from '
                ~ rule.low ~ ' to ' ~ rule.high ~ "; got '" ~ value ~ "'."
            ) %}
        {% endif %}
        {% do options.update({key: value | int if rule.whole else value}) %}
    {% endfor %}
    {% if options.partners > options.applications %}
        {% do exceptions.raise_compiler_error(
            'btests_demo.partners (' ~ options.partners ~ ') is above btests_demo.applications ('
            ~ options.applications ~ '). Ask for fewer partners or more applications.'
        ) %}
    {% endif %}
    {{ return(options) }}
{% endmacro %}
