{# The var `btests_demo`, checked and merged over the defaults. docs/demo.md explains each key. #}
{% macro demo_options() %}
    {% set share = {'kind': 'number', 'min': 0, 'max': 1} %}
    {% set options = btests.checked_options('btests_demo', btests.settings().demo, {
        'seed': {'default': 1, 'kind': 'whole', 'min': 0, 'max': 2147483647},
        'applications': {'default': 120000, 'kind': 'whole', 'min': 100, 'max': 1000000000},
        'partners': {'default': 500, 'kind': 'whole', 'min': 1, 'max': 1000000},
        'days': {'default': 1216, 'kind': 'whole', 'min': 30, 'max': 7300},
        'fraud_share': dict(share, default=0.04),
        'one_field_share': dict(share, default=0.1),
        'flat_volume_share': dict(share, default=0.2),
        'informed_share': dict(share, default=0.1),
        'drift': dict(share, default=0.1),
    }) %}
    {% if options.partners > options.applications %}
        {% do btests.fail('btests_demo.partners (' ~ options.partners ~ ') is above btests_demo.applications ('
            ~ options.applications ~ '). Ask for fewer partners or more applications.') %}
    {% endif %}
    {{ return(options) }}
{% endmacro %}
