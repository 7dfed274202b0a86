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


{# ln Γ(z), less a constant, by Gosper's form of Stirling's formula: not every warehouse has the function. #}
{% macro log_gamma(z) %}
    {{ return('(((' ~ z ~ ') - 5e-1) * ln(' ~ z ~ ') - (' ~ z ~ ') + ln(1 + 1 / (6e0 * (' ~ z ~ '))) / 2)') }}
{% endmacro %}


{#
    The log-probability of `hits` in `trials` where the true share varies about `share`, as if that were known from
    `size` trials. It leaves out the terms that depend on hits and trials alone.
#}
{% macro beta_binomial(hits, trials, share, size) %}
    {% set inside, outside = '(' ~ share ~ ') * ' ~ size, '(1 - (' ~ share ~ ')) * ' ~ size %}
    {{ return('(' ~ btests.log_gamma(hits ~ ' + ' ~ inside) ~ ' - ' ~ btests.log_gamma(inside)
        ~ '\n + ' ~ btests.log_gamma(trials ~ ' - ' ~ hits ~ ' + ' ~ outside) ~ ' - ' ~ btests.log_gamma(outside)
        ~ '\n + ' ~ btests.log_gamma(size) ~ ' - ' ~ btests.log_gamma(trials ~ ' + ' ~ size) ~ ')') }}
{% endmacro %}


{# The same for a count whose true mean varies about `mean`, with a relative variance of 1 / `size`. #}
{% macro negative_binomial(count, mean, size) %}
    {{ return('(' ~ btests.log_gamma(count ~ ' + ' ~ size) ~ ' - ' ~ btests.log_gamma(size)
        ~ '\n - ' ~ size ~ ' * ln(1 + (' ~ mean ~ ') / ' ~ size ~ ')'
        ~ ' - ' ~ count ~ ' * ln(1 + ' ~ size ~ ' / (' ~ mean ~ ')))') }}
{% endmacro %}


{# ln(1 + e^x), which is about 0 for a very negative x and about x for a large one. #}
{% macro soft_plus(x) %}
    {{ return('(greatest(' ~ x ~ ', 0) + ln(1 + exp(-least(abs(' ~ x ~ '), 50))))') }}
{% endmacro %}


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
