{#
    What lending on would lose: amount * (defaulted - D0) / (1 - D0), summed over loans. Takes SQL for the
    amount issued and for the part of it that defaulted. D0 is btests_break_even_rate unless given.
#}
{% macro potential_loss(issued_amount, defaulted_amount, break_even_rate=none) %}
    {% set rate = btests.settings().break_even_rate if break_even_rate is none else btests.checked_number(
        'the break_even_rate of potential_loss', break_even_rate, btests.setting_definitions().break_even_rate) %}
    {% set rate = btests.as_double(rate) %}
    {{ return('((' ~ btests.as_double(defaulted_amount) ~ ' - ' ~ rate ~ ' * ' ~ btests.as_double(issued_amount) ~ ') / (1 - ' ~ rate ~ '))') }}
{% endmacro %}


{# A rule's target is its hits' summed `target_sum` over their summed `target_weight`. #}
{% macro target_value(target, target_sum, target_weight) %}
    {{ return(btests.rounded_ratio(target_sum, target_weight, 2 if target == 'potential_loss' else 6)) }}
{% endmacro %}


{# A quotient rounded half away from zero, as a float; null where the denominator is 0. #}
{% macro rounded_ratio(numerator, denominator, decimals) %}
    {% set quotient = 'cast(' ~ btests.ratio(numerator, denominator) ~ ' as ' ~ btests.type_decimal(38, decimals + 6) ~ ')' %}
    {{ return(btests.as_double('round(' ~ quotient ~ ', ' ~ decimals ~ ')')) }}
{% endmacro %}
