{#
    For each row of `sizes` (test, n): the mean and the standard deviation of MAD over samples that obey the law.
    A digit's count X is binomial, and de Moivre's formula is exact where the normal curve fails, at small n:
        mean |X - np| = 2 k (1 - p) P(X = k),  where k = floor(np) + 1
    The standard deviation treats the digits as independent.
#}
{% macro benford_chance(sizes, expected) -%}
    with

    binomials as (
        select
            sizes.test,
            sizes.n,
            {{ btests.as_double('sizes.n') }} as trials,
            expected.expected_share as p,
            {{ btests.as_double('floor(sizes.n * expected.expected_share) + 1') }} as k
        from {{ sizes }} as sizes
        inner join {{ expected }} as expected on sizes.test = expected.test
    ),

    chance_deviations as (
        select
            test,
            n,
            p * (1 - p) / trials as share_variance,
            2 * k * (1 - p) / trials * exp(
                {{ btests.ln_factorial('trials') }}
                - {{ btests.ln_factorial('k') }}
                - {{ btests.ln_factorial('trials - k') }}
                + k * ln(p) + (trials - k) * ln(1 - p)
            ) as mean_deviation
        from binomials
    )

    select
        test,
        n,
        avg(mean_deviation) as chance_mad,
        sqrt(sum(share_variance - power(mean_deviation, 2))) / count(*) as chance_sd
    from chance_deviations
    group by test, n
{%- endmacro %}


{# ln(x!) of a float, to 1e-7. Stirling's series is poor near 0, so it is taken at x + 4 and stepped back. #}
{% macro ln_factorial(x) %}
    {% set z = '(' ~ x ~ ' + 4)' %}
    {{ return('((' ~ z ~ ' + 0.5) * ln(' ~ z ~ ') - ' ~ z ~ ' + 0.9189385332046727'
        ~ ' + 1 / (12 * ' ~ z ~ ') - 1 / (360 * power(' ~ z ~ ', 3)) + 1 / (1260 * power(' ~ z ~ ', 5))'
        ~ ' - ln(' ~ z ~ ' * (' ~ z ~ ' - 1) * (' ~ z ~ ' - 2) * (' ~ z ~ ' - 3)))') }}
{% endmacro %}
