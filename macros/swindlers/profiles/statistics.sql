{# What a rule of confirmed frauds takes; docs/profiles.md explains each. #}
{% macro profile_constants() %}
    {{ return({'min_rise': 0.15, 'min_z': 3, 'min_frauds': 2, 'fraud_days': 365}) }}
{% endmacro %}


{# The Hellinger distance between two distributions, from 0 to 1, as an aggregate over one row a bin. #}
{% macro hellinger_distance(share, other_share) %}
    {{ return(btests.rounded_share('sqrt(sum(power(sqrt(' ~ share ~ ') - sqrt(' ~ other_share ~ '), 2)) / 2)')) }}
{% endmacro %}


{# Whether a share exceeds the usual one both widely and beyond chance, by a z-test on Anscombe's arcsine scale. #}
{% macro is_clear_excess(share, usual_share, size, variance=1) %}
    {% set constants, angles = btests.profile_constants(), [] %}
    {% for value in [share, usual_share] %}
        {% do angles.append('asin(sqrt((' ~ size ~ ' * ' ~ value ~ ' + 3.75e-1) / (' ~ size ~ ' + 7.5e-1)))') %}
    {% endfor %}
    {{ return(btests.rounded_share(share ~ ' - ' ~ usual_share) ~ ' >= ' ~ constants.min_rise
        ~ ' and 2 * sqrt(' ~ size ~ ' / ' ~ variance ~ ') * (' ~ angles | join(' - ') ~ ') >= ' ~ constants.min_z) }}
{% endmacro %}
