{#
    The distances between two distributions, with their names in a sentence. Each has a macro <name>_statistic,
    which takes two lists of SQL expressions: the shares, bin by bin. A bin that neither fills must change nothing.
    btests__metrics always has the first three. It has an `optional` one only while that is btests_metric.
#}
{% macro metric_labels(optional=false) %}
    {% set more = {'anderson_darling': 'Anderson-Darling', 'z': 'Z', 'mad': 'MAD'} if optional else {} %}
    {{ return(dict(s='S', ks='KS', chi_square='chi-square', **more)) }}
{% endmacro %}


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


{# The statistic of Scholz and Stephens for two equally large samples with ties, divided by their joint size. #}
{% macro anderson_darling_statistic(observed, expected) %}
    {% set gaps, totals, terms = btests.share_gaps('anderson_darling_statistic', observed, expected), [], [] %}
    {% for _ in gaps %}
        {% do totals.append('((' ~ observed[loop.index0] ~ ') + (' ~ expected[loop.index0] ~ '))') %}
        {% set so_far = btests.squared_z(gaps[:loop.index] | join(' + '), totals | join(' + ')) %}
        {% do terms.append(totals[-1] ~ ' * ' ~ so_far) %}
    {% endfor %}
    {{ return(btests.rounded_share('(' ~ terms | join(' + ') ~ ') / 2')) }}
{% endmacro %}


{# The largest of the bins' z-tests for two equally large samples, divided by the root of their joint size. #}
{% macro z_statistic(observed, expected) %}
    {% set terms = [] %}
    {% for gap in btests.share_gaps('z_statistic', observed, expected) %}
        {% set total = '(' ~ observed[loop.index0] ~ ') + (' ~ expected[loop.index0] ~ ')' %}
        {% do terms.append(btests.squared_z(gap, total)) %}
    {% endfor %}
    {{ return(btests.rounded_share('sqrt(greatest(' ~ terms | join(', ') ~ '))')) }}
{% endmacro %}


{# The mean absolute gap, over the bins that either distribution fills. #}
{% macro mad_statistic(observed, expected) %}
    {% set gaps, filled = btests.share_gaps('mad_statistic', observed, expected), [] %}
    {% for share in observed %}
        {% do filled.append('case when (' ~ share ~ ') + (' ~ expected[loop.index0] ~ ') > 0 then 1 else 0 end') %}
    {% endfor %}
    {{ return(btests.rounded_share(btests.ratio('abs(' ~ gaps | join(') + abs(') ~ ')', filled | join(' + ')))) }}
{% endmacro %}


{# From the difference and the sum of two shares. Where both are 0 or 1, the floor keeps rounding noise out. #}
{% macro squared_z(gap, total) %}
    {{ return('power(' ~ gap ~ ', 2) / greatest(1 - power(1 - ' ~ btests.as_double(total) ~ ', 2), 1e-9)') }}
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
