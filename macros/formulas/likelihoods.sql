{#
    How surprising it is that `hits` of `trials` fall in a group whose share should be `share`: the binomial
    log-likelihood ratio, and 0 unless there are more than expected. Chance reaches x about once in e^x.
#}
{% macro surprise(hits, trials, share) -%}
    case
        when {{ hits }} <= {{ trials }} * {{ share }} then 0
        when {{ hits }} = {{ trials }} then -{{ hits }} * ln({{ share }})
        else {{ hits }} * ln({{ hits }} / ({{ trials }} * {{ share }}))
            + ({{ trials }} - {{ hits }}) * ln(({{ trials }} - {{ hits }}) / ({{ trials }} * (1 - {{ share }})))
    end
{%- endmacro %}


{# The probability that odds of fraud, given by their log, stand for. Never quite 0 or 1. #}
{% macro probability_of(log_odds) %}
    {{ return(btests.rounded_share('1 / (1 + exp(-' ~ btests.clipped(log_odds, -12, 12) ~ '))', 6)) }}
{% endmacro %}


{% macro log_odds_of(share) %}
    {{ return('ln(' ~ btests.as_double(share) ~ ' / (1 - ' ~ btests.as_double(share) ~ '))') }}
{% endmacro %}


{% macro clipped(value, low, high) %}
    {{ return('least(greatest(' ~ value ~ ', ' ~ low ~ '), ' ~ high ~ ')') }}
{% endmacro %}


{# Whole numbers add up alike in any order, and on any engine. #}
{% macro thousandths(value) %}{{ return(btests.as_integer('floor(1e3 * (' ~ value ~ ') + 5e-1)')) }}{% endmacro %}
