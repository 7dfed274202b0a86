{# The haversine distance between two points given in degrees, on a sphere of the Earth's mean radius. #}
{% macro great_circle_km(from_latitude, from_longitude, to_latitude, to_longitude) %}
    {% set radian = ' * 1.7453292519943295e-2' %}
    {% set haversine = 'power(sin(((' ~ to_latitude ~ ') - (' ~ from_latitude ~ '))' ~ radian ~ ' / 2), 2)'
        ~ ' + cos((' ~ from_latitude ~ ')' ~ radian ~ ') * cos((' ~ to_latitude ~ ')' ~ radian ~ ')'
        ~ ' * power(sin(((' ~ to_longitude ~ ') - (' ~ from_longitude ~ '))' ~ radian ~ ' / 2), 2)' %}
    {# Rounding can put opposite points a hair above 1; least() would turn a null into 1. #}
    {{ return('(2 * 6371.0088 * asin(sqrt((' ~ haversine ~ ') * 9.99999999999999e-1)))') }}
{% endmacro %}
