{#
    SQL for the satisfaction with a batch of loans: 1 up to the agreed default rate, falling to 0 at the unacceptable
    one. The batch is held only to the lowest rate that plausibly explains it, and its first default is forgiven.
#}
{% macro loan_rating(defaults, loans) %}
    {% set settings = btests.settings() %}
    {% set agreed = btests.as_double(settings.agreed_default_rate) %}
    {% set unacceptable = btests.as_double(settings.unacceptable_default_rate) %}
    {% set rate = btests.lowest_plausible_rate('greatest(' ~ defaults ~ ' - 1, 0)', loans) %}
    {% set share_left = '(' ~ unacceptable ~ ' - ' ~ rate ~ ') / (' ~ unacceptable ~ ' - ' ~ agreed ~ ')' %}
    {{ return('greatest(0, least(1, ' ~ share_left ~ '))') }}
{% endmacro %}


{# The lower end of Wilson's 95% score interval. #}
{% macro lowest_plausible_rate(hits, trials) %}
    {% set k, n, z = btests.as_double(hits), btests.as_double(trials), btests.as_double(1.959963984540054) %}
    {% set z_squared = z ~ ' * ' ~ z %}
    {% set spread = z ~ ' * sqrt(' ~ k ~ ' * (' ~ n ~ ' - ' ~ k ~ ') / ' ~ n ~ ' + ' ~ z_squared ~ ' / 4)' %}
    {{ return('((' ~ k ~ ' + ' ~ z_squared ~ ' / 2 - ' ~ spread ~ ') / (' ~ n ~ ' + ' ~ z_squared ~ '))') }}
{% endmacro %}
