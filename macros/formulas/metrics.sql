{#
    The distances between two distributions, with their names in a sentence. Each has a macro <name>_statistic,
    which takes two lists of SQL expressions: the shares, bin by bin. A bin that neither fills must change nothing.
#}
{% macro metric_labels() %}{{ return({'s': 'S', 'ks': 'KS', 'chi_square': 'chi-square'}) }}{% endmacro %}


{% macro s_statistic(observed, expected) %}
    {% set gaps = btests.share_gaps('s_statistic', observed, expected) %}
    {{ return(btests.rounded_share('(abs(' ~ gaps | join(') + abs(') ~ ')) / 2')) }}
{% endmacro %}


{% macro ks_statistic(observed, expected) %}
    {% set gaps, cumulative = btests.share_gaps('ks_statistic', observed, expected), [] %}
    {% for _ in gaps %}{% do cumulative.append('abs(' ~ gaps[:loop.index] | join(' + ') ~ ')') %}{% endfor %}
    {{ return(btests.rounded_share('greatest(' ~ cumulative | join(', ') ~ ')')) }}
{% endmacro %}


{# The paper's symmetric form, halved so that it lies between 0 and 1. It is not Pearson's. #}
{% macro chi_square_statistic(observed, expected) %}
    {% set terms = [] %}
    {% for gap in btests.share_gaps('chi_square_statistic', observed, expected) %}
        {% set total = '((' ~ observed[loop.index0] ~ ') + (' ~ expected[loop.index0] ~ '))' %}
        {% do terms.append('case when ' ~ total ~ ' = 0 then 0 else ' ~ gap ~ ' * ' ~ gap ~ ' / ' ~ total ~ ' end') %}
    {% endfor %}
    {{ return(btests.rounded_share('(' ~ terms | join(' + ') ~ ') / 2')) }}
{% endmacro %}


{% macro share_gaps(caller_name, observed, expected) %}
    {% if observed is string or expected is string or observed | length != expected | length or observed | length < 2 %}
        {% do btests.fail(caller_name
            ~ ' takes two lists of the same length, with one share for each of at least two bins.') %}
    {% endif %}
    {% set gaps, double = [], btests.type_double() %}
    {% for share in observed %}
        {% do gaps.append('(cast(' ~ share ~ ' as ' ~ double ~ ') - (' ~ expected[loop.index0] ~ '))') %}
    {% endfor %}
    {{ return(gaps) }}
{% endmacro %}


{# To 9 decimals, alike on every engine. S often lands exactly on a threshold, where raw floats would lose hits. #}
{% macro rounded_share(share, decimals=9) %}
    {{ return('(' ~ btests.as_double('floor((' ~ share ~ ') * 1e' ~ decimals ~ ' + 0.5)') ~ ' / 1e' ~ decimals ~ ')') }}
{% endmacro %}


{# A quotient as a float; null where the denominator is 0. #}
{% macro ratio(numerator, denominator) %}
    {{ return('(' ~ btests.as_double(numerator) ~ ' / nullif(' ~ btests.as_double(denominator) ~ ', 0))') }}
{% endmacro %}
